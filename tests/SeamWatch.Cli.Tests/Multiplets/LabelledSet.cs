using System.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.IntegralTransforms;
using SeamWatch.Analysis.Multiplets;
using SeamWatch.Formats;

namespace SeamWatch.Cli.Tests.Multiplets;

/// <summary>Events made from the public recordings, with the family that each belongs to.</summary>
internal sealed record LabelledSet(string Name, List<RawRecord[]> Events, List<int> Families)
{
    private static readonly Lazy<Trace> Rutford = new(() => Read("continuous-rutford/one-hour/ST02.Z.mseed")[0]);
    private static readonly Lazy<int[]> IcequakePeaks = new(FindIcequakes);

    /// <summary>Fourteen events that their publishers chose as one family.</summary>
    public static LabelledSet AlpineFault(string name, Func<ChannelId, bool> wanted)
    {
        List<RawRecord[]> events = [.. Files("multiplet-alpine-fault", "*.mseed").Select(file => Read(file)
            .Where(trace => wanted(trace.Id))
            .Select(trace => new RawRecord(trace.Id.ToString(), trace.Start, trace.SampleRateHz, trace.Samples))
                .ToArray())];
        return new LabelledSet(name, events, [.. events.Select(_ => 0)]);
    }

    /// <summary>Unrelated earthquakes from Northern California, at 100 Hz.</summary>
    public static List<double[]> Earthquakes() =>
        [.. Files("picks-ncedc", "*.sac").Select(file => Read(file)[0].Samples)];

    /// <summary>
    /// The hour's impulses above ten times the noise, each with so many samples before and after its peak.
    /// </summary>
    public static List<double[]> Icequakes(int before, int after) =>
        [.. IcequakePeaks.Value.Select(at => Rutford.Value.Samples[(at - before)..(at + after)])];

    /// <summary>
    /// The icequakes, labelled by single linkage at 0.9 on the full correlation of every pair over 0.15 s.
    /// </summary>
    public static LabelledSet RutfordHour(int before, int after, Func<int, int, double> correlation)
    {
        List<double[]> cuts = Icequakes(before, after);
        var sets = new DisjointSets(cuts.Count);
        for (int a = 0; a < cuts.Count; a++)
        {
            foreach (int b in Enumerable.Range(0, a).Where(b => correlation(a, b) > 0.9))
            {
                sets.Join(a, b);
            }
        }

        return new LabelledSet(
            $"Rutford ST02, {cuts.Count} cuts of {before + after} ms", cuts.ConvertAll(cut => Single(cut, 1000)),
            [.. Enumerable.Range(0, cuts.Count).Select(sets.Find)]);
    }

    /// <summary>Thirty icequakes of which no two correlate at 0.75, from the strongest down.</summary>
    /// <param name="skipped">So many of the strongest are passed over, which gives another thirty.</param>
    public static List<double[]> UnlikeIcequakes(int skipped = 0)
    {
        List<double[]> cuts = Icequakes(150, 250);
        List<float[]> units = UnitIcequakes();
        List<int> unlike = [];
        foreach (int index in Enumerable.Range(0, cuts.Count)
            .OrderByDescending(index => cuts[index].Max() - cuts[index].Min()).Skip(skipped))
        {
            if (unlike.Count < 30 && unlike.TrueForAll(other => AtBestLag(units[index], units[other]) < 0.75))
            {
                unlike.Add(index);
            }
        }

        return unlike.ConvertAll(index => cuts[index]);
    }

    /// <summary>The plain correlation of every pair of icequakes, at the best lag.</summary>
    public static Func<int, int, double> FullCorrelation()
    {
        List<float[]> cuts = UnitIcequakes();
        double[][] matrix = [.. cuts.Select((a, row) => cuts.Take(row + 1).Select(b => AtBestLag(a, b)).ToArray())];
        return (a, b) => matrix[Math.Max(a, b)][Math.Min(a, b)];
    }

    /// <summary>
    /// The first waveforms repeated, and the rest once, each with its own gain, shift and white noise.
    /// </summary>
    /// <param name="noise">
    /// The most noise, as RMS over the waveform's peak. Each copy has from a third of it up.
    /// </param>
    public static LabelledSet Repeated(
        string name, List<double[]> waveforms, double rateHz, int families, int copies, double noise, int seed)
    {
        var random = new Random(seed);
        double[][] shuffled = [.. waveforms];
        random.Shuffle(shuffled);
        var set = new LabelledSet(name, [], []);
        foreach ((int family, double[] waveform) in shuffled.Index())
        {
            double mean = waveform.Average(), peak = waveform.Max(sample => Math.Abs(sample - mean));
            for (int copy = 0; copy < (family < families ? copies : 1); copy++)
            {
                double gain = Math.Pow(10, (6 * random.NextDouble()) - 3),
                    rms = peak * noise * (1 + (2 * random.NextDouble())) / 3;
                double[] shifted =
                    Shifted(waveform, -random.NextDouble() * waveform.Length / 15)[..(waveform.Length * 14 / 15)];
                set.Events.Add(Single(
                    Array.ConvertAll(shifted, sample => gain * (sample + Normal.Sample(random, 0, rms))), rateHz));
                set.Families.Add(family);
            }
        }

        return set;
    }

    /// <summary>Later by any number of samples, exactly. What leaves at one end comes back mirrored.</summary>
    public static double[] Shifted(double[] samples, double shift)
    {
        int length = (int)BitOperations.RoundUpToPowerOf2((uint)samples.Length) * 2;
        Complex[] spectrum = [.. Enumerable.Range(0, length)
            .Select(index => (Complex)samples[Math.Min(samples.Length - 1, Math.Min(index, length - 1 - index))])];
        Fourier.Forward(spectrum);
        for (int bin = 0; bin < length; bin++)
        {
            spectrum[bin] *= Complex.FromPolarCoordinates(
                1, -2 * Math.PI * shift * (bin <= length / 2 ? bin : bin - length) / length);
        }

        Fourier.Inverse(spectrum);
        return Array.ConvertAll(spectrum[..samples.Length], value => value.Real);
    }

    public LabelledSet Among(IEnumerable<double[]> strangers)
    {
        RawRecord like = Events[0][0];
        List<RawRecord[]> added = [.. strangers.Select(samples => new[] { like with { Samples = samples } })];
        return new LabelledSet(Name, [.. Events, .. added], [.. Families, .. added.Select((_, index) => -1 - index)]);
    }

    public ScreenedEvent[] Screen() =>
        [.. Events.AsParallel().AsOrdered().Select(records => RecordScreen.Screen(records))];

    /// <summary>Over pairs of events. With no pair claimed, or none to find, the share is 1.</summary>
    public (double Precision, double Recall) Score(List<int[]> groups)
    {
        static double Pairs(IEnumerable<int> labels) => labels.CountBy(label => label)
            .Sum(count => count.Value * (count.Value - 1.0) / 2);
        double right = groups.Sum(group => Pairs(group.Select(member => Families[member])));
        double claimed = groups.Sum(group => Pairs(group.Select(_ => 0))), wanted = Pairs(Families);
        return (claimed > 0 ? right / claimed : 1, wanted > 0 ? right / wanted : 1);
    }

    private static int[] FindIcequakes()
    {
        double[] all = Rutford.Value.Samples;
        double[] level =
            [.. Enumerable.Range(0, all.Length / 1000).Select(second => all.Skip(second * 1000).Take(1000).Average())];
        double[] size =
            [.. all.Take(level.Length * 1000).Select((sample, index) => Math.Abs(sample - level[index / 1000]))];
        double noise = size.Where((_, index) => index % 97 == 0).Order().ElementAt(size.Length / 194) / 0.6745;
        return [.. Enumerable.Range(1000, size.Length - 2000)
            .Where(at =>
                size[at] > 10 * noise && Array.IndexOf(size, size[(at - 300)..(at + 300)].Max(), at - 300) == at)];
    }

    private static List<float[]> UnitIcequakes() => Icequakes(30, 120).ConvertAll(cut =>
    {
        double mean = cut.Average(), norm = Math.Sqrt(cut.Sum(sample => (sample - mean) * (sample - mean)));
        return Array.ConvertAll(cut, sample => (float)((sample - mean) / norm));
    });

    private static double AtBestLag(float[] a, float[] b) =>
        Enumerable.Range(-15, 31).Max(lag => Correlation.Dot(a, b, 0, a.Length, lag));

    private static RawRecord[] Single(double[] samples, double rateHz) =>
        [new RawRecord("Z", DateTime.UnixEpoch, rateHz, samples)];

    private static IEnumerable<string> Files(string folder, string pattern) =>
        Directory.GetFiles(Repository.SharedData(folder), pattern).Order(StringComparer.Ordinal);

    private static List<Trace> Read(string path) => WaveformFile.Read(Repository.SharedData(path), _ => { });
}
