using MathNet.Numerics;

namespace SeamWatch.Analysis.Sensors;

/// <summary>The sensor that best fits a measured amplitude curve, in decibels.</summary>
/// <param name="Sensitivity">The flat band's gain, in the curve's own units.</param>
/// <param name="MisfitDb">The RMS of what the fit leaves.</param>
internal sealed record CurveFit(Sensor Sensor, double Sensitivity, double MisfitDb)
{
    public const int FewestPoints = 4;

    private const int FewestForTwoResonances = 8, Starts = 7;
    private const double DbPerNeper = 8.685889638;

    /// <summary>No curve is measured more finely than this, so a fit that is closer still is no better.</summary>
    private const double FinestDb = 0.01;

    /// <summary>
    /// The upper resonance is kept only if it earns its two constants (Schwarz's criterion, with a margin).
    /// </summary>
    public static CurveFit Of(IReadOnlyList<(double Hertz, double Amplitude)> curve)
    {
        double lowest = curve.Min(point => point.Hertz), highest = curve.Max(point => point.Hertz);
        double[] starts = Generate.LinearSpaced(Starts, Math.Log(lowest), Math.Log(highest));
        CurveFit one = starts.Select(start => From(curve, [start, Math.Log(0.5)])).MinBy(fit => fit.MisfitDb)!;
        if (curve.Count < FewestForTwoResonances)
        {
            return one;
        }

        double[] uppers = [.. starts, Math.Log(curve.MaxBy(point => point.Amplitude).Hertz), Math.Log(2 * highest)];
        CurveFit? two = starts.SelectMany(low => uppers.Where(upper => upper > low), (low, upper) =>
                From(curve, [low, Math.Log(0.5), upper, Math.Log(0.2)]))
            .Where(fit => fit.Sensor.Fault is null).MinBy(fit => fit.MisfitDb);
        double evidence =
            2 * (curve.Count - 5) * Math.Log(one.MisfitDb / Math.Max(two?.MisfitDb ?? one.MisfitDb, FinestDb));
        return evidence > (2 * Math.Log(curve.Count)) + 6 ? two! : one;
    }

    /// <param name="start">The logarithms of each resonance's frequency and damping.</param>
    private static CurveFit From(IReadOnlyList<(double Hertz, double Amplitude)> curve, double[] start)
    {
        double logGain = 0;
        void Misfit(double[] logs, double[] residuals)
        {
            Sensor sensor = ToSensor(logs);
            for (int index = 0; index < residuals.Length; index++)
            {
                residuals[index] = Math.Log(curve[index].Amplitude / sensor.Response(curve[index].Hertz).Magnitude);
            }

            logGain = residuals.Average();
            System.Numerics.Tensors.TensorPrimitives.Subtract(residuals, logGain, residuals);
        }

        (double, double)[] bounds =
        [
            .. start.Select((_, at) => at % 2 == 0 ? (Math.Log(2e-3), Math.Log(9e4)) : (Math.Log(1e-4), Math.Log(20))),
        ];
        double[] left = new double[curve.Count];
        double[] best =
            LeastSquares.Minimise(start, bounds, left, Misfit, LeastSquares.ByDifferences(Misfit, left.Length), 1e-7);
        return new CurveFit(
            ToSensor(best), Math.Exp(logGain), DbPerNeper * Math.Sqrt(left.Average(each => each * each)));
    }

    private static Sensor ToSensor(double[] logs) => logs.Length == 2
        ? new Sensor(Math.Exp(logs[0]), Math.Exp(logs[1]))
        : new Sensor(Math.Exp(logs[0]), Math.Exp(logs[1]), Math.Exp(logs[2]), Math.Exp(logs[3]));
}
