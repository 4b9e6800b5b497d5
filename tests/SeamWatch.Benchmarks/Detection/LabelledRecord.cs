using SeamWatch.Formats;
using SeamWatch.Node.Signal;

namespace SeamWatch.Benchmarks.Detection;

/// <summary>A record with an analyst's P pick, held in memory so that it can be picked thousands of times.</summary>
/// <param name="Group">The shot or event. Records of one group are not independent.</param>
internal sealed record LabelledRecord(string Group, int RateHz, int[] Counts, double PSample)
{
    private readonly byte[] _raw = Pack(Counts);

    public double CountsPerUnit { get; init; } = 1;

    public double ToleranceSamples => Cli.Picking.Verdict.DefaultToleranceSeconds(RateHz) * RateHz;

    public static List<LabelledRecord> Read(string set)
    {
        using Table table = Table.Open(Repository.SharedData($"{set}/picks.csv"), "file");
        (TableColumn file, TableColumn p, TableColumn group) =
            (table.Require("file"), table.Require("p_sample"), table.Require("event_id"));
        List<LabelledRecord> records = [];
        while (table.Read())
        {
            Trace trace =
                WaveformFile.Read(Repository.SharedData($"{set}/{table.Text(file)}"), Console.Error.WriteLine)[0];
            var scale = Formats.Counts.For(trace);
            records.Add(new(
                table.Text(group), (int)Math.Round(trace.SampleRateHz), scale.Apply(trace.Samples), table.Number(p))
            {
                CountsPerUnit = scale.PerUnit,
            });
        }

        return records;
    }

    public static byte[] Pack(int[] counts)
    {
        SampleLayout layout = SampleLayout.Packed(1);
        byte[] raw = new byte[3 * counts.Length];
        for (int frame = 0; frame < counts.Length; frame++)
        {
            layout.Write(raw, 3 * frame, 0, counts[frame]);
        }

        return raw;
    }

    /// <summary>The pulse with the highest SNR, if there is any.</summary>
    public Pulse Pick(DetectorSettings settings)
    {
        var chain = new SignalChain(SampleLayout.Packed(1), settings);
        chain.Push(_raw, 0, Counts.Length);
        chain.Flush();
        Pulse best = null;
        for (var pulse = new Pulse(); chain.TryTakePulse(pulse); pulse = new Pulse())
        {
            best = pulse.SnrQ8 > (best?.SnrQ8 ?? -1) ? pulse : best;
        }

        return best;
    }

    public bool IsHit(Pulse pulse) => pulse is not null && IsHit((pulse.OnsetQ16 + 32768) >> 16);

    public bool IsHit(long sample) => Math.Abs(sample - PSample) <= ToleranceSamples + 1e-9;
}
