using MathNet.Numerics;

namespace SeamWatch.Analysis.Hazard;

/// <summary>
/// Z: the probability that the next period's energy reaches a threshold. Several simple forecasters are weighted by
/// their recent skill: the base rate, moving rates of exceedance, the linear prediction of log energy, and two logistic
/// regressions. It is handed one period at a time, so it cannot see the future. Z is an indicator, not a warning of
/// any one burst.
/// </summary>
public sealed class HazardForecaster
{
    /// <summary>
    /// How sharply weight follows skill. At 1 it would be Bayes' rule, which takes one member to be the truth.
    /// </summary>
    private const double LearningRate = 0.3;

    private const double SkillMemoryPeriods = 300;

    /// <summary>No record of a mine's length supports more certainty.</summary>
    private const double LeastProbability = 1e-4;

    private readonly double _thresholdJoules;
    private readonly MovingMean _baseRate;
    private readonly MovingMean[] _rates;
    private readonly LinearPrediction _linear;
    private readonly Precursors _precursors;
    private readonly OnlineRegression[] _regressions;
    private readonly double[] _losses;
    private readonly double[] _periodsPassed;

    /// <summary>Starts with no past.</summary>
    /// <param name="thresholdJoules">Eg.</param>
    /// <param name="period">The usual length of a period, from which the working day and week are found.</param>
    public HazardForecaster(double thresholdJoules, TimeSpan period)
        : this(thresholdJoules, period, new Slab())
    {
    }

    internal HazardForecaster(double thresholdJoules, TimeSpan period, Slab slab)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(thresholdJoules);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(period.Ticks);
        _thresholdJoules = thresholdJoules;
        _baseRate = new MovingMean(slab, double.PositiveInfinity);
        _rates = [new(slab, 5), new(slab, 20), new(slab, 80)];
        _linear = new LinearPrediction(slab);
        _precursors = new Precursors(slab, period);

        // A cautious one for a mine with few exceedances to learn from, and a bold one.
        double[] prior = _precursors.PriorWeights;
        OnlineRegression Regression(double variance) =>
            new(slab, prior, [0.3, .. prior.Skip(1).Select(_ => variance)], 1e-4);
        _regressions = [Regression(0.03), Regression(0.25)];
        _losses = slab.Take(2 + _rates.Length + _regressions.Length);
        _periodsPassed = slab.Take(1);
    }

    /// <summary>Z for the period after those that have been added.</summary>
    public double Probability
    {
        get
        {
            double least = _losses.Min();
            double[] weights = [.. _losses.Select(loss => Math.Exp(LearningRate * (least - loss)))];
            double[] members = Members(_precursors.Inputs(Next));
            return members.Zip(weights, (member, weight) => member * weight).Sum() / weights.Sum();
        }
    }

    /// <summary>The share of periods so far that reached the threshold, starting from half a period each way.</summary>
    internal double BaseRate => _baseRate.Towards(0.5, 1);

    internal double MovingRate => _rates[1].Towards(BaseRate, 1);

    internal double LinearProbability => _linear.Probability;

    private long Next => (long)_periodsPassed[0];

    /// <summary>Moves on by one period.</summary>
    /// <param name="activity">Null for an outage, from which nothing is learnt.</param>
    public void Add(PeriodActivity? activity)
    {
        if (activity is { } seen)
        {
            Learn(seen);
        }

        _periodsPassed[0]++;
    }

    private void Learn(PeriodActivity activity)
    {
        if (!(activity.EnergyJoules >= 0 && double.IsFinite(activity.EnergyJoules)))
        {
            throw new ArgumentException($"An energy must be a finite number from 0 up, not {activity.EnergyJoules}.");
        }

        double outcome = activity.EnergyJoules >= _thresholdJoules ? 1 : 0;
        double[] inputs = _precursors.Inputs(Next);
        double[] members = Members(inputs);
        for (int member = 0; member < members.Length; member++)
        {
            double loss = -Math.Log(1 - Math.Abs(outcome - members[member]));
            _losses[member] = (_losses[member] * (1 - (1 / SkillMemoryPeriods))) + loss;
        }

        foreach (OnlineRegression regression in _regressions)
        {
            double forecast = Logistic(regression, inputs);
            regression.Learn(inputs, outcome - forecast, forecast * (1 - forecast));
        }

        foreach (MovingMean rate in _rates.Append(_baseRate))
        {
            rate.Add(outcome);
        }

        _linear.Add(activity.EnergyJoules / _thresholdJoules);
        _precursors.Add(Next, activity, _thresholdJoules);
    }

    private double[] Members(double[] inputs)
    {
        double[] members =
        [
            BaseRate, LinearProbability, .. _rates.Select(rate => rate.Towards(BaseRate, 1)),
            .. _regressions.Select(regression => Logistic(regression, inputs)),
        ];
        return Array.ConvertAll(members, member => Math.Clamp(member, LeastProbability, 1 - LeastProbability));
    }

    /// <summary>
    /// The regression corrects the base rate's odds, and is drawn towards even odds by its own doubt (MacKay).
    /// </summary>
    private double Logistic(OnlineRegression regression, double[] inputs)
    {
        (double mean, double variance) = regression.Predict(inputs);
        return SpecialFunctions.Logistic((Precursors.Logit(BaseRate) + mean) / Math.Sqrt(1 + (Math.PI / 8 * variance)));
    }
}
