using System;
using SeamWatch.Drivers.Adc;
using SeamWatch.Node;
using SeamWatch.Node.Settings;
using SeamWatch.Node.Signal;
using SeamWatch.Protocol;

namespace SeamWatch.Drivers.Setup;

/// <summary>What each board can do, and the settings that it starts with.</summary>
internal static class BoardSettings
{
    // Both are set by resistors on hardware/sheet-1-input.svg.
    public const int CoilMicroamps = 50;
    public const int HighGain = 16;

    public static NodeSettings Esp32() =>
        Of(NodeBudget.Esp32IlPerSecond, Ads1274.GeophoneChannels, Ads1274.SampleRatesHz());

    public static NodeSettings Stm32()
    {
        NodeSettings settings = Of(NodeBudget.Stm32IlPerSecond, 1, new[] { Ad4130.SampleRateHz });
        settings[SettingKey.FilterDelayMicroseconds] = Ad4130.FilterDelayMicroseconds;
        return settings;
    }

    /// <summary>
    /// Reads the stored settings into a board's own, and lays node.json over them if it is new. So a change made over
    /// the bus outlasts a restart, and a node that has been set up does not depend on its file or its card.
    /// </summary>
    public static void Load(NodeSettings settings, IFlash flash, NodeFile? file)
    {
        var store = new SettingsStore(flash);
        bool stored = store.Load(settings);
        if (file != null && (!stored || file.Checksum != settings[SettingKey.NodeFileChecksum]))
        {
            file.ApplyTo(settings);
        }
        else if (!stored)
        {
            throw new BoardException("There is no node.json, and no settings are stored: run flash.ps1.");
        }

        // Both runtimes draw from a hardware generator.
        while (settings[SettingKey.BoardSerial] == 0)
        {
            settings[SettingKey.BoardSerial] = new Random().Next() & int.MaxValue;
        }

        if (!store.Save(settings))
        {
            throw new BoardException(settings.Validate() ?? "The flash chip does not keep the settings: replace it.");
        }
    }

    private static NodeSettings Of(int ilPerSecond, int channels, int[] ratesHz) => new()
    {
        IlPerSecond = ilPerSecond,
        MaxChannels = channels,
        SampleRatesHz = ratesHz,
        HighGain = HighGain,
        [SettingKey.Channels] = channels,
        [SettingKey.SampleRateMilliHz] = ratesHz[0] * 1000,
        [SettingKey.CalibrationMicroamps] = CoilMicroamps,
    };
}
