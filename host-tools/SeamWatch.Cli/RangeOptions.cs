using System.CommandLine;
using SeamWatch.Surface;

namespace SeamWatch.Cli;

/// <summary>--from and --to, for a listing of periods.</summary>
internal sealed class RangeOptions
{
    public Option<DateTime?> From { get; } = Options.Time("--from", "Only what ends after this time.");

    public Option<DateTime?> To { get; } = Options.Time("--to", "Only what starts before this time.");

    public TimeRange Of(ParseResult call) => Options.Range(call, From, To);
}
