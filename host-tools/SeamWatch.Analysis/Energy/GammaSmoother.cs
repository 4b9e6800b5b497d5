namespace SeamWatch.Analysis.Energy;

/// <summary>An estimate of γ and its variance.</summary>
internal readonly record struct GammaState(double Gamma, double Variance);

/// <summary>
/// Treats γ as a hidden state and smooths it with Kalman's recursions. Nobody knows how fast a seam changes, so a bank
/// of models is run, from steady to restless and with or without a trend, and averaged by their likelihoods. The
/// interval thereby includes the doubt about the smoothing itself. All variances are in units of the readings' own,
/// which is integrated out.
/// </summary>
internal static class GammaSmoother
{
    /// <summary>The share of a trend that is left after one period.</summary>
    private const double TrendKept = 0.97;

    private const double NegligibleWeight = 1e-3;

    /// <summary>So large that γ starts afresh.</summary>
    private const double JumpVariance = 1;

    /// <summary>A step of about 0.01 per metre, with 30% scatter.</summary>
    private const double StepVariance = 1e-3;

    // Drifts are per √period and per unit of scatter: with 30% scatter, the walks span 1e-4 to 0.1 per metre.
    // A trend has the narrower interval, and a walk is easily taken for one, so it must earn its place.
    private static readonly Drift[] Bank =
    [
        new Drift(0, 0, Prior: 10),
        .. new[] { 4e-4, 8e-4, 1.4e-3, 2.5e-3, 5e-3, 1.2e-2, 4e-2, 0.3 }.Select(
            walk => new Drift(walk * walk, 0, Prior: 1)),
        .. new[] { 2.5e-5, 6e-5, 1.5e-4, 4e-4, 1e-3 }.Select(trend => new Drift(0, trend * trend, Prior: 0.3)),
    ];

    /// <param name="periods">Those that measure γ, in order of time. There is at least one.</param>
    /// <param name="within">The scatter that the periods show taken singly.</param>
    /// <returns>γ in each period, and the scatter once the changes between periods are counted too.</returns>
    public static (GammaState[] Path, Scatter Scatter) Smooth(PeriodFit[] periods, Scatter within)
    {
        Observation[] series = [.. periods.Select((period, index) => Observe(period, periods[Math.Max(0, index - 1)]))];
        var steps = new Step[series.Length];
        Drift[] bank = [.. Bank, .. StepModels(series)];
        (Scatter Scatter, double LogWeight)[] fits = [.. bank.Select(drift => Filter(series, drift, within, steps))];
        double best = fits.Max(fit => fit.LogWeight);

        var moments = new (double First, double Second)[series.Length];
        double total = 0, squares = 0;
        for (int model = 0; model < bank.Length; model++)
        {
            double weight = Math.Exp(fits[model].LogWeight - best);
            if (weight > NegligibleWeight)
            {
                Filter(series, bank[model], within, steps);
                AddSmoothed(series, steps, weight, fits[model].Scatter.Variance, moments);
                total += weight;
                squares += weight * fits[model].Scatter.Squares;
            }
        }

        return (
            [.. moments.Select(sum =>
                new GammaState(sum.First / total, Math.Max(0, (sum.Second / total) - Math.Pow(sum.First / total, 2))))],
            fits[0].Scatter with { Squares = squares / total });
    }

    /// <summary>
    /// A seam that is all but steady save for one step, as at a fault. The step is put where it explains most, and the
    /// prior is shared among all the places that were tried.
    /// </summary>
    private static IEnumerable<Drift> StepModels(Observation[] series)
    {
        double total = series.Sum(seen => 1 / seen.Variance);
        double mean = series.Sum(seen => seen.Gamma / seen.Variance) / total;
        (double weight, double excess, double most, int place) = (0, 0, 0, 0);
        for (int index = 1; index < series.Length; index++)
        {
            weight += 1 / series[index - 1].Variance;
            excess += (series[index - 1].Gamma - mean) / series[index - 1].Variance;
            double explained = excess * excess / (weight * (total - weight));
            (most, place) = explained > most ? (explained, index) : (most, place);
        }

        return Bank.Take(3).Select(drift => drift with { Prior = 1.0 / series.Length, StepAt = place });
    }

    private static Observation Observe(PeriodFit period, PeriodFit previous)
    {
        double gap = period.Step - previous.Step;
        double kept = Math.Pow(TrendKept, gap);

        // A period that is at odds with its neighbours, with nobody to blame, has little say.
        double doubt = period.IsUnsettled && period.Freedom == 0 ? 25 : 1;
        return new Observation(period.OwnGamma, doubt / period.Spread, gap, kept, (1 - kept) / (1 - TrendKept),
            period.FollowsJump ? JumpVariance : 0);
    }

    private static (Scatter, double LogWeight) Filter(Observation[] series, Drift drift, Scatter within, Step[] steps)
    {
        // Nothing is assumed of γ itself: the first period sets it.
        double steadyTrend = drift.Trend / (1 - (TrendKept * TrendKept));
        (double level, double trend) = (series[0].Gamma, 0);
        (double pp, double pt, double tt) = (series[0].Variance, 0, steadyTrend);
        steps[0] = new Step(level, pp, pt, 0, 0, 0, 0);
        double squares = within.Squares, logDeterminant = 0;
        for (int index = 1; index < series.Length; index++)
        {
            Observation seen = series[index];
            (double carry, double kept) = (seen.TrendCarry, seen.TrendKept);
            (level, trend) = (level + (carry * trend), kept * trend);
            pp += seen.Jump + (carry * ((2 * pt) + (carry * tt))) + (drift.Walk * seen.Gap)
                + (drift.Trend * seen.Gap * carry * carry / 3);
            pp += index == drift.StepAt ? StepVariance : 0;
            pt = (kept * (pt + (carry * tt))) + (drift.Trend * carry * carry / 2);
            tt = (kept * kept * tt) + (steadyTrend * (1 - (kept * kept)));

            double surprise = seen.Gamma - level, precision = 1 / (pp + seen.Variance);
            (double levelGain, double trendGain) = (pp * precision, pt * precision);
            (level, trend) = (level + (levelGain * surprise), trend + (trendGain * surprise));
            (pp, pt, tt) = (pp * (1 - levelGain), pt * (1 - levelGain), tt - (pt * trendGain));
            steps[index] = new Step(level, pp, pt, levelGain, trendGain, surprise, precision);
            squares += surprise * surprise * precision;
            logDeterminant -= Math.Log(precision);
        }

        var scatter = new Scatter(squares, within.Freedom + series.Length - 1);
        return (scatter, Math.Log(drift.Prior) - (0.5 * (logDeterminant + (scatter.Freedom * Math.Log(squares)))));
    }

    /// <summary>
    /// The backward pass of Bryson and Frazier, which needs no inverse and so allows a model with no trend.
    /// </summary>
    private static void AddSmoothed(
        Observation[] series, Step[] steps, double weight, double scale, (double First, double Second)[] moments)
    {
        // The pull of later periods on level and trend, and its information matrix.
        double pullP = 0, pullT = 0, nPP = 0, nPT = 0, nTT = 0;
        for (int index = series.Length - 1; index >= 0; index--)
        {
            Step step = steps[index];
            double gamma = step.Level + (step.PP * pullP) + (step.PT * pullT);
            double variance =
                step.PP - (step.PP * step.PP * nPP) - (2 * step.PP * step.PT * nPT) - (step.PT * step.PT * nTT);
            moments[index].First += weight * gamma;
            moments[index].Second += weight * ((gamma * gamma) + (scale * variance));

            (double a, double b) = (1 - step.LevelGain, -step.TrendGain);
            pullP = (step.Surprise * step.Precision) + (a * pullP) + (b * pullT);
            (nPP, nPT) = (step.Precision + (a * a * nPP) + (2 * a * b * nPT) + (b * b * nTT), (a * nPT) + (b * nTT));

            (double carry, double kept) = (series[index].TrendCarry, series[index].TrendKept);
            pullT = (carry * pullP) + (kept * pullT);
            (nPT, nTT) = ((carry * nPP) + (kept * nPT),
                (carry * carry * nPP) + (2 * carry * kept * nPT) + (kept * kept * nTT));
        }
    }

    /// <summary>
    /// The variances that one period adds to γ and to its trend, and the model's weight before any data.
    /// </summary>
    private readonly record struct Drift(double Walk, double Trend, double Prior, int StepAt = 0);

    private readonly record struct Observation(
        double Gamma, double Variance, double Gap, double TrendKept, double TrendCarry, double Jump);

    /// <summary>
    /// The filtered level, its variance PP and its covariance PT with the trend, and the update that gave them.
    /// </summary>
    private readonly record struct Step(
        double Level, double PP, double PT, double LevelGain, double TrendGain, double Surprise, double Precision);
}
