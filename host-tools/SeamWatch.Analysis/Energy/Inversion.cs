namespace SeamWatch.Analysis.Energy;

/// <summary>
/// Finds a face's emitted energy E and the seam's absorption γ from its geophones, with no source located.
/// </summary>
public static class Inversion
{
    /// <summary>How many periods a live value looks back over.</summary>
    internal const int MemoryPeriods = 168;

    /// <summary>The doubt of a γ that is not measured: seams range from about 0.01 to 0.05 per metre.</summary>
    private const double UnknownGammaVariance = 0.01 * 0.01;

    /// <summary>The doubt that each period adds to a γ that is carried over.</summary>
    private const double CarryVariance = 0.0005 * 0.0005;

    private const double Highest = InversionOptions.HighestGammaPerMetre;

    /// <summary>Solves a series of equal periods, using both sides of each.</summary>
    /// <param name="periods">
    /// For each period a reading of every geophone, always in one order; null where there is none.
    /// </param>
    /// <param name="options">Null for the defaults.</param>
    public static Emission[] Smooth(IReadOnlyList<IReadOnlyList<Reading?>> periods, InversionOptions? options = null) =>
        Smooth([.. periods.Select((readings, index) => new PeriodFit(index, readings))], options ?? new());

    /// <summary>Gives for each period what was known at its end: no later period has any effect on it.</summary>
    /// <inheritdoc cref="Smooth(IReadOnlyList{IReadOnlyList{Reading}}, InversionOptions)" path="/param"/>
    public static IEnumerable<Emission> Filter(
        IReadOnlyList<IReadOnlyList<Reading?>> periods, InversionOptions? options = null) =>
        Filter(periods.Count, index => new PeriodFit(index, periods[index]), options ?? new InversionOptions());

    /// <param name="fit">Makes a fresh fit of the period with this index.</param>
    internal static IEnumerable<Emission> Filter(int count, Func<int, PeriodFit> fit, InversionOptions options)
    {
        Queue<int> measuring = [];
        for (int now = 0; now < count; now++)
        {
            PeriodFit[] known = [.. measuring.Append(now).Select(fit)];
            if (known[^1].MeasuresGamma)
            {
                measuring.Enqueue(now);
            }

            if (measuring.Count > MemoryPeriods)
            {
                measuring.Dequeue();
            }

            yield return Smooth(known, options)[^1];
        }
    }

    /// <param name="periods">In order of time. They are used up: screening changes them.</param>
    internal static Emission[] Smooth(PeriodFit[] periods, InversionOptions options)
    {
        // The paper's estimator is kept as published, so it is told of a bad geophone but still uses it.
        Screening.Screen(
            periods, options.Scatter, leaveOut: options.Misfit == Misfit.Log, gammaIsSlow: options.Smoothing);
        PeriodFit[] measuring = [.. periods.Where(period => period.MeasuresGamma)];
        foreach (PeriodFit period in measuring.Where(period => period.OwnGamma < -1e-9))
        {
            period.Doubt(EmissionDoubts.NegativeGamma);
        }

        (GammaState[] path, Scatter scatter) = Path(measuring, Scatter.Of(periods, options.Scatter), options);
        var error = new ReadingError(
            scatter.Variance, scatter.Reach, options.Smoothing ? Math.Min(options.WindowPeriods, measuring.Length) : 1);
        var results = new Emission[periods.Length];
        for (int index = 0, next = 0; index < periods.Length; index++)
        {
            PeriodFit period = periods[index];
            GammaState gamma = period.MeasuresGamma ? path[next++] : Borrow(period, measuring, path, next, options);
            results[index] = Conclude(period, gamma, error, options.Misfit);
        }

        return results;
    }

    /// <summary>E alone. The interval allows for the scatter of the readings, and for no error in γ.</summary>
    internal static Emission AtKnownGamma(PeriodFit period, double gammaPerMetre, double expectedScatter)
    {
        period.Doubt(EmissionDoubts.GammaAssumed);
        period.HoldGamma(gammaPerMetre);
        Screening.Screen([period], expectedScatter, leaveOut: false, gammaIsSlow: false);
        var scatter = Scatter.Of([period], expectedScatter);
        var error = new ReadingError(scatter.Variance, scatter.Reach);
        return Conclude(period, new GammaState(gammaPerMetre, 0), error, Misfit.Log);
    }

    private static (GammaState[] Path, Scatter Scatter) Path(
        PeriodFit[] periods, Scatter within, InversionOptions options)
    {
        GammaState Alone(PeriodFit period) => new(period.OwnGamma, within.Variance / period.Spread);

        if (options.Misfit == Misfit.Linear)
        {
            return (LinearMisfit.Path(periods, options.Smoothing ? options.WindowPeriods : 1, within.Variance), within);
        }

        if (!options.Smoothing || periods.Length < 2)
        {
            return (Array.ConvertAll(periods, Alone), within);
        }

        if (Scatter.IsNegligible(periods))
        {
            // With no noise to take out, smoothing could only blur γ.
            (GammaState[] smoothed, Scatter slight) = GammaSmoother.Smooth(periods, within);
            GammaState Kept(GammaState state, PeriodFit period) => period.IsUnsettled
                ? state
                : new GammaState(period.OwnGamma, state.Variance + (Scatter.NegligibleVariance / period.Spread));
            return ([.. smoothed.Zip(periods, Kept)], slight);
        }

        // A period's own γ is noisy, and a model made linear there is biased. The smoothed γ is the better place.
        double lasting = Scatter.LastingVariance(periods);
        foreach ((PeriodFit period, GammaState rough) in periods.Zip(GammaSmoother.Smooth(periods, within).Path))
        {
            period.LineariseAt(Math.Clamp(rough.Gamma, 0, Highest));
        }

        (GammaState[] path, Scatter scatter) = GammaSmoother.Smooth(periods, within);
        GammaState Widened(GammaState state, PeriodFit period) =>
            state with { Variance = state.Variance + (lasting / period.Spread) };
        return ([.. path.Zip(periods, Widened)], scatter);
    }

    /// <summary>γ for a period that cannot measure it: between its neighbours', or held from the only one.</summary>
    private static GammaState Borrow(
        PeriodFit period, PeriodFit[] measuring, GammaState[] path, int next, InversionOptions options)
    {
        if (period.Used.Count > 1 && !period.Doubts.HasFlag(EmissionDoubts.LowerBound))
        {
            period.Doubt(EmissionDoubts.EqualDistances);
        }

        period.Doubt(measuring.Length == 0 ? EmissionDoubts.GammaAssumed : EmissionDoubts.GammaCarried);
        if (measuring.Length == 0)
        {
            return new GammaState(options.AssumedGammaPerMetre, UnknownGammaVariance);
        }

        int before = Math.Max(next - 1, 0);
        int after = options.Smoothing ? Math.Min(next, measuring.Length - 1) : before;
        double since = Math.Abs(period.Step - measuring[before].Step);
        double share = before == after ? 0 : since / (measuring[after].Step - measuring[before].Step);
        return new GammaState(
            double.Lerp(path[before].Gamma, path[after].Gamma, share),
            double.Lerp(path[before].Variance, path[after].Variance, share)
                + Math.Min(UnknownGammaVariance, CarryVariance * since * (1 - share)));
    }

    private static Emission Conclude(PeriodFit period, GammaState state, ReadingError error, Misfit misfit)
    {
        double value = Math.Clamp(state.Gamma, 0, Highest), reach = error.Reach * Math.Sqrt(state.Variance);
        double unshifted = Math.Clamp(state.Gamma - period.DoubtedShift, 0, Highest);
        var gamma = new Estimate(
            value,
            Math.Max(0, Math.Min(value, unshifted) - reach),
            Math.Min(Highest, Math.Max(value, unshifted) + reach));
        bool atBound = value is 0 or Highest && !period.Doubts.HasFlag(EmissionDoubts.GammaAssumed);
        EmissionDoubts doubts = period.Doubts
            | (atBound ? EmissionDoubts.GammaAtBound : 0)
            | (period.Used.Count == 1 ? EmissionDoubts.OneGeophone : 0);
        Estimate? energy = doubts.HasFlag(EmissionDoubts.NoData) ? null
            : doubts.HasFlag(EmissionDoubts.Quiet) ? new Estimate(0, 0, 0)
            : Energy(period, gamma, error, misfit);
        return new Emission(energy, gamma, doubts, period.Used.Count, period.Suspect);
    }

    private static Estimate Energy(PeriodFit period, Estimate gamma, ReadingError error, Misfit misfit)
    {
        period.LineariseAt(gamma.Value);
        (double logEnergy, double range, double share) =
            (period.LogEnergy, period.MeanRangeMetres, 1.0 / period.Used.Count);

        // Where geophones that disagree are all in use, any may be the right one, so the interval reaches to each.
        double dissent = Math.Abs(period.DoubtedShift) * Math.Sqrt(period.Spread);
        if (period.IsUnsettled)
        {
            dissent += period.Used.Max(geophone => Math.Abs(period.Residual(geophone, gamma.Value)));
        }

        if (misfit == Misfit.Linear)
        {
            LinearMisfit.Solution linear = LinearMisfit.At(period, gamma.Value);
            (logEnergy, range, share) = (linear.LogEnergy, linear.RangeMetres, linear.EnergyVariance);
            share += period.MeasuresGamma ? 2 * range * Math.Max(0, linear.Covariance) / error.AveragedPeriods : 0;
        }

        if (period.DoubtedShift != 0)
        {
            // Over so wide an interval the model is not linear, and it is steepest at the low end.
            period.LineariseAt(gamma.Low);
            range = period.MeanRangeMetres;
        }

        double reach = dissent + (error.Reach * Math.Sqrt(error.Variance * share));
        return new Estimate(
            Math.Exp(logEnergy),
            Math.Exp(logEnergy - double.Hypot(reach, range * (gamma.Value - gamma.Low))),
            period.Doubts.HasFlag(EmissionDoubts.LowerBound)
                ? double.PositiveInfinity
                : Math.Exp(logEnergy + double.Hypot(reach, range * (gamma.High - gamma.Value))));
    }

    /// <param name="AveragedPeriods">In the paper's γ, which thereby shares some of each period's own error.</param>
    private readonly record struct ReadingError(double Variance, double Reach, int AveragedPeriods = 1);
}
