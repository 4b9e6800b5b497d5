using System.CommandLine;
using System.IO.Enumeration;
using SeamWatch.Formats;

namespace SeamWatch.Cli;

/// <summary>The --channel option of the commands that read waveform files whole.</summary>
internal static class ChannelChoice
{
    public static Option<string?> Option() => new("--channel")
    {
        Description = "Only the channels that match, as info lists them; * and ? are wildcards.",
        HelpName = "PATTERN",
    };

    /// <summary>The segments whose whole id, or whose channel code alone, matches.</summary>
    public static Segment[] Matching(this WaveformFile file, string pattern)
    {
        bool Matches(string code) => FileSystemName.MatchesSimpleExpression(pattern, code);
        return [.. file.Segments.Where(segment => Matches(segment.Id.ToString()) || Matches(segment.Id.Channel))];
    }
}
