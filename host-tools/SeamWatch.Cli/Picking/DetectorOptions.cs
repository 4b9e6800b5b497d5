using System.CommandLine;
using SeamWatch.Node.Signal;

namespace SeamWatch.Cli.Picking;

/// <summary>The flags that override the detector's defaults, as a node's settings do.</summary>
internal sealed class DetectorOptions
{
    private readonly Option<double?> _on = Options.Positive("--on", "RATIO", "The STA/LTA that opens a pulse.");
    private readonly Option<double?> _off =
        Options.Positive("--off", "RATIO", "The STA/LTA under which a pulse closes.");
    private readonly Option<TimeSpan?> _sta = Options.Duration("--sta", "STA's time constant: 2 to 64 samples.");
    private readonly Option<TimeSpan?> _lta = Options.Duration("--lta", "LTA's time constant: 256 samples or more.");

    public void AddTo(Command command)
    {
        foreach (Option option in (Option[])[_on, _off, _sta, _lta])
        {
            command.Add(option);
        }
    }

    /// <summary>
    /// The settings for each channel. Levels are checked at once; times once a channel's rate is known.
    /// </summary>
    public Func<RecordedChannel, DetectorSettings> Read(ParseResult call)
    {
        (double? on, double? off) = (call.GetValue(_on), call.GetValue(_off));
        (TimeSpan? sta, TimeSpan? lta) = (call.GetValue(_sta), call.GetValue(_lta));
        if (WithLevels(DetectorSettings.MaxRateHz, on, off).Validate() is { } wrong)
        {
            throw new UsageException($"--on and --off: {wrong}.");
        }

        return channel =>
        {
            DetectorSettings settings = WithLevels(channel.NodeRateHz, on, off);
            settings.StaSamples = Whole(sta?.TotalSeconds * channel.RateHz) ?? settings.StaSamples;
            settings.LtaSamples = Whole(lta?.TotalSeconds * channel.RateHz) ?? settings.LtaSamples;
            if (settings.Validate() is { } fault)
            {
                throw new InvalidDataException(
                    $"{channel.File}: {channel.Id} is at {channel.RateHz:G6} Hz, and {fault}.");
            }

            return settings;
        };
    }

    /// <summary>The defaults with these levels. A low on level takes the off level down with it.</summary>
    public static DetectorSettings WithLevels(int rateHz, double? on, double? off = null)
    {
        DetectorSettings settings = DetectorSettings.ForRate(rateHz);
        settings.OnRatioPercent = Whole(on * 100) ?? settings.OnRatioPercent;
        settings.OffRatioPercent = Whole(off * 100)
            ?? Math.Min(settings.OffRatioPercent, 50 + (settings.OnRatioPercent / 2));
        return settings;
    }

    private static int? Whole(double? value) => value is { } given ? (int)Math.Round(Math.Min(given, 1e9)) : null;
}
