using System.Numerics;
using MathNet.Numerics;

namespace SeamWatch.Analysis.Sensors;

/// <summary>
/// Kornowski and Gołda's geophone: a magnet m1 on a spring k1 to the case, and a coil m2 on a spring k2 and a damper c
/// to the magnet. The signs of their eq. 2.17-2.25 give an unstable system; these follow from Newton's law.
/// </summary>
/// <param name="Q1">k1/m1, per s².</param>
/// <param name="Q2">k2/m2, per s².</param>
/// <param name="Q21">k2/m1, per s².</param>
/// <param name="L2">c/m2, per second.</param>
internal sealed record TwoMassGeophone(double Q1, double Q2, double Q21, double L2)
{
    /// <summary>Factors Y/X = -q1·s² / (s⁴ + (l2 + l21)s³ + (q1 + q2 + q21)s² + l2·q1·s + q1·q2).</summary>
    /// <returns>The sensor, and the flat band's gain: Y/X is minus their product.</returns>
    public (Sensor Sensor, double Gain) ToSensor()
    {
        // In units of the resonances' geometric mean, the coefficients are of a size that a root finder can take.
        double unit = Math.Pow(Q1 * Q2, 0.25), l21 = L2 * Q21 / Q2;
        Complex[] roots = FindRoots.Polynomial(
            [1, L2 * Q1 / Math.Pow(unit, 3), (Q1 + Q2 + Q21) / (unit * unit), (L2 + l21) / unit, 1]);

        // Conjugates have one |imaginary part|, and real roots none, so this order keeps each factor's roots together.
        (double Radians, double Damping)[] factors =
        [
            .. roots.OrderBy(root => Math.Abs(root.Imaginary)).ThenBy(root => root.Magnitude).Chunk(2)
                .Select(pair => (Size: Math.Sqrt((pair[0] * pair[1]).Real), Sum: (pair[0] + pair[1]).Real))
                .Select(pair => (pair.Size * unit, L2 == 0 ? 0 : Math.Max(0, -pair.Sum / (2 * pair.Size))))
                .Order(),
        ];
        return (
            new Sensor(
                factors[0].Radians / Math.Tau, factors[0].Damping, factors[1].Radians / Math.Tau, factors[1].Damping),
            Q1 / (factors[1].Radians * factors[1].Radians));
    }
}
