using System.CommandLine;
using SeamWatch.Analysis.Denoising;
using SeamWatch.Cli.Output;
using SeamWatch.Formats;

namespace SeamWatch.Cli.Commands;

internal static class ConvertCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("IN") { Description = "miniSEED 2 or 3, SAC or CSV." };
        var output = new Argument<string>("OUT") { Description = $"Its name ends in {WaveformWriter.Extensions}." };
        Option<string?> channel = ChannelChoice.Option();
        var denoise = new Option<bool>("--denoise")
        {
            Description = "Take out the noise by thresholding Haar details. Weak pulses lose energy with it.",
        };
        var command = new Command(
            "convert",
            "Write a waveform file in another format, with a warning for whatever that cannot hold exactly. "
            + "SAC holds one segment, so several go to numbered files beside OUT."
            + "\n\nExample: seamwatch convert shot.sac shot.mseed")
        {
            input, output, channel, denoise,
        };
        command.SetAction(call =>
        {
            (string from, string to) = (call.GetRequiredValue(input), call.GetRequiredValue(output));
            WaveformFormat format = WaveformWriter.FormatOf(to)
                ?? throw new UsageException($"OUT must end in {WaveformWriter.Extensions}, and '{to}' does not.");
            if (Path.GetFullPath(from) == Path.GetFullPath(to))
            {
                throw new UsageException("IN and OUT are the same file. Give the result another name.");
            }

            List<Trace> traces = Read(from, call.GetValue(channel) ?? "*", call.Warn);
            if (call.GetValue(denoise))
            {
                traces = traces.ConvertAll(Denoised);
            }

            if (format == WaveformFormat.Sac && traces.Count > 1)
            {
                WriteApart(to, traces, call);
            }
            else
            {
                WaveformWriter.Write(to, traces, call.Warn);
            }
        });
        return command;
    }

    private static List<Trace> Read(string path, string pattern, Action<string> warn)
    {
        using var file = WaveformFile.Open(path, warn);
        Segment[] chosen = file.Matching(pattern);
        foreach (string extras in chosen.Select(segment => segment.Extras).OfType<string>().Distinct())
        {
            warn($"{path}: its {extras} are not carried over.");
        }

        return chosen.Length > 0
            ? file.Read(chosen)
            : throw new InvalidDataException(
                $"{path}: no channel matches '{pattern}'. See 'seamwatch info' for those it has.");
    }

    /// <summary>Counts stay whole numbers, so that they are still compressed and still counts.</summary>
    private static Trace Denoised(Trace trace)
    {
        double[] clean = HaarDenoiser.Apply(trace.Samples);
        static double Whole(double value) => Math.Clamp(Math.Round(value), int.MinValue, int.MaxValue);
        return trace with { Samples = trace.IsCounts ? Array.ConvertAll(clean, Whole) : clean };
    }

    /// <summary>The user did not give these names, so nothing that has one of them is replaced.</summary>
    private static void WriteApart(string path, List<Trace> traces, ParseResult call)
    {
        string digits = $"D{$"{traces.Count}".Length}";
        string[] paths = [.. traces.Select((trace, index) => Path.ChangeExtension(
            path, $"{(index + 1).ToString(digits, null)}.{FileNameOf(trace.Id)}{Path.GetExtension(path)}"))];
        if (Array.Find(paths, Path.Exists) is { } taken)
        {
            throw new IOException($"{taken}: this file exists. Remove it, or give OUT another name.");
        }

        call.Warn($"a SAC file holds one segment, so {traces.Count} files are written in place of {path}.");
        foreach ((Trace trace, string each) in traces.Zip(paths))
        {
            WaveformWriter.Write(each, [trace], call.Warn);
            call.Output().WriteLine(each);
        }
    }

    private static string FileNameOf(ChannelId id) =>
        string.Concat(
            id.ToString().Trim('.').Select(letter => char.IsLetterOrDigit(letter) || letter == '.' ? letter : '-'));
}
