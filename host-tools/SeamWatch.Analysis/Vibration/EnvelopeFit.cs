using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace SeamWatch.Analysis.Vibration;

/// <summary>Cianciara and Isakow's time domain: a line through the logarithm of the envelope, and f0 from zero crossings.</summary>
internal static class EnvelopeFit
{
    private const int Rounds = 30, PointsPerWindow = 8;

    /// <summary>Fits ln(envelope) = ln A - α(t - t0). Times are in samples.</summary>
    /// <param name="from">Where the decay is fitted from: the onset, or the top of a gradual rise.</param>
    /// <param name="period">About that of the swing. The envelope is the RMS over whole periods, less the noise.</param>
    /// <returns>Null if the envelope does not fall.</returns>
    public static Resonance? Of(double[] samples, double rateHz, double onset, int from, double period, double noisePower)
    {
        int window = (int)Math.Round(period * Math.Ceiling(6 / period)), step = Math.Max(1, window / PointsPerWindow);
        int count = (samples.Length - from - window) / step;
        if (count < PointsPerWindow)
        {
            return null;
        }

        double[] times = [.. Enumerable.Range(0, count).Select(point => from + (point * step) + ((window - 1) / 2.0) - onset)];
        double[] squares = [.. Enumerable.Range(0, count).Select(point =>
            2 * ((TensorPrimitives.SumOfSquares<double>(samples.AsSpan(from + (point * step), window)) / window) - noisePower))];
        (double logSquare, double slope) = LogLine(times, squares, noisePower);
        double decay = -slope / 2, smoothing = Math.Sinh(decay * window) / (decay * window);
        double amplitude = Math.Sqrt(Math.Exp(logSquare) / smoothing);
        return decay * (samples.Length - from) > 0.2 && double.IsNormal(amplitude)
            ? new Resonance(null, decay * rateHz, amplitude)
            : null;
    }

    /// <summary>1/(2 × the mean spacing of zero crossings), while the swing is strong. Null if there are too few.</summary>
    /// <param name="nearHz">Noise far from this frequency, which would add crossings, is filtered out first.</param>
    public static double? CrossingHz(double[] samples, double rateHz, int from, Resonance envelope, double nearHz)
    {
        double widthHz = Math.Max(nearHz / 3, envelope.AlphaPerSecond / 2);
        double[] swing = new RealSpectrum(samples, rateHz).Filtered(hertz => Math.Exp(-Math.Pow((hertz - nearHz) / widthHz, 2) / 2));
        int first = from + (int)(rateHz / widthHz / 4);
        int end = (int)Math.Min(samples.Length, first + (rateHz * Math.Max(1.5 / envelope.AlphaPerSecond, 1.6 / nearHz)));
        double[] crossings =
        [
            .. from index in Enumerable.Range(first + 1, Math.Max(0, end - first - 1))
               where swing[index - 1] < 0 != swing[index] < 0
               select index - (swing[index] / (swing[index] - swing[index - 1])),
        ];
        double[] spacings = [.. crossings.Zip(crossings.Skip(1), (earlier, later) => later - earlier)];
        double usual = spacings.Median();
        double[] regular = [.. spacings.Where(spacing => Math.Abs(spacing - usual) < usual / 2)];
        return regular.Length >= 2 ? rateHz / (2 * regular.Average()) : null;
    }

    /// <summary>
    /// Generalised least squares: each point is weighted by how little the noise disturbs its logarithm. The logarithm
    /// is expanded about the line of the round before, so that a point that noise has put under zero still counts.
    /// </summary>
    private static (double Intercept, double Slope) LogLine(double[] times, double[] squares, double noisePower)
    {
        double top = squares.Max(), energy = squares.Sum() * (times[1] - times[0]);
        (double intercept, double slope) = (Math.Log(top) + (times[0] * top / energy), -top / energy);
        for (int round = 0; round < Rounds && double.IsFinite(intercept + slope); round++)
        {
            (double sum, double byTime, double byTimeSquared, double pull, double pullByTime) = (0, 0, 0, 0, 0);
            for (int point = 0; point < times.Length; point++)
            {
                double time = times[point], fitted = Math.Exp(intercept + (slope * time));
                double trust = fitted / (fitted + noisePower + double.Epsilon), misfit = trust * (squares[point] - fitted);
                (sum, byTime, byTimeSquared) = (sum + (trust * fitted), byTime + (trust * fitted * time), byTimeSquared + (trust * fitted * time * time));
                (pull, pullByTime) = (pull + misfit, pullByTime + (misfit * time));
            }

            double tilt = ((sum * pullByTime) - (byTime * pull)) / ((sum * byTimeSquared) - (byTime * byTime));
            tilt = Math.Clamp(tilt, -Math.Abs(slope), Math.Abs(slope) / 2);
            (intercept, slope) = (intercept + ((pull - (byTime * tilt)) / sum), slope + tilt);
        }

        return (intercept, slope);
    }
}
