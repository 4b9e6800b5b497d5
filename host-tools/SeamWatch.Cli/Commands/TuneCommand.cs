using System.CommandLine;
using SeamWatch.Cli.Output;
using SeamWatch.Cli.Picking;
using SeamWatch.Node.Signal;

namespace SeamWatch.Cli.Commands;

internal static class TuneCommand
{
    private const double DefaultPerHour = 10;

    private static readonly string[] Columns =
        [
            "file", "channel", "hours", "default_on", "default_per_hour",
            "wanted_per_hour", "on", "off", "per_hour", "basis",
        ];

    public static Command Create()
    {
        Argument<string[]> files = Options.Files("Noise from the site, with no events: miniSEED, SAC or CSV.");
        Option<double?> perHour = Options.Positive(
            "--per-hour", "N", $"False alarms allowed on a channel. By default {DefaultPerHour}.");
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "tune",
            "Propose on and off levels for a wanted false-alarm rate, by running the detector on a noise record. "
            + "Try them with pick --on and --off.\n\nExample: seamwatch tune night.mseed --per-hour 2")
        {
            files, perHour, format,
        };
        command.SetAction(call =>
        {
            double wanted = call.GetValue(perHour) ?? DefaultPerHour;
            return RecordedFiles.List(
                call,
                call.GetValue(format),
                Columns,
                RecordedFiles.Map(call.GetRequiredValue(files), channel => Propose(channel, wanted)),
                row => [row]);
        });
        return command;
    }

    private static object?[] Propose(RecordedChannel channel, double perHour)
    {
        double hours = channel.SampleCount / channel.RateHz / 3600;
        var search =
            new ThresholdSearch(on => channel.Pick(DetectorOptions.WithLevels(channel.NodeRateHz, on)).Count());
        (double level, Basis basis) = search.For(perHour * hours) ?? throw new InvalidDataException(
            $"{channel.File}: {channel.Id} has too little noise to judge by. "
            + "Give a few minutes or more of a live channel.");
        double usual = DetectorSettings.ForRate(channel.NodeRateHz).OnRatioPercent / 100.0;
        return
        [
            channel.File, channel.Id, hours, usual, search.TriggersAt(usual) / hours, perHour, level,
            DetectorOptions.WithLevels(channel.NodeRateHz, level).OffRatioPercent / 100.0,
            search.TriggersAt(level) / hours, basis,
        ];
    }
}
