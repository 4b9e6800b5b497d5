using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using MathNet.Numerics.Statistics;

namespace SeamWatch.Analysis.Vibration;

/// <summary>
/// Cianciara and Isakow's time domain: a line through the logarithm of the envelope, and f0 from zero crossings.
/// </summary>
internal static class EnvelopeFit
{
    private const int Rounds = 30, PointsPerPeriod = 6, FewestPoints = 8;

    /// <summary>Fits ln(envelope) = ln A - α(t - t0), the envelope being the modulus of the analytic signal.</summary>
    /// <param name="onset">t0, in samples.</param>
    /// <param name="period">About that of the swing, in samples. It sets the smoothing.</param>
    /// <param name="noisePower">The noise's mean square, which is taken off the envelope.</param>
    /// <returns>Null if the envelope does not fall.</returns>
    public static Resonance? Of(Complex[] analytic, double rateHz, double onset, double period, double noisePower)
    {
        int from = (int)Math.Ceiling(onset), block = Math.Max(1, (int)(period / PointsPerPeriod));
        int count = (analytic.Length - from) / block;
        if (count < FewestPoints)
        {
            return null;
        }

        double MeanSquare(int point) =>
            TensorPrimitives.SumOfSquares<double>(
                MemoryMarshal.Cast<Complex, double>(analytic.AsSpan(from + (point * block), block))) / block;
        double[] times =
            [.. Enumerable.Range(0, count).Select(point => from + (point * block) + ((block - 1) / 2.0) - onset)];
        double[] squares = [.. Enumerable.Range(0, count).Select(point => MeanSquare(point) - (2 * noisePower))];
        (double logSquare, double slope) = LogLine(times, squares, noisePower);
        (double amplitude, double decay) = (Math.Exp(logSquare / 2), -slope / 2);
        return decay * (analytic.Length - from) > 0.2 && double.IsNormal(amplitude)
            ? new Resonance(null, decay * rateHz, amplitude)
            : null;
    }

    /// <summary>
    /// 1/(2 × the mean spacing of zero crossings), while the swing is strong. Null if there are too few.
    /// </summary>
    /// <param name="nearHz">Noise far from this frequency, which would add crossings, is filtered out first.</param>
    public static double? CrossingHz(Complex[] analytic, double rateHz, int from, Resonance envelope, double nearHz)
    {
        double[] samples = Array.ConvertAll(analytic, value => value.Real);
        double widthHz = Math.Max(nearHz / 3, envelope.AlphaPerSecond / 2);
        double[] swing =
            new RealSpectrum(samples, rateHz).Filtered(hertz => Math.Exp(-Math.Pow((hertz - nearHz) / widthHz, 2) / 2));
        int first = from + (int)(rateHz / widthHz / 4);
        int end =
            (int)Math.Min(samples.Length, first + (rateHz * Math.Max(1.5 / envelope.AlphaPerSecond, 1.6 / nearHz)));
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
                double trust = fitted / (fitted + noisePower + double.Epsilon), misfit =
                    trust * (squares[point] - fitted);
                (sum, byTime, byTimeSquared) = (sum + (trust * fitted), byTime + (trust * fitted * time),
                    byTimeSquared + (trust * fitted * time * time));
                (pull, pullByTime) = (pull + misfit, pullByTime + (misfit * time));
            }

            double tilt = ((sum * pullByTime) - (byTime * pull)) / ((sum * byTimeSquared) - (byTime * byTime));
            tilt = Math.Clamp(tilt, -Math.Abs(slope), Math.Abs(slope) / 2);
            (intercept, slope) = (intercept + ((pull - (byTime * tilt)) / sum), slope + tilt);
        }

        return (intercept, slope);
    }
}
