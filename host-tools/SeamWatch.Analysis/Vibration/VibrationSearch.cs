using System.Numerics;
using static SeamWatch.Analysis.Vibration.VibrationFit;

namespace SeamWatch.Analysis.Vibration;

/// <summary>
/// Chooses how to describe a record: as free swings, with or without spikes; as diffuse; or as nothing.
/// </summary>
/// <param name="level">The record less its baseline, with a peak of one.</param>
/// <param name="clipped">The samples that are clipped.</param>
internal sealed class VibrationSearch(double[] level, double rateHz, int[] clipped)
{
    /// <summary>
    /// A diffuse vibration has no shape to be known by, so its power must be this many times the quiet level.
    /// </summary>
    private const double DiffuseContrast = 20;

    /// <summary>With no model to judge it by, a spike must be this many times the rest of the record.</summary>
    private const double PlainSpike = 2.5;

    public VibrationFit Find(List<Spike> suspects)
    {
        List<Spike> plain = suspects.FindAll(spike => spike.Peak > PlainSpike * spike.Rest);

        // A suspect that the resonances explain is only their first cycle. Any other is left out of a new fit.
        (Stretch Record, FreeSwings Swings)? free = Free([]);
        List<Spike> spikes = suspects.FindAll(spike => free is not var (record, swings)
            || spike.Samples().Max(index => Math.Abs(level[index] - swings.At(index - record.First).Real))
                > Math.Max(spike.Peak / 3, 4 * Math.Sqrt(record.Quiet)));
        free = spikes.Count > 0 ? Free(spikes) : free;
        return (free is null or { Swings.AreFragments: true } ? Diffuse(plain) : null)
            ?? (free is var (stretch, found) ? Describe(stretch, found, spikes.Count > 0) : null)
            ?? new VibrationFit(
                1, null, null, [], VibrationDoubts.NoVibration | If(plain.Count > 0, VibrationDoubts.Spike));
    }

    /// <summary>
    /// From early in the rise if that works. An S wave after a strong P leaves the swings free only from the top.
    /// </summary>
    private (Stretch Record, FreeSwings Swings)? Free(List<Spike> spikes)
    {
        if (Stretch.Of(level, rateHz, spikes, clipped) is not { } record)
        {
            return null;
        }

        foreach (int top in new[] { record.Reaching(0.7), record.Reaching(1) }.Distinct())
        {
            if (record.Samples.Length - top >= Stretch.FewestSamples && FreeSwings.Find(record, top) is { } found)
            {
                return (record, found);
            }
        }

        return null;
    }

    private VibrationFit Describe(Stretch record, FreeSwings found, bool spiked)
    {
        List<Resonance> resonances = [.. found.Swings.OrderBy(each => each.Swing.Turn).Select(each => new Resonance(
            each.Swing.Turn * rateHz / Math.Tau, each.Swing.Decay * rateHz, each.Swing.Phasor.Magnitude, each.Error))];
        return new VibrationFit(
            level.Max(value => Math.Abs(value - found.Offset)), (record.First + found.Onset) / rateHz,
            resonances is [var only] ? InTime(found.Analytic(), found.Onset, only) : null,
            resonances, If(spiked || found.HasBurst, VibrationDoubts.Spike))
        {
            Swings = found.Swings.ConvertAll(each => each.Swing),
        };
    }

    /// <summary>
    /// The width of a ragged peak says nothing of its decay, so each band's envelope is fitted in time.
    /// </summary>
    private VibrationFit? Diffuse(List<Spike> spikes)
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

        var spectrum = new RealSpectrum(samples, rateHz);
        List<Band> bands = SpectralBands.Of(spectrum, lowestHz: 2 * rateHz / loud.Length);
        int onset = StrongPhase(spectrum.Analytic(hertz => bands.Sum(band => band.Gain(hertz))), record.Loud);
        List<Resonance> resonances = [];
        foreach (Band band in bands)
        {
            Complex[] swing = spectrum.Analytic(hertz => band.Gain(hertz));
            double noise =
                Math.Min(Background.Quiet(Array.ConvertAll(swing, value => value.Real * value.Real)), record.Quiet);
            if (record.HoldsCyclesOf(band.PeakHz)
                && EnvelopeFit.Of(swing, rateHz, onset, rateHz / band.PeakHz, noise) is { } envelope
                && envelope.AlphaPerSecond < Math.PI * band.PeakHz
                && envelope.Amplitude * envelope.Amplitude > DiffuseContrast * noise)
            {
                resonances.Add(envelope with { FrequencyHz = band.PeakHz });
            }
        }

        return resonances.Count == 0 ? null : new VibrationFit(
            1, (record.First + onset) / rateHz,
            resonances is [var only] ? InTime((spectrum.Analytic(_ => 1), record.Quiet), onset, only) : null,
            resonances, VibrationDoubts.Diffuse | If(spikes.Count > 0, VibrationDoubts.Spike));
    }

    /// <summary>Where the bands' envelope first nears its top. A weaker P wave is no part of the decay.</summary>
    private static int StrongPhase(Complex[] analytic, Range loud)
    {
        double[] envelope = Array.ConvertAll(analytic[loud], value => value.Magnitude);
        double strong = 0.75 * envelope.Max();
        return loud.Start.Value + Array.FindIndex(envelope, each => each >= strong);
    }

    /// <param name="near">The spectrum's one resonance, whose frequency sets the smoothing and the filter.</param>
    private Resonance? InTime((Complex[] Signal, double NoisePower) record, double onset, Resonance near)
    {
        double hertz = near.FrequencyHz!.Value;
        if (EnvelopeFit.Of(record.Signal, rateHz, onset, rateHz / hertz, record.NoisePower) is not { } envelope)
        {
            return null;
        }

        int from = (int)Math.Ceiling(onset);
        return envelope with { FrequencyHz = EnvelopeFit.CrossingHz(record.Signal, rateHz, from, envelope, hertz) };
    }
}
