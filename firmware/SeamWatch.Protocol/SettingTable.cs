namespace SeamWatch.Protocol;

/// <summary>Every setting with its limits: the bus addresses one by number, a person by name.</summary>
internal static class SettingTable
{
    public static readonly SettingInfo[] All =
    {
        new(SettingKey.NodeId, "node_id", 1, FrameId.HighestNode, 1, SettingFlags.Restart,
            "The node's address on its bus"),
        new(SettingKey.Channels, "channels", 1, 4, 3, SettingFlags.Restart,
            "Geophone channels in use"),
        new(SettingKey.SampleRateMilliHz, "sample_rate_millihz", 50_000, 5_000_000, 500_000, SettingFlags.Restart,
            "The ADC's nominal rate"),
        new(SettingKey.CanBitRate, "can_bit_rate", 10_000, 1_000_000, 50_000, SettingFlags.Restart,
            "Bits a second: 10, 20, 50, 100, 125, 250, 500, 800 or 1000 thousand"),
        new(SettingKey.PeriodSeconds, "period_s", 10, 3600, 60, SettingFlags.Restart,
            "Length of an energy sum; it divides an hour"),
        new(SettingKey.RecordAfterMilliseconds, "record_after_ms", 0, 300_000, 0, SettingFlags.None,
            "How much waveform to keep after a detection ends; never under 1,024 samples"),
        new(SettingKey.TriggerOnPercent, "trigger_on_percent", 0, 10_000, 0, SettingFlags.Restart,
            "STA/LTA that opens a detection; 0 follows the sample rate"),
        new(SettingKey.TriggerOffPercent, "trigger_off_percent", 0, 10_000, 0, SettingFlags.Restart,
            "STA/LTA that closes a detection; 0 follows the sample rate"),
        new(SettingKey.StaSamples, "sta_samples", 0, 10_000_000, 0, SettingFlags.Restart,
            "The short average's time constant; 0 follows the sample rate"),
        new(SettingKey.LtaSamples, "lta_samples", 0, 10_000_000, 0, SettingFlags.Restart,
            "The long average's time constant; 0 follows the sample rate"),
        new(SettingKey.HoldSamples, "hold_samples", 0, 10_000_000, 0, SettingFlags.Restart,
            "The quiet that ends a detection; 0 follows the sample rate"),
        new(SettingKey.LongestSamples, "longest_samples", 0, 10_000_000, 0, SettingFlags.Restart,
            "The longest detection; 0 follows the sample rate"),
        new(SettingKey.HighPassSamples, "high_pass_samples", 0, 10_000_000, 0, SettingFlags.Restart,
            "The drift filter's time constant; 0 follows the sample rate"),
        new(SettingKey.CableDelayNanoseconds, "cable_delay_ns", 0, 1_000_000, 0, SettingFlags.None,
            "How late the PPS edge reaches the node: about 5 ns a metre"),
        new(SettingKey.FilterDelayMicroseconds, "filter_delay_us", -1_000_000, 1_000_000, 0, SettingFlags.None,
            "How much longer the filters delay a geophone than they delay the PPS edge"),
        new(SettingKey.NmeaDelayMilliseconds, "nmea_delay_ms", -500, 2000, 400, SettingFlags.None,
            "When a second's sentences begin after its pulse, give or take 500 ms"),
        new(SettingKey.NotBeforeDate, "not_before_date", 19000101, 20991231, 20260101, SettingFlags.Restart,
            "The build date as yyyymmdd; an earlier GPS date is taken as a week rollover"),
        new(SettingKey.GpsBaud, "gps_baud", 4800, 115_200, 9600, SettingFlags.Restart,
            "The speed of the NMEA line"),
        new(SettingKey.AmplifierGain, "amplifier_gain", 1, 128, 1, SettingFlags.None,
            "Voltage gain from the coil to the ADC, a power of two"),
        new(SettingKey.AdcFullScaleMicrovolts, "adc_full_scale_uv", 1000, 20_000_000, 2_500_000, SettingFlags.None,
            "ADC input that reads 2^23 counts"),
        new(SettingKey.CalibrationMicroamps, "calibration_ua", 1, 20_000, 50, SettingFlags.None,
            "Current that lifts the mass in a calibration"),
        new(SettingKey.SensorMassMilligrams, "sensor_mass_mg", 100, 10_000_000, 11_000, SettingFlags.None,
            "The geophone's moving mass, from its datasheet"),
        new(SettingKey.SensorNaturalMilliHz, "sensor_natural_millihz", 500, 500_000, 4500, SettingFlags.None,
            "The geophone's nominal natural frequency, which paces a calibration"),
        new(SettingKey.SensorResistanceOhms, "sensor_resistance_ohm", 10, 100_000, 340, SettingFlags.None,
            "The sound coil and its cable, in parallel with the damping resistor"),
        new(SettingKey.BoardSerial, "board_serial", 0, int.MaxValue, 0, SettingFlags.ReadOnly,
            "Drawn at random when a board first starts; it tells two nodes with one id apart"),
        new(SettingKey.NodeFileChecksum, "node_file_checksum", 0, int.MaxValue, 0, SettingFlags.ReadOnly,
            "Of the node.json that was last applied"),
        Calibrated(SettingKey.LastNaturalMilliHz, "last_natural_millihz_0"),
        Calibrated(SettingKey.LastNaturalMilliHz + 1, "last_natural_millihz_1"),
        Calibrated(SettingKey.LastNaturalMilliHz + 2, "last_natural_millihz_2"),
        Calibrated(SettingKey.LastNaturalMilliHz + 3, "last_natural_millihz_3"),
        Calibrated(SettingKey.LastDampingPermille, "last_damping_permille_0"),
        Calibrated(SettingKey.LastDampingPermille + 1, "last_damping_permille_1"),
        Calibrated(SettingKey.LastDampingPermille + 2, "last_damping_permille_2"),
        Calibrated(SettingKey.LastDampingPermille + 3, "last_damping_permille_3"),
        Calibrated(SettingKey.LastSensitivity, "last_sensitivity_mv_per_mps_0"),
        Calibrated(SettingKey.LastSensitivity + 1, "last_sensitivity_mv_per_mps_1"),
        Calibrated(SettingKey.LastSensitivity + 2, "last_sensitivity_mv_per_mps_2"),
        Calibrated(SettingKey.LastSensitivity + 3, "last_sensitivity_mv_per_mps_3"),
    };

    public static SettingInfo? Find(int number)
    {
        foreach (SettingInfo info in All)
        {
            if ((int)info.Key == number)
            {
                return info;
            }
        }

        return null;
    }

    public static SettingInfo? Find(string name)
    {
        foreach (SettingInfo info in All)
        {
            if (info.Name == name)
            {
                return info;
            }
        }

        return null;
    }

    private static SettingInfo Calibrated(SettingKey key, string name) =>
        new(key, name, 0, int.MaxValue, 0, SettingFlags.ReadOnly, "From the channel's last calibration; 0 if none");
}
