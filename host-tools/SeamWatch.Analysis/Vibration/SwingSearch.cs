using System.Numerics;
using System.Numerics.Tensors;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace SeamWatch.Analysis.Vibration;

/// <summary>
/// Decides how many swings a record holds from a sample on: adds them while they help, then drops the doubtful.
/// </summary>
/// <param name="quiet">The mean square of the record's quieter part.</param>
internal sealed class SwingSearch(double[] samples, double[] weights, int start, double quiet)
{
    /// <summary>The share of their own energy that swings may leave unexplained.</summary>
    public const double MostUnexplained = 0.04;

    private const int MostSwings = 6;

    /// <summary>In units of the noise's variance. The best of all swings takes some 20 from pure noise.</summary>
    private const double WorthTrying = 25, Significant = 60;

    /// <summary>A swing with less than this share of the energy is of no account, however clean the record.</summary>
    private const double LeastShare = 2e-4;

    private readonly SwingFit _fit = new(samples[start..], weights[start..]);

    public int Start => start;

    public SwingModel Find()
    {
        SwingModel model = _fit.Fit([], 0, 0);
        double total = model.SumOfSquares, least = LeastShare * total;
        while (model.Swings.Count < Math.Min(MostSwings, _fit.Length / 12) && model.SumOfSquares > least)
        {
            SwingModel more = _fit.Fit([.. model.Swings, _fit.Strongest(model.Residuals)], model.Offset, model.Slope);
            if (model.SumOfSquares - more.SumOfSquares < Math.Max(least, WorthTrying * Variance(more)))
            {
                break;
            }

            model = more;
        }

        // With so much left over, no choice among these swings would be believed.
        if (Unexplained(model) > MostUnexplained * total)
        {
            return model with { Swings = [] };
        }

        while (Fewer(model, least) is { } fewer)
        {
            model = fewer;
        }

        return model;
    }

    /// <summary>The relative standard error of each swing's A or α, whichever is larger.</summary>
    public double[] Errors(SwingModel model) =>
        [.. _fit.Weigh(model).Zip(model.Swings, (weight, swing) => weight.Error * Math.Sqrt(NoiseAt(swing, model)))];

    /// <summary>The energy that the model leaves over and above steady noise.</summary>
    public double Unexplained(SwingModel model)
    {
        double[] blocks = Background.BlockMeans(Background.Squares(model.Residuals));
        double noise = Math.Min(blocks.Median(), 2 * quiet);
        return blocks.Average(block => block > 3 * noise ? block - noise : 0) * _fit.Length;
    }

    /// <summary>Neighbouring residuals are as good as independent, so nothing with any shape is left.</summary>
    public static bool LeavesWhiteNoise(SwingModel model) =>
        TensorPrimitives.Dot<double>(
            model.Residuals.AsSpan(1), model.Residuals.AsSpan(..^1)) < 0.3 * model.SumOfSquares;

    public double Variance(SwingModel model) => model.SumOfSquares / _fit.Length;

    /// <summary>
    /// A swing must stand clear of the noise at its own frequency, and explain more than all of them leave unexplained:
    /// a few swings can be bent to fit part of anything.
    /// </summary>
    /// <returns>The model less one swing that fails, or null if none does.</returns>
    private SwingModel? Fewer(SwingModel model, double least)
    {
        double floor = Math.Max(least, 2 * Unexplained(model));
        foreach ((Swing swing, _) in model.Swings.Zip(_fit.Weigh(model)).OrderBy(each => each.Second.Gain))
        {
            SwingModel without = _fit.Fit(model.Swings.Where(other => other != swing), model.Offset, model.Slope);
            double gain = without.SumOfSquares - model.SumOfSquares;
            if (gain < floor || (!IsSteady(swing) && gain < Significant * NoiseAt(swing, model)))
            {
                return without;
            }
        }

        return null;
    }

    /// <summary>Mains hum or a pump: it has to be fitted, and is no part of the vibration.</summary>
    public bool IsSteady(Swing swing) => swing.Decay * _fit.Length < 0.3;

    /// <summary>
    /// The variance of white noise that would disturb a swing as much as this record's does: the usual output of a
    /// filter matched to the swing, over the lead-in and the residuals.
    /// </summary>
    private double NoiseAt(Swing swing, SwingModel model)
    {
        double decay = Math.Max(swing.Decay, 4.0 / samples.Length);
        Complex step = Complex.Exp(new Complex(-decay, swing.Turn)), output = 0;
        double[] powers = new double[samples.Length];
        for (int index = 0; index < powers.Length; index++)
        {
            output =
                (output * step) + (index < start ? samples[index] * weights[index] : model.Residuals[index - start]);
            powers[index] = output.MagnitudeSquared();
        }

        double level = ArrayStatistics.MedianInplace(powers) / Math.Log(2) * (1 - Math.Exp(-2 * decay));
        return Math.Max(level, Math.Min(Variance(model), 2 * quiet));
    }
}
