using System.Numerics;
using System.Numerics.Tensors;

namespace SeamWatch.Analysis.Vibration;

/// <summary>A record as a sum of a few decaying sines with one onset, where that describes it.</summary>
/// <param name="Onset">In samples, as is everything here.</param>
/// <param name="Swings">Counted from the onset, each with its relative error.</param>
/// <param name="Cleaned">The record less baseline and hum, with the swings in place of what was left out.</param>
internal sealed record FreeSwings(double Onset, List<(Swing Swing, double Error)> Swings, double[] Cleaned)
{
    /// <summary>Past this share of critical damping there is less than one cycle: a pulse or a drift.</summary>
    private const double HeaviestDamping = 0.6;

    private const double BurstSeconds = 0.02;

    /// <summary>
    /// The least square of a swing's amplitude over the quiet level, in noise that has a shape of its own.
    /// </summary>
    private const double ColouredContrast = 30;

    /// <summary>A very short swing was fitted too, and counts as a spike.</summary>
    public bool HasBurst { get; private init; }

    /// <summary>What is left of the record's offset, where the fit knows it better than the medians do.</summary>
    public double Offset { get; private init; }

    /// <summary>Many swings that overlap and are each poorly known are one broad peak, cut up.</summary>
    public bool AreFragments => Swings.Count > 3
        ? Swings.Exists(each => each.Error > 0.05)
        : Swings.Exists(each => each.Error > 0.15 && Swings.Exists(other => other != each
            && Math.Abs(each.Swing.Turn - other.Swing.Turn) < 3 * (each.Swing.Decay + other.Swing.Decay)));

    /// <param name="top">A sample near the top of the vibration's rise.</param>
    /// <returns>Null if no swing stands clear, or if they leave much unexplained.</returns>
    public static FreeSwings? Find(Stretch record, int top)
    {
        var search = new SwingSearch(record.Samples, record.Weights, top, record.Quiet);
        SwingModel model = search.Find();
        List<Swing> swings = Resonant(model, search, record.RateHz);
        if (swings.Count == 0)
        {
            return null;
        }

        // Where the swings were free from the start, the samples up to the top are worth most of all.
        double onset = OnsetOf(record, search, model, swings);
        int first = Math.Min((int)Math.Ceiling(onset) + 1, top);
        double Misfit(int index) => record.Weights[index]
            * Math.Pow(record.Samples[index] - model.Baseline(index - top) - model.Swinging(index - top), 2);
        double power = swings.Sum(swing => Math.Pow(swing.Phasor.Magnitude, 2)) / 2;
        if (first < top
            && Enumerable.Range(first, top - first).Average(Misfit) < (4 * search.Variance(model)) + (0.02 * power))
        {
            search = new SwingSearch(record.Samples, record.Weights, first, record.Quiet);
            model = search.Find();
            swings = Resonant(model, search, record.RateHz);
        }

        double energy = swings.Sum(swing => swing.Energy(model.Residuals.Length));
        if (swings.Count == 0 || search.Unexplained(model) > SwingSearch.MostUnexplained * energy)
        {
            return null;
        }

        // A swing whose α is hardly known is no resonance, least of all a faint one.
        FreeSwings found = Describe(record, search, model, swings);
        bool isWhite = SwingSearch.LeavesWhiteNoise(model);
        double WorstError(Swing swing) =>
            swing.Energy(model.Residuals.Length) > energy / 20 ? 0.5 : isWhite ? 0.2 : 0.1;
        found.Swings.RemoveAll(each => !(each.Error < WorstError(each.Swing)));
        return found.Swings.Count > 0 && (isWhite || found.StandsClearOfColouredNoise(record)) ? found : null;
    }

    /// <summary>The swings at a sample, as an analytic signal.</summary>
    public Complex At(int sample) =>
        sample < Onset
            ? 0
            : Swings.Aggregate(Complex.Zero, (sum, each) => sum + each.Swing.From(sample - Onset).Phasor);

    /// <summary>
    /// The record near its one swing's frequency, as an analytic signal. Filtering an abrupt onset would smear it, and
    /// bend the envelope of a swing of few cycles. So only what the swing leaves is filtered.
    /// </summary>
    public (Complex[] Signal, double NoisePower) Analytic()
    {
        Swing only = Swings[0].Swing;
        double width = Math.Max(only.Turn / 3, 3 * only.Decay);
        Complex[] fitted = [.. Enumerable.Range(0, Cleaned.Length).Select(At)];
        Complex[] left = new RealSpectrum([.. Cleaned.Zip(fitted, (sample, swing) => sample - swing.Real)], Math.Tau)
            .Analytic(turn => Math.Exp(-Math.Pow((turn - only.Turn) / width, 2) / 2));
        return ([.. left.Zip(fitted, Complex.Add)], left.Skip((int)Onset).Average(value => value.Real * value.Real));
    }

    private static FreeSwings Describe(Stretch record, SwingSearch search, SwingModel model, List<Swing> swings)
    {
        double onset = OnsetOf(record, search, model, swings);
        Swing[] others = [.. model.Swings.Except(swings)];
        double Cleaned(int index)
        {
            int since = index - search.Start;
            return record.Weights[index] > 0
                ? record.Samples[index] - model.Baseline(since)
                    - others.Sum(other => since >= 0 || search.IsSteady(other) ? other.At(since) : 0)
                : index >= onset ? swings.Sum(swing => swing.At(since)) : 0;
        }

        return new FreeSwings(
            onset,
            [.. model.Swings.Zip(search.Errors(model)).Where(each => swings.Contains(each.First))
                .Select(each => (each.First.From(onset - search.Start), each.Second))],
            [.. Enumerable.Range(0, record.Samples.Length).Select(Cleaned)])
        {
            HasBurst = others.Any(other => IsBurst(other, swings[0], record.RateHz)
                && other.Phasor.Magnitude > swings.Max(swing => swing.Phasor.Magnitude)),
            Offset = others.Length == 0 && SwingSearch.LeavesWhiteNoise(model) ? model.Offset : 0,
        };
    }

    /// <summary>Leaves out hum, drift, bursts, and the quick twin with which a swing is given a gradual rise.</summary>
    private static List<Swing> Resonant(SwingModel model, SwingSearch search, double rateHz)
    {
        Swing[] ringing = [.. model.Swings.Where(swing => !search.IsSteady(swing)
            && swing.Decay < HeaviestDamping * swing.Pole.Magnitude
            && swing.Turn * model.Residuals.Length > 1.5 * Math.Tau)];
        bool IsOwn(Swing swing) => !ringing.Any(slow => IsTwin(swing, slow) || IsBurst(swing, slow, rateHz));
        return [.. ringing.Where(IsOwn)];
    }

    /// <summary>At the slow swing's frequency; or near it, far quicker, and cancelling its start.</summary>
    private static bool IsTwin(Swing quick, Swing slow)
    {
        double apart = Math.Abs(quick.Turn - slow.Turn) / quick.Decay;
        return (quick.Decay > slow.Decay && apart < 0.2)
            || (quick.Decay > 5 * slow.Decay && apart < 1 && (quick.Phasor / slow.Phasor).Real < 0);
    }

    /// <summary>Brief beside the slow swing, and either of few cycles or far larger.</summary>
    private static bool IsBurst(Swing quick, Swing slow, double rateHz) =>
        quick.Decay * rateHz * BurstSeconds > 1 && quick.Decay > 8 * slow.Decay
        && (quick.Decay > 0.1 * quick.Turn || quick.Phasor.Magnitude > 2 * slow.Phasor.Magnitude);

    /// <summary>
    /// Coloured noise swings and fades by itself. A vibration in it must stand well clear, and be seen to die away.
    /// </summary>
    private bool StandsClearOfColouredNoise(Stretch record)
    {
        int left = record.Samples.Length - (int)Onset;
        Swing main = Swings.MaxBy(each => each.Swing.Energy(left)).Swing;
        return Swings.Sum(each => Math.Pow(each.Swing.Phasor.Magnitude, 2)) > ColouredContrast * record.Quiet
            && main.Decay * left > 1.5 && record.HoldsCyclesOf(main.Turn / Math.Tau * record.RateHz);
    }

    /// <summary>Follows the swings back in time for as long as that makes the record more likely.</summary>
    private static double OnsetOf(Stretch record, SwingSearch search, SwingModel model, List<Swing> swings)
    {
        int start = search.Start, earliest = (int)Math.Max(0, start - (5 / swings.Max(swing => swing.Decay)));
        Swing[] hum = [.. model.Swings.Where(search.IsSteady)];
        double Swinging(int index) => swings.Sum(swing => swing.At(index - start));

        // The score of each sample as the first, from the start backwards.
        double[] scores = new double[start - earliest + 1];
        for (int back = 1; back < scores.Length; back++)
        {
            int index = start - back;
            double heard = record.Samples[index] - model.Baseline(-back) - hum.Sum(tone => tone.At(-back));
            double fitted = Swinging(index);
            scores[back] = scores[back - 1] + (record.Weights[index] * fitted * ((2 * heard) - fitted));
        }

        int best = start - TensorPrimitives.IndexOfMax<double>(scores);
        double plausible = scores[start - best] - (6 * search.Variance(model));
        bool IsPlausible(int index) => index >= earliest && index <= start && scores[start - index] >= plausible;
        if (record.Spikes.Find(spike => IsPlausible(spike.First)) is { } hiding)
        {
            return hiding.First;
        }

        // The ground starts from rest, so where noise leaves a choice, the onset is where the swings cross zero.
        return Enumerable.Range(earliest, scores.Length)
            .Where(index => IsPlausible(index) && Swinging(index - 1) * Swinging(index) <= 0)
            .Select(index => index - (Swinging(index) / (Swinging(index) - Swinging(index - 1))))
            .DefaultIfEmpty(best - 0.5).Select(onset => Math.Max(onset, 0)).MinBy(onset => Math.Abs(onset - best));
    }
}
