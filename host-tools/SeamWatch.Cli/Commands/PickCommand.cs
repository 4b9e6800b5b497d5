using System.CommandLine;
using SeamWatch.Cli.Output;
using SeamWatch.Cli.Picking;
using SeamWatch.Node.Signal;

namespace SeamWatch.Cli.Commands;

internal static class PickCommand
{
    private static readonly string[] Columns =
    [
        "file", "channel", "time", "sample", "snr", "uncertainty_s", "duration_s", "frequency_hz",
        "peak", "polarity", "energy", "flag",
    ];

    public static Command Create()
    {
        Argument<string[]> files = Options.Files("miniSEED 2 or 3, SAC or CSV.");
        Option<OutputFormat> format = Options.Format();
        var detector = new DetectorOptions();
        var command = new Command(
            "pick",
            "Detect pulses in waveform files and pick their P onsets, with the node's own code. "
            + "Settings follow from the sample rate. "
            + "peak is in the file's units, and energy in their square times seconds."
            + "\n\nExample: seamwatch pick shift.mseed --format csv")
        {
            files, format,
        };
        detector.AddTo(command);
        command.SetAction(call =>
        {
            Func<RecordedChannel, DetectorSettings> settings = detector.Read(call);
            return RecordedFiles.List(
                call,
                call.GetValue(format),
                Columns,
                RecordedFiles.Map(call.GetRequiredValue(files), channel => channel.Pick(settings(channel)).ToList()),
                pulses => pulses.Select(Row));
        });
        return command;
    }

    private static object?[] Row(RecordedPulse found)
    {
        (RecordedChannel channel, Pulse pulse) = (found.Channel, found.Pulse);
        return
        [
            channel.File, channel.Id, found.Time, found.NearestSample, found.Snr, found.UncertaintySeconds,
            pulse.DurationSamples / channel.RateHz,
            pulse.FrequencyHz > 0 ? pulse.FrequencyHz * channel.RateHz / channel.NodeRateHz : null,
            pulse.Peak / channel.CountsPerUnit,
            pulse.Polarity switch { > 0 => "up", < 0 => "down", _ => null },
            pulse.Energy / channel.RateHz / channel.CountsPerUnit / channel.CountsPerUnit,
            (pulse.Clipped, pulse.CutShort) switch
            {
                (true, true) => "clipped+cut_short",
                (true, false) => "clipped",
                (false, true) => "cut_short",
                _ => null,
            },
        ];
    }
}
