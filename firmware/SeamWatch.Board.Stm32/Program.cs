using System;
using System.Device.Gpio;
using System.Device.Spi;
using nanoFramework.Runtime.Native;
using SeamWatch.Drivers;
using SeamWatch.Drivers.Adc;
using SeamWatch.Drivers.Setup;
using SeamWatch.Drivers.Storage;
using SeamWatch.Node.Settings;
using SeamWatch.Protocol;

namespace SeamWatch.Board.Stm32;

/// <summary>Wires up the STM32 node: one geophone on an AD4130-8, and PPS by its interrupt's stamp.</summary>
internal static class Program
{
    private const int CanAndFlashBus = 2;
    private const int AdcBus = 5;
    private const int CanAndFlashHz = 6_750_000;
    private const int AdcHz = 3_375_000;

    // The runtime mounts the card in the background.
    private const int CardMilliseconds = 2000;

    /// <summary>Returns only after a fault. The watchdog, no longer fed, then restarts the board.</summary>
    public static void Main()
    {
        try
        {
            Start().Run();
            Power.RebootDevice();
        }
        catch (BoardException fault)
        {
            Console.WriteLine(fault.Message);
        }
    }

    private static MainLoop Start()
    {
        var gpio = new GpioController();
        var clock = new RuntimeClock();
        var flash = new NorFlash(new SpiPort(CanAndFlashBus, Pins.FlashSelect, SpiMode.Mode0, CanAndFlashHz), clock);
        NodeSettings settings = BoardSettings.Stm32();
        clock.Sleep(CardMilliseconds);
        BoardSettings.Load(settings, flash, NodeJson.Read(@"D:\" + NodeFile.Name));

        var stamps = new EdgeStamps(gpio);
        var adc = new Ad4130(
            new SpiPort(AdcBus, Pins.AdcSelect, SpiMode.Mode3, AdcHz),
            clock,
            new PinPort(gpio, Pins.AdcPhase, PinMode.Input),
            stamps.Watermarks,
            stamps.Pulses);
        var ports = new BoardPorts(
            clock,
            can: new SpiPort(CanAndFlashBus, Pins.CanSelect, SpiMode.Mode0, CanAndFlashHz),
            gps: GpsPort.Open("COM6", settings[SettingKey.GpsBaud]),
            coilDrive: new PinPort(gpio, Pins.CoilDrive, PinMode.Output),
            highGain: new PinPort(gpio, Pins.HighGain, PinMode.Output),
            watchdog: new PinPort(gpio, Pins.Watchdog, PinMode.Output));
        if (new PinPort(gpio, Pins.CanOnChip, PinMode.InputPullDown).IsHigh)
        {
            ports.OtherSender = OnChipCan.Open(settings[SettingKey.CanBitRate], clock);
        }

        return new MainLoop(settings, flash, adc, ports, Console.WriteLine);
    }
}
