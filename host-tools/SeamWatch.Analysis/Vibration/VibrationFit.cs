namespace SeamWatch.Analysis.Vibration;

/// <summary>The parameters of the strongest vibration in one channel's record (Cianciara and Isakow).</summary>
/// <param name="Peak">The largest distance of any sample from the baseline, spikes included.</param>
/// <param name="OnsetSeconds">t0, from the first sample: the time at which each A holds. Null if there is no vibration.</param>
/// <param name="Envelope">The time-domain figure. Null where it does not apply, and the doubts say why.</param>
/// <param name="Resonances">The spectrum's, in order of frequency.</param>
/// <param name="Doubts">What to bear in mind.</param>
public sealed record VibrationFit(
    double Peak, double? OnsetSeconds, Resonance? Envelope, IReadOnlyList<Resonance> Resonances, VibrationDoubts Doubts)
{
    private const double NoisyError = 0.05;

    /// <summary>A diffuse vibration has no shape to be known by, so its power must be this many times the quiet level.</summary>
    private const double DiffuseContrast = 20;

    /// <summary>With no model to judge it by, a spike must be this many times the rest of the record.</summary>
    private const double PlainSpike = 2.5;

    /// <summary>The resonance with the most energy.</summary>
    internal Resonance? Strongest => Resonances.MaxBy(resonance => resonance.Energy);

    /// <summary>The free swings in the record's units, with time in samples from the onset. None if it is diffuse.</summary>
    internal IReadOnlyList<Swing> Swings { get; init; } = [];

    /// <summary>Finds the onset and the resonances of a record. Its units, offset and drift do not matter.</summary>
    /// <param name="samples">One channel of any measure of motion. All must be finite.</param>
    /// <param name="rateHz">The sample rate.</param>
    public static VibrationFit Of(ReadOnlySpan<double> samples, double rateHz)
    {
        double[] level = Background.Level(samples);
        double peak = level.Select(Math.Abs).DefaultIfEmpty().Max();
        var none = new VibrationFit(peak, null, null, [], VibrationDoubts.NoVibration);
        if (level.Length < Stretch.FewestSamples || !double.IsNormal(peak))
        {
            return none;
        }

        level = Array.ConvertAll(level, value => value / peak);
        List<Spike> suspects = Spike.Suspects(level, rateHz);
        int[] clipped = Clipped(samples.ToArray(), suspects);
        List<Spike> plain = suspects.FindAll(spike => spike.Peak > PlainSpike * spike.Rest);
        VibrationFit found = Free(level, rateHz, suspects, clipped) ?? Diffuse(level, rateHz, plain)
            ?? none with { Doubts = none.Doubts | If(plain.Count > 0, VibrationDoubts.Spike) };
        return found.Scaled(peak).WithDoubts(level.Length / rateHz, rateHz, clipped.Length > 0);
    }

    private static VibrationDoubts If(bool condition, VibrationDoubts doubt) => condition ? doubt : VibrationDoubts.None;

    /// <summary>The samples at an extreme that the record stays at. Small counts repeat by chance, and are not taken for it.</summary>
    private static int[] Clipped(double[] samples, List<Spike> spikes)
    {
        HashSet<int> inSpikes = [.. spikes.SelectMany(spike => spike.Samples())];
        (double low, double high) = (samples.Min(), samples.Max());
        int[] extreme = [.. Enumerable.Range(0, samples.Length).Where(index => (samples[index] == low || samples[index] == high) && !inSpikes.Contains(index))];
        bool stays = extreme.Count(index => index > 0 && samples[index - 1] == samples[index]) >= 4;
        return stays && extreme.Length < samples.Length / 2 && samples.Distinct().Skip(100).Any() ? extreme : [];
    }

    private static VibrationFit? Free(double[] level, double rateHz, List<Spike> spikes, int[] clipped)
    {
        Stretch? record = Stretch.Of(level, rateHz, spikes, clipped);
        FreeSwings? found = record is null ? null : FreeSwingsOf(record);
        double Fitted(int index) => found!.Cleaned.ElementAtOrDefault(index - record!.First);
        List<Spike> confirmed = found is null
            ? []
            : spikes.FindAll(spike => spike.Samples().Max(index => Math.Abs(level[index] - Fitted(index))) > spike.Peak / 2);
        if (confirmed.Count < spikes.Count)
        {
            // A burst on its own rings too, but it is not the record's vibration if something longer lies beside it.
            return found is null && Diffuse(level, rateHz, spikes) is { Strongest.AlphaPerSecond: < 10 }
                ? null
                : Free(level, rateHz, confirmed, clipped);
        }

        if (record is null || found is null)
        {
            return null;
        }

        List<Resonance> resonances = [.. found.Swings.OrderBy(each => each.Swing.Turn).Select(each => new Resonance(
            each.Swing.Turn * rateHz / Math.Tau, each.Swing.Decay * rateHz, each.Swing.Phasor.Magnitude, each.Error))];
        int from = (int)Math.Ceiling(found.Onset);
        return new VibrationFit(
            1, (record.First + found.Onset) / rateHz, InTime(found.Cleaned, rateHz, found.Onset, from, resonances, found.NoisePower),
            resonances, If(spikes.Count > 0 || found.HasBurst, VibrationDoubts.Spike))
        {
            Swings = found.Swings.ConvertAll(each => each.Swing),
        };
    }

    /// <summary>From early in the rise if that works. An S wave after a strong P leaves the swings free only from the top.</summary>
    private static FreeSwings? FreeSwingsOf(Stretch record) => new[] { record.Reaching(0.7), record.Reaching(1) }.Distinct()
        .Where(top => record.Samples.Length - top >= Stretch.FewestSamples)
        .Select(top => FreeSwings.Find(record, top)).FirstOrDefault(found => found is not null);

    private static VibrationFit? Diffuse(double[] level, double rateHz, List<Spike> spikes)
    {
        if (Stretch.Of(level, rateHz, spikes, []) is not { } record)
        {
            return null;
        }

        double limit = spikes.Count > 0 ? spikes[0].Rest : 1;
        double[] samples = Array.ConvertAll(record.Samples, value => Math.Clamp(value, -limit, limit));
        double[] loud = Background.Squares(samples[record.Loud]);
        if (loud.Length < Stretch.FewestSamples || Background.BlockMeans(loud).Max() < DiffuseContrast * record.Quiet)
        {
            return null;
        }

        int onset = record.Reaching(0.7);
        var spectrum = new RealSpectrum(samples, rateHz);
        List<Resonance> resonances = [];
        foreach (Band band in SpectralBands.Of(spectrum, lowestHz: 2 * rateHz / loud.Length))
        {
            double[] swing = spectrum.Filtered(hertz => band.Gain(hertz));
            double noise = Math.Min(Background.Quiet(Background.Squares(swing)), record.Quiet);
            if (EnvelopeFit.Of(swing, rateHz, onset, onset, rateHz / band.PeakHz, noise) is { } envelope
                && envelope.AlphaPerSecond < Math.PI * band.PeakHz && envelope.Amplitude * envelope.Amplitude > DiffuseContrast * noise)
            {
                resonances.Add(envelope with { FrequencyHz = band.PeakHz });
            }
        }

        return resonances.Count == 0 ? null : new VibrationFit(
            1, (record.First + onset) / rateHz, InTime(samples, rateHz, onset, onset, resonances, record.Quiet), resonances,
            VibrationDoubts.Diffuse | If(spikes.Count > 0, VibrationDoubts.Spike));
    }

    private static Resonance? InTime(double[] samples, double rateHz, double onset, int from, List<Resonance> resonances, double noisePower) =>
        resonances is [{ FrequencyHz: double hertz }] && EnvelopeFit.Of(samples, rateHz, onset, from, rateHz / hertz, noisePower) is { } envelope
            ? envelope with { FrequencyHz = EnvelopeFit.CrossingHz(samples, rateHz, from, envelope, hertz) }
            : null;

    private VibrationFit Scaled(double peak) => this with
    {
        Peak = peak,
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
