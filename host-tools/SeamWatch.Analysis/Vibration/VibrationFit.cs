namespace SeamWatch.Analysis.Vibration;

/// <summary>The parameters of the strongest vibration in one channel's record (Cianciara and Isakow).</summary>
/// <param name="Peak">The largest distance of any sample from the baseline, spikes included.</param>
/// <param name="OnsetSeconds">
/// t0, from the first sample: the time at which each A holds. Null if there is no vibration.
/// </param>
/// <param name="Envelope">The time-domain figure. Null where it does not apply, and the doubts say why.</param>
/// <param name="Resonances">The spectrum's, in order of frequency.</param>
/// <param name="Doubts">What to bear in mind.</param>
public sealed record VibrationFit(
    double Peak, double? OnsetSeconds, Resonance? Envelope, IReadOnlyList<Resonance> Resonances, VibrationDoubts Doubts)
{
    private const double NoisyError = 0.025;

    /// <summary>The resonance with the most energy.</summary>
    internal Resonance? Strongest => Resonances.MaxBy(resonance => resonance.Energy);

    /// <summary>
    /// The free swings in the record's units, with time in samples from the onset. None if it is diffuse.
    /// </summary>
    internal IReadOnlyList<Swing> Swings { get; init; } = [];

    /// <summary>Finds the onset and the resonances of a record. Its units, offset and drift do not matter.</summary>
    /// <param name="samples">One channel of any measure of motion. All must be finite.</param>
    /// <param name="rateHz">The sample rate.</param>
    public static VibrationFit Of(ReadOnlySpan<double> samples, double rateHz)
    {
        double[] level = Background.Level(samples);
        double peak = level.Select(Math.Abs).DefaultIfEmpty().Max();
        if (level.Length < Stretch.FewestSamples || !double.IsNormal(peak))
        {
            return new VibrationFit(peak, null, null, [], VibrationDoubts.NoVibration);
        }

        level = Array.ConvertAll(level, value => value / peak);
        List<Spike> suspects = Spike.Suspects(level, rateHz);
        int[] clipped = Clipped(samples.ToArray(), suspects);
        VibrationFit found = new VibrationSearch(level, rateHz, clipped).Find(suspects);
        return found.Scaled(peak).WithDoubts(level.Length / rateHz, rateHz, clipped.Length > 0);
    }

    internal static VibrationDoubts If(bool condition, VibrationDoubts doubt) =>
        condition ? doubt : VibrationDoubts.None;

    /// <summary>
    /// The samples at an extreme that the record stays at. Small counts repeat by chance, and are not taken for it.
    /// </summary>
    private static int[] Clipped(double[] samples, List<Spike> spikes)
    {
        HashSet<int> inSpikes = [.. spikes.SelectMany(spike => spike.Samples())];
        (double low, double high) = (samples.Min(), samples.Max());
        int[] extreme = [.. Enumerable.Range(0, samples.Length)
            .Where(index => (samples[index] == low || samples[index] == high) && !inSpikes.Contains(index))];
        bool stays = extreme.Count(index => index > 0 && samples[index - 1] == samples[index]) >= 4;
        return stays && extreme.Length < samples.Length / 2 && samples.Distinct().Skip(100).Any() ? extreme : [];
    }

    private VibrationFit Scaled(double peak) => this with
    {
        Peak = Peak * peak,
        Envelope = Envelope is null ? null : Envelope with { Amplitude = Envelope.Amplitude * peak },
        Resonances = [.. Resonances.Select(each => each with { Amplitude = each.Amplitude * peak })],
        Swings = [.. Swings.Select(each => each with { Phasor = each.Phasor * peak })],
    };

    private VibrationFit WithDoubts(double seconds, double rateHz, bool clipped) => this with
    {
        Doubts = Doubts
            | If(clipped, VibrationDoubts.Clipped)
            | If(Resonances.Count > 1, VibrationDoubts.SeveralResonances)
            | If(Resonances.Any(each => each.Error > NoisyError), VibrationDoubts.Noisy)
            | If(Resonances.Any(each => each.DurationSeconds(0.2) > seconds - OnsetSeconds)
                || (Resonances.Count == 1 && Envelope is null), VibrationDoubts.CutShort)
            | If(OnsetSeconds * rateHz < 1, VibrationDoubts.NoLeadIn),
    };
}
