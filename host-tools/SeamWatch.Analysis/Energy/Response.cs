using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Integration;

namespace SeamWatch.Analysis.Energy;

/// <summary>
/// What a geophone reads, in m²/s, for each joule emitted, as a function of absorption (Kurzeja and Kornowski, eq. 2.14
/// and 2.22). It is a sum over rays of weight × exp(-γ × range), so the geometry is worked out once. Immutable.
/// </summary>
public sealed class Response
{
    private static readonly GaussLegendreRule Rule = new(0, 1, 24);

    private readonly double[] _weights;
    private readonly double[] _extraMetres;

    // Taken out of the exponent, so that the logarithm stays finite where the reading itself underflows.
    private readonly double _nearestMetres;

    private Response(List<Ray> rays, double scale)
    {
        _nearestMetres = rays.Min(ray => ray.RangeMetres);

        // Padded with rays of no weight to a whole number of vectors.
        int length = (rays.Count + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        (_weights, _extraMetres) = (new double[length], new double[length]);
        for (int index = 0; index < rays.Count; index++)
        {
            (_weights[index], _extraMetres[index]) =
                (rays[index].Weight * scale, rays[index].RangeMetres - _nearestMetres);
        }
    }

    /// <summary>The response to emission that is spread evenly along the face.</summary>
    public static Response ToFace(Face face, Geophone geophone)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(face.LengthMetres);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(face.HeightMetres);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(geophone.AheadMetres);
        return ToStretch(face, geophone, 0, face.LengthMetres);
    }

    /// <summary>The response to emission from one stretch of the face.</summary>
    internal static Response ToStretch(Face face, Geophone geophone, double fromMetres, double toMetres) =>
        new(Rays(geophone, fromMetres, toMetres), face.FluxAtOneMetre / (toMetres - fromMetres));

    /// <summary>The response to one source at a known place on the face.</summary>
    internal static Response ToPoint(Face face, Geophone geophone, double sourceAlongMetres)
    {
        var path = new Point3(geophone.AlongMetres - sourceAlongMetres, geophone.AheadMetres, 0);
        double range = path.Length;
        return new Response([new Ray(range, geophone.Directivity(path * (1 / range)) / range)], face.FluxAtOneMetre);
    }

    /// <summary>The paper's I(L, d, γ), eq. 2.20c.</summary>
    internal static double Integral(Face face, Geophone geophone, double gammaPerMetre) =>
        new Response(Rays(geophone, 0, face.LengthMetres), 1 / Geophone.AxialFactor).PerJoule(gammaPerMetre);

    /// <summary>The nodes of a quadrature of ∫ directivity / r dx over a stretch of the face.</summary>
    private static List<Ray> Rays(Geophone geophone, double fromMetres, double toMetres)
    {
        // With x = d sinh u, dx / r is du and the integrand is smooth however near the geophone stands.
        double first = Math.Asinh((fromMetres - geophone.AlongMetres) / geophone.AheadMetres);
        double last = Math.Asinh((toMetres - geophone.AlongMetres) / geophone.AheadMetres);

        // It has a kink where a ray meets an axis squarely, so the stretch is split there.
        double[] edges =
        [
            first,
            .. geophone.Axes.Select(axis => Math.Asinh(axis.Y / axis.X))
                .Where(kink => kink > first + 1e-6 && kink < last - 1e-6).Distinct().Order(),
            last,
        ];
        List<Ray> rays = new((edges.Length - 1) * Rule.Order);
        foreach ((double from, double to) in edges.Zip(edges.Skip(1)))
        {
            for (int node = 0; node < Rule.Order; node++)
            {
                double u = from + ((to - from) * Rule.GetAbscissa(node));
                double secant = Math.Cosh(u);
                double directivity = geophone.Directivity(new Point3(-Math.Tanh(u), 1 / secant, 0));
                rays.Add(new Ray(geophone.AheadMetres * secant, directivity * (to - from) * Rule.GetWeight(node)));
            }
        }

        return rays;
    }

    /// <summary>The integral of velocity squared, in m²/s, that one joule gives.</summary>
    public double PerJoule(double gammaPerMetre) => Math.Exp(At(gammaPerMetre).LogPerJoule);

    /// <summary>
    /// The logarithm of the gain, and the mean range of the energy that arrives, which is minus its slope.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal (double LogPerJoule, double RangeMetres) At(double gammaPerMetre)
    {
        Vector<double> sums = default, moments = default;
        for (int first = 0; first < _weights.Length; first += Vector<double>.Count)
        {
            var extra = new Vector<double>(_extraMetres, first);
            Vector<double> arriving = new Vector<double>(_weights, first) * Vector.Exp(extra * -gammaPerMetre);
            sums += arriving;
            moments += arriving * extra;
        }

        double sum = Vector.Sum(sums);
        return (Math.Log(sum) - (gammaPerMetre * _nearestMetres), _nearestMetres + (Vector.Sum(moments) / sum));
    }

    private readonly record struct Ray(double RangeMetres, double Weight);
}
