using System.Numerics.Tensors;

namespace SeamWatch.Analysis.Multiplets;

/// <summary>How well two records of one channel agree at their best lag.</summary>
/// <param name="Value">The normalised correlation over the shorter event's stretch, from 0 to 1.</param>
/// <param name="Ceiling">What two copies of one waveform would reach under the same noise.</param>
/// <param name="Shift">How much later, in UTC, the waveform comes in the second record.</param>
internal readonly record struct Correlation(double Value, double Ceiling, TimeSpan Shift)
{
    public static Correlation Between(EventRecord first, EventRecord second)
    {
        double rateHz = Math.Min(first.RateHz, second.RateHz);
        EventRecord a = first.AtRate(rateHz), b = second.AtRate(rateHz);
        if (a.To - a.From <= b.To - b.From)
        {
            return OverFirst(a, b);
        }

        Correlation reversed = OverFirst(b, a);
        return reversed with { Shift = -reversed.Shift };
    }

    /// <summary>
    /// The shorter stretch is used: the longer may hold a stray pulse, or coda that noise hides in the other.
    /// </summary>
    private static Correlation OverFirst(EventRecord a, EventRecord b)
    {
        (int from, int to, int lag) = (a.From, a.To, BestLag(a, b));
        (double offset, double product) = Crest(
            Dot(a.Samples, b.Samples, from, to, lag - 1),
            Dot(a.Samples, b.Samples, from, to, lag),
            Dot(a.Samples, b.Samples, from, to, lag + 1));
        (double energyA, double signalShareA) = Energy(a, from, to);
        (double energyB, double signalShareB) = Energy(b, from + lag, to + lag);
        return new Correlation(
            product > 0 ? Math.Min(1, product / Math.Sqrt(energyA * energyB)) : 0,
            Math.Sqrt(signalShareA * signalShareB),
            b.TimeAt(lag + offset) - a.Start);
    }

    /// <summary>
    /// The place and height of the cosine through three values. Near Nyquist a parabola falls well short.
    /// </summary>
    public static (double Offset, double Height) Crest(double before, double at, double after)
    {
        if (at <= 0 || before > at || after > at || Math.Abs(before + after) >= 2 * at)
        {
            return (0, at);
        }

        // Beyond three samples a cycle, the fit would turn noise into height.
        double radiansPerSample = Math.Acos(Math.Max(-0.5, (before + after) / (2 * at)));
        double phase = Math.Atan((after - before) / (2 * at * Math.Sin(radiansPerSample)));
        return (phase / radiansPerSample, at / Math.Cos(phase));
    }

    /// <summary>The sum of a[i]·b[i + lag] for i in a range, as far as both records reach.</summary>
    public static double Dot(float[] a, float[] b, int from, int to, int lag)
    {
        from = Math.Max(from, Math.Max(0, -lag));
        to = Math.Min(to, Math.Min(a.Length, b.Length - lag));
        return to > from ? TensorPrimitives.Dot(a.AsSpan(from..to), b.AsSpan(from + lag, to - from)) : 0;
    }

    /// <summary>The lag of the highest crest within reach of a guess, tried at eight or more steps a period.</summary>
    public static int BestLag(float[] a, float[] b, Range window, double guess, double reach, double periodSamples)
    {
        double At(int lag) => Dot(a, b, window.Start.Value, window.End.Value, lag);
        int step = Math.Max(1, (int)(periodSamples / 8));
        int first = (int)Math.Floor(guess - reach), best = (int)Math.Round(guess);
        double highest = 0, before = At(first - step), at = At(first);
        for (int lag = first; lag < guess + reach + step; lag += step)
        {
            double after = At(lag + step);
            if (at >= before && at >= after && Crest(before, at, after).Height is var height && height > highest)
            {
                (highest, best) = (height, lag);
            }

            (before, at) = (at, after);
        }

        return step == 1 ? best : Enumerable.Range(best - step, (2 * step) + 1).MaxBy(At);
    }

    private static int BestLag(EventRecord shorter, EventRecord longer)
    {
        double period = Math.Min(shorter.PeriodSamples, longer.PeriodSamples);
        (double guess, double reach) = shorter.IsPicked && longer.IsPicked
            ? (longer.Onset - shorter.Onset, 2 * period)
            : (longer.Middle - shorter.Middle, (2 * period) + ((longer.To - longer.From) / 4.0));
        return BestLag(shorter.Samples, longer.Samples, shorter.From..shorter.To, guess, reach, period);
    }

    private static (double Energy, double SignalShare) Energy(EventRecord record, int from, int to)
    {
        double energy = Dot(record.Samples, record.Samples, from, to, 0);
        int count = Math.Min(to, record.Samples.Length) - Math.Max(from, 0);
        return (energy, Math.Clamp(1 - (record.NoisePower * count / energy), 0.01, 1));
    }
}
