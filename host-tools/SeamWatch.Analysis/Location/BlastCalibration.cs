using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace SeamWatch.Analysis.Location;

/// <summary>A blast at a surveyed place.</summary>
/// <param name="FiredSeconds">On its arrivals' scale; null if the firing was not timed.</param>
internal sealed record Blast(
    Point3 Position, double? FiredSeconds, IReadOnlyList<(string Station, Arrival Arrival)> Picks);

/// <param name="Factor">What the model's speeds of this phase should be multiplied by.</param>
/// <param name="FactorError">One standard deviation, from the scatter before station corrections.</param>
/// <param name="DelaySeconds">Each station's correction: observed less computed.</param>
internal sealed record PhaseCalibration(
    double Factor, double FactorError, IReadOnlyDictionary<string, double> DelaySeconds, double RmsBeforeSeconds,
    double RmsSeconds);

/// <summary>
/// Velocities and station corrections from blasts: time = firing + model time / factor + the station's delay. Blasts
/// at one place cannot tell a slow rock from late far stations, so the delays are kept as small as the times allow.
/// </summary>
internal sealed class BlastCalibration
{
    /// <summary>A delay is expected to be some five times a pick's error.</summary>
    private const double DelayDamping = 0.04;

    private const double WorstRelativeError = 0.2;

    private readonly List<Equation> _equations;
    private readonly OrderedDictionary<object, int> _columns = [];

    private BlastCalibration(IReadOnlyList<Blast> blasts, VelocityModel model) => _equations =
    [
        .. from numbered in blasts.Index()
           from pick in numbered.Item.Picks
           let arrival = pick.Arrival
           select new Equation(
               pick.Station, arrival.Phase, arrival.TimeSeconds - (numbered.Item.FiredSeconds ?? 0),
               model.TravelSeconds(numbered.Item.Position, arrival.Station, arrival.Phase), Column(arrival.Phase),
               Column((pick.Station, arrival.Phase)),
               numbered.Item.FiredSeconds is null ? Column(numbered.Index) : null),
    ];

    /// <param name="model">A first guess, with a speed for each phase that the picks have. Only its shape
    /// matters.</param>
    /// <returns>A result for each phase whose speed the blasts can tell.</returns>
    public static Dictionary<Phase, PhaseCalibration> Fit(IReadOnlyList<Blast> blasts, VelocityModel model)
    {
        var calibration = new BlastCalibration(blasts, model);
        if (calibration._equations.Count == 0)
        {
            return [];
        }

        double[] weights = [.. calibration._equations.Select(_ => 1.0)];
        (Vector<double> unknowns, Matrix<double> normal) = calibration.Solve(weights);
        for (int round = 0; round < 10; round++)
        {
            // Judged before the delays, which would take up a bad pick whole where a station has only one.
            double[] misses = [.. calibration._equations.Select(each => each.Miss(unknowns))];
            double scale = Math.Max(1e-4, 4 * misses.Select(Math.Abs).Median());
            weights = [.. misses.Select(miss => 1 / (1 + Math.Pow(miss / scale, 4)))];
            (unknowns, normal) = calibration.Solve(weights);
        }

        return Enum.GetValues<Phase>()
            .Select(phase => (phase, Result: calibration.Summarise(phase, unknowns, normal, weights)))
            .Where(each => each.Result is not null)
            .ToDictionary(each => each.phase, each => each.Result!);
    }

    private int Column(object unknown) =>
        _columns.TryAdd(unknown, _columns.Count) ? _columns.Count - 1 : _columns[unknown];

    private (Vector<double> Unknowns, Matrix<double> Normal) Solve(double[] weights)
    {
        Matrix<double> normal = Matrix<double>.Build.DenseOfDiagonalArray(
            [.. _columns.Keys.Select(unknown => unknown is (string, Phase) ? DelayDamping : 1e-12)]);
        Vector<double> right = Vector<double>.Build.Dense(_columns.Count);
        foreach ((Equation equation, double weight) in _equations.Zip(weights))
        {
            foreach ((int row, double a) in equation.Terms())
            {
                right[row] += weight * a * equation.Seconds;
                foreach ((int column, double b) in equation.Terms())
                {
                    normal[row, column] += weight * a * b;
                }
            }
        }

        return (normal.Solve(right), normal);
    }

    private PhaseCalibration? Summarise(Phase phase, Vector<double> unknowns, Matrix<double> normal, double[] weights)
    {
        Equation[] own = [.. _equations.Where(each => each.Phase == phase)];
        int freedom = _equations.Count - _columns.Keys.Count(unknown => unknown is not (string, Phase));
        if (own.Length == 0 || freedom < 1)
        {
            return null;
        }

        int column = _columns[phase];
        double slowness = unknowns[column];
        Vector<double> unit = Vector<double>.Build.Dense(_columns.Count, row => row == column ? 1 : 0);
        double leverage = normal.Solve(unit)[column];
        double scatter =
            _equations.Zip(weights, (each, weight) => weight * Math.Pow(each.Miss(unknowns), 2)).Sum() / freedom;
        double relativeError = Math.Sqrt(Math.Max(scatter, 1e-8) * leverage / (1 + (1 / DelayDamping))) / slowness;
        if (!(slowness > 0 && relativeError < WorstRelativeError))
        {
            return null;
        }

        Dictionary<string, double> delays = own.GroupBy(each => each.Station)
            .ToDictionary(station => station.Key, station => station.Select(each => each.Miss(unknowns)).Median());
        return new PhaseCalibration(
            1 / slowness, relativeError / slowness, delays,
            own.Select(each => each.Miss(unknowns)).RootMeanSquare(),
            own.Select(each => each.Miss(unknowns) - delays[each.Station]).RootMeanSquare());
    }

    private sealed record Equation(
        string Station, Phase Phase, double Seconds, double ModelSeconds, int SlownessColumn, int DelayColumn,
        int? FiringColumn)
    {
        public (int Column, double Coefficient)[] Terms() => FiringColumn is int firing
            ? [(SlownessColumn, ModelSeconds), (DelayColumn, 1), (firing, 1)]
            : [(SlownessColumn, ModelSeconds), (DelayColumn, 1)];

        /// <summary>The residual with no station correction.</summary>
        public double Miss(Vector<double> unknowns) =>
            Seconds - (unknowns[SlownessColumn] * ModelSeconds) - (FiringColumn is int firing ? unknowns[firing] : 0);
    }
}
