using System.Numerics;
using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace SeamWatch.Analysis.Vibration;

/// <summary>The real part of Phasor·exp((-Decay + i·Turn)·n) at sample n. Decay and turn are per sample.</summary>
internal readonly record struct Swing(Complex Phasor, double Decay, double Turn)
{
    public Complex Pole => new(-Decay, Turn);

    public double At(double sample) => From(sample).Phasor.Real;

    /// <summary>The same swing, counted from another sample.</summary>
    public Swing From(double sample) => this with { Phasor = Phasor * Complex.Exp(Pole * sample) };

    /// <summary>The DFT of the whole swing, at a frequency in radians a sample.</summary>
    public Complex Transform(double turn) => ((Phasor / (1 - Complex.Exp(Pole - new Complex(0, turn))))
        + Complex.Conjugate(Phasor / (1 - Complex.Exp(Pole + new Complex(0, turn))))) / 2;

    public double Energy(int samples) => Phasor.Magnitude * Phasor.Magnitude / 2 * Math.Min(samples, 1 / (2 * Decay));
}

/// <summary>Swings on a straight baseline, and what they leave of the samples that they were fitted to.</summary>
internal sealed record SwingModel(IReadOnlyList<Swing> Swings, double Offset, double Slope, double[] Residuals)
{
    public double SumOfSquares { get; } = TensorPrimitives.SumOfSquares<double>(Residuals);

    public double Baseline(double sample) => Offset + (Slope * sample);

    public double Swinging(double sample) => Swings.Sum(swing => swing.At(sample));
}

/// <summary>
/// Fits all of a record's swings together. By Parseval's theorem this is the least-squares fit of their peaks to the
/// complex spectrum. It keeps the phases, without which peaks that overlap do not add, and it can leave samples out.
/// </summary>
/// <param name="weights">One for a sample that counts, and zero for one that does not.</param>
internal sealed class SwingFit(double[] samples, double[] weights)
{
    private const int PerSwing = 4, ForBaseline = 2;

    /// <summary>A swing is followed until it has fallen by this many nepers.</summary>
    private const double Followed = 16;

    private const double FastestDecay = 0.7, Tolerance = 1e-4;

    private readonly List<double[]> _columns = [weights, [.. weights.Select((weight, index) => weight * index)]];

    public int Length => samples.Length;

    public SwingModel Fit(IEnumerable<Swing> start, double offset, double slope)
    {
        double[] first =
            [offset, slope, .. start.SelectMany(
                swing => (double[])[swing.Phasor.Real, swing.Phasor.Imaginary, swing.Decay, swing.Turn])];
        (double, double)[] bounds = [.. first.Select((_, at) => ((at - ForBaseline) % PerSwing) switch
        {
            2 => (0, FastestDecay),
            3 => (1.0 / Length, Math.PI * 0.995),
            _ => (double.NegativeInfinity, double.PositiveInfinity),
        })];

        double[] residuals = new double[Length];
        double[] best = LeastSquares.Minimise(first, bounds, residuals, Misfit, Slopes, Tolerance);
        return new SwingModel([.. SwingsOf(best)], best[0], best[1], residuals);
    }

    /// <summary>
    /// The one swing that would take most from the residuals: the highest peak of their spectrum, at any width.
    /// </summary>
    public Swing Strongest(double[] residuals)
    {
        (double most, Swing strongest) = (-1, default);
        for (double decay = 1.0 / Length; decay < FastestDecay; decay *= 3)
        {
            double[] fade = [.. Enumerable.Range(0, (int)Math.Min(Length, 4 / decay))
                .Select(index => weights[index] * Math.Exp(-decay * index))];
            double norm = Math.Max(TensorPrimitives.SumOfSquares<double>(fade), 0.5);
            TensorPrimitives.Multiply<double>(fade, residuals.AsSpan(0, fade.Length), fade);
            var spectrum = new RealSpectrum(fade, 1);
            double[] power = spectrum.Power();
            int bin = 1 + TensorPrimitives.IndexOfMax<double>(power.AsSpan(1));
            if (power[bin] / norm > most)
            {
                (most, strongest) =
                    (power[bin] / norm, new Swing(2 * spectrum[bin] / norm, decay, Math.Tau * bin * spectrum.StepHz));
            }
        }

        return strongest;
    }

    /// <summary>
    /// For each swing and noise of unit variance: what it alone explains, and the relative error of A or α.
    /// </summary>
    public (double Gain, double Error)[] Weigh(SwingModel model)
    {
        ReadOnlyMemory<double>[] columns = Columns(model.Swings);
        Matrix<double> all = LeastSquares.Covariance(columns);
        Matrix<double> linear = LeastSquares.Covariance(
            [.. columns.Skip(ForBaseline).Where((_, at) => at % PerSwing < 2), .. columns.Take(ForBaseline)]);
        return
        [
            .. model.Swings.Select((swing, index) =>
            {
                int at = ForBaseline + (PerSwing * index);
                var phasor = CreateVector.Dense([swing.Phasor.Real, swing.Phasor.Imaginary]);
                double amplitudeError = Math.Sqrt(phasor * all.SubMatrix(at, 2, at, 2) * phasor) / (phasor * phasor);
                return (
                    phasor * linear.SubMatrix(2 * index, 2, 2 * index, 2).Inverse() * phasor,
                    Math.Max(amplitudeError, Math.Sqrt(all[at + 2, at + 2]) / swing.Decay));
            }),
        ];
    }

    private static IEnumerable<Swing> SwingsOf(double[] parameters) => parameters.Skip(ForBaseline).Chunk(PerSwing)
        .Select(each => new Swing(new Complex(each[0], each[1]), each[2], each[3]));

    private int Reach(Swing swing) => swing.Decay * Length > Followed ? (int)(Followed / swing.Decay) : Length;

    private void Misfit(double[] parameters, double[] residuals)
    {
        for (int index = 0; index < residuals.Length; index++)
        {
            residuals[index] = samples[index] - parameters[0] - (parameters[1] * index);
        }

        foreach (Swing swing in SwingsOf(parameters))
        {
            Complex value = swing.Phasor, step = Complex.Exp(swing.Pole);
            foreach (ref double residual in residuals.AsSpan(0, Reach(swing)))
            {
                residual -= value.Real;
                value *= step;
            }
        }

        TensorPrimitives.Multiply<double>(residuals, weights, residuals);
    }

    private ReadOnlyMemory<double>[] Slopes(double[] parameters) => Columns([.. SwingsOf(parameters)]);

    private ReadOnlyMemory<double>[] Columns(IReadOnlyList<Swing> swings)
    {
        while (_columns.Count < ForBaseline + (PerSwing * swings.Count))
        {
            _columns.Add(new double[Length]);
        }

        List<ReadOnlyMemory<double>> columns = [_columns[0], _columns[1]];
        foreach (Swing swing in swings)
        {
            (int at, int reach) = (columns.Count, Reach(swing));
            (double[] byReal, double[] byImaginary, double[] byDecay, double[] byTurn) =
                (_columns[at], _columns[at + 1], _columns[at + 2], _columns[at + 3]);
            Complex unit = 1, step = Complex.Exp(swing.Pole);
            for (int index = 0; index < reach; index++, unit *= step)
            {
                Complex counted = unit * weights[index], moved = counted * swing.Phasor * -index;
                (byReal[index], byImaginary[index]) = (counted.Real, -counted.Imaginary);
                (byDecay[index], byTurn[index]) = (moved.Real, moved.Imaginary);
            }

            columns.AddRange(
                _columns.GetRange(at, PerSwing).Select(column => (ReadOnlyMemory<double>)column.AsMemory(0, reach)));
        }

        return [.. columns];
    }
}
