using System;
using System.Device.Gpio;
using System.Device.Spi;
using nanoFramework.Hardware.Esp32;
using nanoFramework.Runtime.Native;
using SeamWatch.Drivers;
using SeamWatch.Drivers.Adc;
using SeamWatch.Drivers.Setup;
using SeamWatch.Drivers.Storage;
using SeamWatch.Node.Settings;
using SeamWatch.Protocol;

namespace SeamWatch.Board.Esp32;

/// <summary>Wires up the ESP32 node: three geophones and PPS on an ADS1274.</summary>
internal static class Program
{
    private const int CanBus = 1;
    private const int FlashBus = 2;
    private const int SpiHz = 8_000_000;

    // The runtime's uptime is a 32-bit count of 10 ms, which runs back to zero after 497 days.
    private const long LongestUptimeMilliseconds = 490 * 86_400_000L;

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
        RoutePins();
        var gpio = new GpioController();
        var clock = new RuntimeClock();
        var flash = new NorFlash(new SpiPort(FlashBus, Pins.FlashSelect, SpiMode.Mode0, SpiHz), clock);
        NodeSettings settings = BoardSettings.Esp32();
        BoardSettings.Load(settings, flash, NodeJson.Read(@"I:\" + NodeFile.Name));

        var adc = new Ads1274(
            new I2sPort(settings.SampleRateHz),
            PulseCounterPort.Start(Pins.AdcFrameClock),
            settings[SettingKey.Channels],
            settings.SampleRateHz);
        var ports = new BoardPorts(
            clock,
            can: new SpiPort(CanBus, Pins.CanSelect, SpiMode.Mode0, SpiHz),
            gps: GpsPort.Open("COM2", settings[SettingKey.GpsBaud]),
            coilDrive: new PinPort(gpio, Pins.CoilDrive, PinMode.Output),
            highGain: new PinPort(gpio, Pins.HighGain, PinMode.Output),
            watchdog: new PinPort(gpio, Pins.Watchdog, PinMode.Output));
        ports.LongestUptimeMilliseconds = LongestUptimeMilliseconds;
        return new MainLoop(settings, flash, adc, ports, Console.WriteLine);
    }

    private static void RoutePins()
    {
        Configuration.SetPinFunction(Pins.AdcBitClock, DeviceFunction.I2S1_BCK);
        Configuration.SetPinFunction(Pins.AdcWordClock, DeviceFunction.I2S1_WS);
        Configuration.SetPinFunction(Pins.AdcData, DeviceFunction.I2S1_MDATA_IN);
        Configuration.SetPinFunction(Pins.CanClock, DeviceFunction.SPI1_CLOCK);
        Configuration.SetPinFunction(Pins.CanMosi, DeviceFunction.SPI1_MOSI);
        Configuration.SetPinFunction(Pins.CanMiso, DeviceFunction.SPI1_MISO);
        Configuration.SetPinFunction(Pins.FlashClock, DeviceFunction.SPI2_CLOCK);
        Configuration.SetPinFunction(Pins.FlashMosi, DeviceFunction.SPI2_MOSI);
        Configuration.SetPinFunction(Pins.FlashMiso, DeviceFunction.SPI2_MISO);
        Configuration.SetPinFunction(Pins.GpsReceive, DeviceFunction.COM2_RX);
        Configuration.SetPinFunction(Pins.GpsTransmit, DeviceFunction.COM2_TX);
    }
}
