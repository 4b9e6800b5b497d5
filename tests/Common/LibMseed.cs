using System.Globalization;

namespace SeamWatch.Tests;

/// <summary>Debian's libmseed, as the judge of the miniSEED that we read and write.</summary>
internal static class LibMseed
{
    private static readonly Lazy<string> Program = new(() =>
    {
        string program = Path.Combine(AppContext.BaseDirectory, "mseed_peer");
        Peer.Run("gcc", "-O2", Repository.PathOf("tests/Common/mseed_peer.c"), "-o", program, "-lmseed", "-lm");
        return program;
    });

    /// <summary>The commands are listed at the top of mseed_peer.c.</summary>
    public static string Run(params string[] arguments) => Peer.Run(Program.Value, arguments);

    public static List<(string Id, DateTime Start, double RateHz, double[] Samples)> Read(string path) =>
    [
        .. Run("read", path).Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split(' '))
            .Select(words => (
                words[0],
                DateTime.UnixEpoch.AddTicks(
                    long.Parse(words[1], CultureInfo.InvariantCulture) * TimeSpan.TicksPerMicrosecond),
                double.Parse(words[2], CultureInfo.InvariantCulture),
                Array.ConvertAll(words[3..], word => double.Parse(word, CultureInfo.InvariantCulture)))),
    ];
}
