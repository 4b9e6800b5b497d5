using MathNet.Numerics.RootFinding;

namespace SeamWatch.Analysis.Energy;

/// <summary>
/// The paper's estimator: least squares on the readings themselves (eq. 3.2), then a low-pass filter on γ.
/// </summary>
internal static class LinearMisfit
{
    private const int ScanSteps = 20;

    /// <summary>γ in each period, as the moving average of what the periods give alone.</summary>
    /// <param name="periods">Those that measure γ, in order of time.</param>
    public static GammaState[] Path(PeriodFit[] periods, int windowPeriods, double readingVariance)
    {
        var sums = new GammaState[periods.Length + 1];
        for (int index = 0; index < periods.Length; index++)
        {
            double gamma = BestGamma(periods[index]);
            sums[index + 1] = new GammaState(
                sums[index].Gamma + gamma,
                sums[index].Variance + (readingVariance * At(periods[index], gamma).GammaVariance));
        }

        return [.. periods.Select((_, index) =>
        {
            int first = Math.Max(0, index - (windowPeriods / 2));
            int end = Math.Min(periods.Length, index + ((windowPeriods + 1) / 2));
            double count = end - first;
            return new GammaState(
                Math.Round((sums[end].Gamma - sums[first].Gamma) / count, 11),
                (sums[end].Variance - sums[first].Variance) / (count * count));
        })];
    }

    /// <summary>The best E at a given γ, and how log-normal scatter of unit variance passes into both.</summary>
    public static Solution At(PeriodFit period, double gamma)
    {
        // Readings and gains are taken relative to the first geophone's, so that no unit under- or overflows.
        period.LineariseAt(gamma);
        int first = period.Used[0];
        double firstValue = period.ReadingOf(first).Value, firstResidual = period.Residual(first, gamma);
        Span<double> weights = stackalloc double[period.Used.Count];
        double gains = 0, cross = 0, gainLever = 0, crossLever = 0;
        for (int index = 0; index < weights.Length; index++)
        {
            int geophone = period.Used[index];
            double reading = period.ReadingOf(geophone).Value / firstValue;
            double gain = reading * Math.Exp(firstResidual - period.Residual(geophone, gamma));
            gains += weights[index] = gain * gain;
            cross += gain * reading;
            gainLever += gain * gain * period.Lever(geophone);
            crossLever += gain * reading * period.Lever(geophone);
        }

        double centre = gainLever / gains, spread = 0, spreadOfWeights = 0, energyVariance = 0, covariance = 0;
        for (int index = 0; index < weights.Length; index++)
        {
            double weight = weights[index] / gains, lever = period.Lever(period.Used[index]) - centre;
            spread += weight * lever * lever;
            spreadOfWeights += weight * weight * lever * lever;
            energyVariance += weight * weight;
            covariance -= weight * weight * lever;
        }

        return new Solution(
            period.LogEnergy + firstResidual + Math.Log(cross / gains), period.MeanRangeMetres + centre,
            energyVariance, spreadOfWeights / (spread * spread), spread > 0 ? covariance / spread : 0,
            cross * cross / gains, centre - (crossLever / cross));
    }

    /// <summary>This misfit can have several minima, so the whole range is scanned before one is refined.</summary>
    private static double BestGamma(PeriodFit period)
    {
        const double Step = InversionOptions.HighestGammaPerMetre / ScanSteps;
        List<double> candidates = [0, InversionOptions.HighestGammaPerMetre];
        double before = At(period, 0).Slope;
        for (int step = 1; step <= ScanSteps; step++)
        {
            double after = At(period, step * Step).Slope;
            if (before > 0 && after <= 0 && Brent.TryFindRoot(
                gamma => At(period, gamma).Slope, (step - 1) * Step, step * Step, 1e-10, 100, out double root))
            {
                candidates.Add(root);
            }

            before = after;
        }

        return candidates.MaxBy(gamma => At(period, gamma).Explained);
    }

    /// <param name="EnergyVariance">Of ln E, were γ known.</param>
    /// <param name="Covariance">Of that ln E and the period's own γ.</param>
    /// <param name="Explained">The sum of squared readings less the misfit, in arbitrary units.</param>
    /// <param name="Slope">Positive where a larger γ fits better.</param>
    internal readonly record struct Solution(
        double LogEnergy, double RangeMetres, double EnergyVariance, double GammaVariance, double Covariance,
        double Explained, double Slope);
}
