using SeamWatch.Benchmarks.Detection;
using SeamWatch.Formats;
using SeamWatch.Node.Signal;

namespace SeamWatch.Benchmarks;

/// <summary>
/// Picks and false triggers of the default settings, beside those of a fixed threshold on the same records.
/// </summary>
internal static class DetectionBenchmark
{
    private const int HourAt100Hz = 360_000;

    public static void Run()
    {
        Console.WriteLine("Triggers an hour (target: under 10 on made-up noise at 100 Hz). Fixed: "
            + "just over the first 5 minutes' peak.");
        Console.WriteLine($"  {"noise",-48} ours  fixed");
        Noise("white, 100 Hz", 100, Records.Noise(10 * HourAt100Hz, 100, 1));
        Noise("red, 100 Hz", 100, Records.Noise(10 * HourAt100Hz, 100, 2, pole: 0.97));
        Noise(
            "1 Hz wide at 4 Hz, 100 Hz",
            100,
            Records.NarrowNoise(10 * HourAt100Hz, 100, 3, period: 25, bandwidth: 0.01));
        Noise("white, swelling tenfold and back hourly, 100 Hz", 100, [.. Records.Noise(10 * HourAt100Hz, 100, 4)
            .Select((value, at) => value * Math.Pow(10, Math.Pow(Math.Sin(Math.PI * at / HourAt100Hz), 2)))]);
        Noise("white, 500 Hz", 500, Records.Noise(10 * HourAt100Hz, 100, 5));
        Noise("white, 5 kHz", 5000, Records.Noise(50 * HourAt100Hz, 100, 6));
        Speed();
        if (!Repository.HasSharedData)
        {
            Console.WriteLine("The rest is skipped: it needs ../shared/data.");
            return;
        }

        Noise("CA.STS2, a surface site with traffic, 200 Hz", 200, Read("noise/CA.STS2.EHZ.2011.046.mseed"));
        Console.WriteLine($"{"Hits, %",-24} target  defaults  held out  fixed threshold");
        Picks("picks-hammer-4khz", 80);
        Picks("picks-ncedc", 90);
        Picks("picks-elk-creek-mine", null);
        SignalChain[] chains = [.. Enumerable.Range(1, 10)
            .Select(station => Count(Whole(Read($"continuous-rutford/ST{station:00}.Z.mseed")), 1000).Chain)];
        Console.WriteLine(
            $"Rutford, with 17 samples that drop to zero: {chains.Sum(chain => chain.Glitches)} glitches, "
            + $"{chains.Sum(chain => chain.Steps)} steps and {chains.Sum(chain => chain.Hums)} hums rejected");
    }

    private static double[] Read(string file) =>
        WaveformFile.Read(Repository.SharedData(file), Console.Error.WriteLine)[0].Samples;

    private static int[] Whole(double[] samples) => Array.ConvertAll(samples, value => (int)Math.Round(value));

    private static void Picks(string set, int? target)
    {
        List<LabelledRecord> records = LabelledRecord.Read(set);
        double ours = 100
            * records.Average(record => record.IsHit(record.Pick(DetectorSettings.ForRate(record.RateHz))) ? 1.0 : 0);
        double? heldOut = target is null ? null : HeldOut.HitPercent(records);
        Console.WriteLine(
            $"  {set,-22} {target,6} {ours,9:F1} {heldOut,9:F1} {FixedThreshold.BestHitPercent(records),16:F1}");
    }

    private static void Noise(string name, int rateHz, double[] samples)
    {
        int[] counts = Whole(samples);
        double hours = counts.Length / 3600.0 / rateHz;
        double level = 1.01 * FixedThreshold.Detect(counts[..(300 * rateHz)], rateHz, 0).Max(pulse => pulse.Peak);
        int fixedCount = FixedThreshold.Detect(counts, rateHz, level).Count;
        Console.WriteLine($"  {name,-48} {Count(counts, rateHz).Pulses / hours,4:F1} {fixedCount / hours,6:F1}");
    }

    private static void Speed()
    {
        double[] record = Records.Noise(10_000_000, 20, 7);
        for (int onset = 1000; onset < record.Length; onset += 2000)
        {
            record.AddRinging(onset, 2000, 9, 20);
        }

        TimeSpan time = Count(Whole(record), 2000).Time;
        double nanoseconds = time.TotalNanoseconds / record.Length;
        Console.WriteLine($"  (The host takes {nanoseconds:F1} ns of CPU a sample at 2 kHz, with a pulse a second.)");
    }

    private static (int Pulses, SignalChain Chain, TimeSpan Time) Count(int[] counts, int rateHz)
    {
        const int BlockFrames = 256;
        byte[] raw = LabelledRecord.Pack(counts);
        var chain = new SignalChain(SampleLayout.Packed(1), DetectorSettings.ForRate(rateHz));
        var pulse = new Pulse();
        int pulses = 0;
        TimeSpan began = Environment.CpuUsage.TotalTime;
        for (int frame = 0; frame < counts.Length; frame += BlockFrames)
        {
            chain.Push(raw, 3 * frame, Math.Min(BlockFrames, counts.Length - frame));
            while (chain.Poll())
            {
                pulses += chain.TryTakePulse(pulse) ? 1 : 0;
            }
        }

        return (pulses, chain, Environment.CpuUsage.TotalTime - began);
    }
}
