using MathNet.Numerics.LinearAlgebra;

namespace SeamWatch.Analysis.Energy;

/// <summary>A stretch of the face with its energy in a mean period, or a zone ahead of the face with its γ.</summary>
/// <param name="Resolution">
/// The share of the prior variance that the readings remove: 0 is unseen, 1 fully resolved.
/// </param>
internal sealed record TomographyCell(double FromMetres, double ToMetres, Estimate Estimate, double Resolution);

/// <param name="Suspects">The geophones that fit only with a far larger error of gain than was allowed.</param>
internal sealed record Tomogram(TomographyCell[] Segments, TomographyCell[] Zones, int Periods, int[] Suspects);

/// <summary>
/// Attenuation tomography: E along the face and γ in bands ahead of it. The pattern is taken to hold through the
/// periods given, while each period's total is free. The problem is ill-posed, so it is solved as a Bayesian one, and
/// what the geophones cannot see comes back with a wide interval and a low resolution.
/// </summary>
internal sealed class Tomography
{
    public const double UsualGainError = 0.1;

    // Prior standard deviations: a segment may emit e times more or less than the rest, and a zone is any usual seam.
    private const double LogShareDeviation = 1;
    private const double GammaDeviation = 0.015;

    private readonly int _segments;
    private readonly double[] _edgesMetres;
    private readonly double _faceLengthMetres;
    private readonly Path[][] _periods;

    // The unknowns are the segments' log energies, the zones' γ and the geophones' log gains, in that order. They are
    // held in prior standard deviations from the prior means, so the prior is the identity.
    private readonly double[] _means, _deviations;

    private Tomography(IReadOnlyList<Survey> surveys, PeriodFit[] fits, int segments, double[] zoneEdgesMetres,
        double gainError)
    {
        (_segments, _edgesMetres) = (segments, zoneEdgesMetres);
        _faceLengthMetres = surveys.Average(survey => survey.Face.LengthMetres);
        Dictionary<(Face, Geophone), Response[]> known = [];
        Path PathOf(Survey survey, int index)
        {
            (Face face, Geophone place) = (survey.Face, survey.Places[index]!);
            if (!known.TryGetValue((face, place), out Response[]? responses))
            {
                double length = face.LengthMetres / segments;
                known[(face, place)] = responses =
                    [.. Enumerable.Range(0, segments)
                        .Select(segment => Response.ToStretch(face, place, segment * length, (segment + 1) * length))];
            }

            return new Path(index, Math.Log(survey.Readings[index]!.Value), responses, ZoneShares(place.AheadMetres));
        }

        _periods = [.. surveys.Zip(fits, (survey, fit) => fit.Used.Select(index => PathOf(survey, index)).ToArray())];
        double uniformGamma = Math.Clamp(
            fits.Sum(fit => fit.OwnGamma * fit.Spread) / fits.Sum(fit => fit.Spread), 0,
            InversionOptions.HighestGammaPerMetre);
        double[] Unknowns(double segment, double zone, double gain) =>
            [.. Enumerable.Repeat(segment, segments), .. Enumerable.Repeat(zone, Zones),
                .. Enumerable.Repeat(gain, fits[0].GeophoneCount)];
        (_means, _deviations) = (Unknowns(0, uniformGamma, 0), Unknowns(LogShareDeviation, GammaDeviation, gainError));
    }

    private int Zones => _edgesMetres.Length - 1;

    /// <param name="zoneEdgesMetres">Rising, from 0. The last zone reaches on to any geophone beyond it.</param>
    /// <param name="gainError">The standard deviation of a geophone's lasting error in log energy.</param>
    /// <returns>Null if no period has readings at two distances.</returns>
    public static Tomogram? Solve(
        IReadOnlyList<Survey> surveys, int segments, double[] zoneEdgesMetres, double gainError, double scatter)
    {
        (Survey Survey, PeriodFit Fit)[] usable =
            [.. surveys.Select(survey => (Survey: survey, Fit: survey.Fit(0))).Where(each => each.Fit.MeasuresGamma)];
        return usable.Length == 0
            ? null
            : new Tomography([.. usable.Select(each => each.Survey)], [.. usable.Select(each => each.Fit)], segments,
                zoneEdgesMetres, gainError)
                .Solve(scatter);
    }

    /// <summary>Gauss-Newton, with the step halved until it helps.</summary>
    private Tomogram Solve(double expectedScatter)
    {
        Vector<double> model = Vector<double>.Build.Dense(_means.Length);
        Normal fit = Linearise(model);
        double freedom = _periods.Sum(paths => paths.Length - 1);
        double Variance() =>
            (fit.Squares + (expectedScatter * expectedScatter * model.Count)) / (freedom + model.Count);
        Matrix<double> Precision() => (fit.Curvature / Variance()) + Matrix<double>.Build.DenseIdentity(model.Count);
        for (int pass = 0; pass < 60; pass++)
        {
            double variance = Variance();
            Vector<double> step = Precision().Cholesky().Solve((fit.Gradient / variance) - model);
            double Cost(Normal at, Vector<double> unknowns) => (at.Squares / variance) + unknowns.DotProduct(unknowns);
            Normal next = Linearise(model + step);
            while (!(Cost(next, model + step) <= Cost(fit, model)) && step.InfinityNorm() > 1e-4)
            {
                step /= 2;
                next = Linearise(model + step);
            }

            (model, fit) = (model + step, next);
            if (step.InfinityNorm() <= 1e-4)
            {
                break;
            }
        }

        Matrix<double> covariance = Precision().Inverse();
        return new Tomogram(
            [.. Enumerable.Range(0, _segments).Select(segment => Segment(segment, model, fit, covariance, Variance()))],
            [.. Enumerable.Range(0, Zones).Select(zone => Zone(zone, model, covariance))],
            _periods.Length,
            [
                .. model.Skip(_segments + Zones)
                    .Index()
                    .Where(gain => Math.Abs(gain.Item) > 3)
                    .Select(gain => gain.Index),
            ]);
    }

    private TomographyCell Segment(
        int segment, Vector<double> model, Normal fit, Matrix<double> covariance, double variance)
    {
        Vector<double> slope = -fit.ScaleSlope;
        slope[segment] += LogShareDeviation;
        double energy = fit.MeanScale * Math.Exp(Value(model, segment));
        double reach = Scatter.NormalReach * Math.Sqrt((slope * covariance * slope) + (variance * fit.ScaleVariance));

        // Only a segment's standing against the others can be resolved: their common level is each period's own.
        Vector<double> contrast = Vector<double>.Build.Dense(
            model.Count, index => (index == segment ? 1 : 0) - (index < _segments ? 1.0 / _segments : 0));
        double length = _faceLengthMetres / _segments;
        return new TomographyCell(
            segment * length, (segment + 1) * length,
            new Estimate(energy, energy * Math.Exp(-reach), energy * Math.Exp(reach)),
            _segments == 1 ? 1 : Math.Max(0, 1 - (contrast * covariance * contrast / contrast.DotProduct(contrast))));
    }

    private TomographyCell Zone(int zone, Vector<double> model, Matrix<double> covariance)
    {
        int index = _segments + zone;
        double gamma = Math.Clamp(Value(model, index), 0, InversionOptions.HighestGammaPerMetre);
        double reach = Scatter.NormalReach * GammaDeviation * Math.Sqrt(covariance[index, index]);
        return new TomographyCell(
            _edgesMetres[zone], _edgesMetres[zone + 1], new Estimate(gamma, Math.Max(0, gamma - reach), gamma + reach),
            Math.Max(0, 1 - covariance[index, index]));
    }

    private double Value(Vector<double> model, int index) => _means[index] + (_deviations[index] * model[index]);

    /// <summary>
    /// Zones are bands parallel to the face, so every ray to one geophone spends the same shares in them.
    /// </summary>
    private double[] ZoneShares(double aheadMetres) =>
    [
        .. Enumerable.Range(0, Zones).Select(zone =>
        {
            double end = zone == Zones - 1 ? aheadMetres : Math.Min(aheadMetres, _edgesMetres[zone + 1]);
            return Math.Max(0, end - _edgesMetres[zone]) / aheadMetres;
        }),
    ];

    /// <summary>The normal equations, with each period's own scale of energy eliminated by centring.</summary>
    private Normal Linearise(Vector<double> model)
    {
        double[] values = [.. model.Select((_, index) => Value(model, index))];
        Matrix<double> curvature = Matrix<double>.Build.Dense(model.Count, model.Count);
        Vector<double> gradient = Vector<double>.Build.Dense(model.Count), scaleSlope = gradient.Clone();
        double squares = 0, scales = 0, scaleVariance = 0;
        foreach (Path[] paths in _periods)
        {
            (double Residual, double[] Slopes)[] rows = Array.ConvertAll(paths, path => Predict(path, values));
            double logScale = rows.Average(row => row.Residual), scale = Math.Exp(logScale);
            Vector<double> residuals = Vector<double>.Build.Dense([.. rows.Select(row => row.Residual - logScale)]);
            Matrix<double> slopes = Matrix<double>.Build.DenseOfRowArrays(rows.Select(row => row.Slopes));
            Vector<double> meanSlope = slopes.ColumnSums() / rows.Length;
            slopes.MapIndexedInplace((_, column, slope) => slope - meanSlope[column]);
            curvature += slopes.TransposeThisAndMultiply(slopes);
            gradient += slopes.TransposeThisAndMultiply(residuals);
            squares += residuals.DotProduct(residuals);
            scales += scale;
            scaleSlope += meanSlope * scale;
            scaleVariance += scale * scale / rows.Length;
        }

        return new Normal(curvature, gradient, squares, scales / _periods.Length, scaleSlope / scales,
            scaleVariance / (scales * scales));
    }

    private (double Residual, double[] Slopes) Predict(Path path, double[] values)
    {
        double gamma = path.ZoneShares.Select((share, zone) => share * values[_segments + zone]).Sum();
        (double LogPerJoule, double RangeMetres)[] segments =
            Array.ConvertAll(path.Segments, response => response.At(gamma));
        double largest = segments.Max(segment => segment.LogPerJoule);
        double[] parts =
            [.. segments.Select((segment, index) => Math.Exp(segment.LogPerJoule - largest + values[index]))];
        double total = parts.Sum();
        double range = parts.Zip(segments, (part, segment) => part * segment.RangeMetres).Sum() / total;

        int gain = _segments + Zones + path.Geophone;
        double[] slopes = new double[values.Length];
        for (int index = 0; index < slopes.Length; index++)
        {
            slopes[index] = _deviations[index] * (index < _segments ? parts[index] / total
                : index < _segments + Zones ? -range * path.ZoneShares[index - _segments]
                : index == gain ? 1 : 0);
        }

        return (path.LogReading - largest - Math.Log(total) - values[gain], slopes);
    }

    private sealed record Path(int Geophone, double LogReading, Response[] Segments, double[] ZoneShares);

    /// <param name="MeanScale">The mean over the periods of the factor that turns the pattern into joules.</param>
    /// <param name="ScaleSlope">How the logarithm of that mean falls as each unknown rises.</param>
    /// <param name="ScaleVariance">Its variance, for readings of unit variance.</param>
    private sealed record Normal(
        Matrix<double> Curvature, Vector<double> Gradient, double Squares, double MeanScale, Vector<double> ScaleSlope,
        double ScaleVariance);
}
