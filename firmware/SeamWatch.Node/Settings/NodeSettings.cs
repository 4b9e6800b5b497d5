using SeamWatch.Node.Signal;
using SeamWatch.Node.Timing;
using SeamWatch.Protocol;

namespace SeamWatch.Node.Settings;

/// <summary>A value for each row of <see cref="SettingTable"/>, and the rules that tie them together.</summary>
internal sealed class NodeSettings
{
    public const int KeyLimit = 64;

    private const int SecondsPerHour = 3600;

    /// <summary>
    /// The board's speed, from <see cref="NodeBudget"/>: settings beyond it are refused. 0 on a host.
    /// </summary>
    public int IlPerSecond;

    /// <summary>How many geophones the board is wired for. 0 on a host.</summary>
    public int MaxChannels;

    /// <summary>The rates at which the board's ADC runs. Null on a host.</summary>
    public int[]? SampleRatesHz;

    /// <summary>The gain that the board can switch to from 1. 0 on a host, where any will do.</summary>
    public int HighGain;

    private readonly int[] _values = new int[KeyLimit];

    public NodeSettings()
    {
        foreach (SettingInfo info in SettingTable.All)
        {
            this[info.Key] = info.Default;
        }
    }

    public int SampleRateHz => (this[SettingKey.SampleRateMilliHz] + 500) / 1000;

    /// <summary>The amplifier's gain, as a power of two.</summary>
    public int GainShift => BitCursor.ExponentOf(this[SettingKey.AmplifierGain], 1);

    /// <summary>Setting a value here checks nothing: call <see cref="Validate"/> after the last one.</summary>
    public int this[SettingKey key]
    {
        get => _values[(int)key];
        set => _values[(int)key] = value;
    }

    /// <summary>Copies the values; the limits belong to the board, and stay.</summary>
    public void CopyFrom(NodeSettings other) => System.Array.Copy(other._values, _values, KeyLimit);

    /// <summary>Says what is wrong, or returns null.</summary>
    public string? Validate()
    {
        foreach (SettingInfo info in SettingTable.All)
        {
            int value = this[info.Key];
            if (value < info.Min || value > info.Max)
            {
                return info.Name + " must be from " + info.Min.ToString() + " to " + info.Max.ToString() + ".";
            }
        }

        if (!IsStandardBitRate(this[SettingKey.CanBitRate]))
        {
            return "can_bit_rate must be 10, 20, 50, 100, 125, 250, 500, 800 or 1000 thousand.";
        }

        if (SecondsPerHour % this[SettingKey.PeriodSeconds] != 0)
        {
            return "period_s must divide an hour.";
        }

        if (Calendar.ToTicks(this[SettingKey.NotBeforeDate]) == Calendar.NoDate)
        {
            return "not_before_date must be a date, written yyyymmdd.";
        }

        if ((this[SettingKey.AmplifierGain] & (this[SettingKey.AmplifierGain] - 1)) != 0)
        {
            return "amplifier_gain must be a power of two.";
        }

        return ValidateForBoard() ?? ToDetectorSettings().Validate();
    }

    public DetectorSettings ToDetectorSettings()
    {
        DetectorSettings detector = DetectorSettings.ForRate(SampleRateHz);
        Override(SettingKey.TriggerOnPercent, ref detector.OnRatioPercent);
        Override(SettingKey.TriggerOffPercent, ref detector.OffRatioPercent);
        Override(SettingKey.StaSamples, ref detector.StaSamples);
        Override(SettingKey.LtaSamples, ref detector.LtaSamples);
        Override(SettingKey.HoldSamples, ref detector.HoldSamples);
        Override(SettingKey.LongestSamples, ref detector.LongestSamples);
        Override(SettingKey.HighPassSamples, ref detector.HighPassSamples);
        return detector;
    }

    private string? ValidateForBoard()
    {
        int channels = this[SettingKey.Channels];
        if (MaxChannels > 0 && channels > MaxChannels)
        {
            return "channels must be at most " + MaxChannels.ToString() + " on this board.";
        }

        if (HighGain > 0 && this[SettingKey.AmplifierGain] != 1 && this[SettingKey.AmplifierGain] != HighGain)
        {
            return "amplifier_gain must be 1 or " + HighGain.ToString() + " on this board.";
        }

        if (SampleRatesHz != null && !IsAmong(SampleRatesHz, this[SettingKey.SampleRateMilliHz]))
        {
            string rates = "";
            foreach (int rateHz in SampleRatesHz)
            {
                rates += " " + (rateHz * 1000).ToString();
            }

            return "sample_rate_millihz must be one of" + rates + " on this board.";
        }

        return IlPerSecond == 0 || NodeBudget.Holds(IlPerSecond, channels, SampleRateHz)
            ? null
            : "This board holds " + channels.ToString() + " channels up to "
                + NodeBudget.HighestRateHz(IlPerSecond, channels).ToString() + " Hz.";
    }

    private static bool IsAmong(int[] ratesHz, int milliHz)
    {
        foreach (int rateHz in ratesHz)
        {
            if (rateHz * 1000 == milliHz)
            {
                return true;
            }
        }

        return false;
    }

    private void Override(SettingKey key, ref int value)
    {
        if (this[key] != 0)
        {
            value = this[key];
        }
    }

    private static bool IsStandardBitRate(int rate) =>
        rate is 10_000 or 20_000 or 50_000 or 100_000 or 125_000 or 250_000 or 500_000 or 800_000 or 1_000_000;
}
