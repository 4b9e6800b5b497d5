using System.Numerics;

namespace SeamWatch.Analysis.Sensors;

/// <summary>
/// A sensor's answer to the ground velocity exp(-decay·t)·sin(2πft) from rest, in closed form (Kornowski and Gołda's
/// eq. 2.15, for either order): a term for each pole of the sine, and one for each of the sensor's own.
/// </summary>
internal sealed class DecayingSine
{
    /// <summary>
    /// Poles that coincide, as at critical damping, have no residues of their own, and are parted by this share.
    /// </summary>
    private const double Parting = 1e-4;

    private readonly Complex[] _poles;
    private readonly Complex[] _residues;

    public DecayingSine(Sensor sensor, double hertz, double decayPerSecond)
    {
        double radians = Math.Tau * hertz;
        _poles = [new(-decayPerSecond, radians), new(-decayPerSecond, -radians), .. sensor.Poles];
        for (int index = 1; index < _poles.Length; index++)
        {
            while (_poles.Take(index).Any(other => (other - _poles[index]).Magnitude < Parting / 2 * other.Magnitude))
            {
                _poles[index] *= 1 + Parting;
            }
        }

        _residues =
        [
            .. _poles.Select(pole => _poles.Where(other => other != pole)
                .Aggregate(radians * sensor.PoleGain * pole * pole, (residue, other) => residue / (pole - other))),
        ];
    }

    public double Ground(double seconds) => Complex.Exp(_poles[0] * seconds).Imaginary;

    public double Output(double seconds) => Terms(seconds, first: 0);

    /// <summary>The part of the output that is the sensor's own decaying swing.</summary>
    public double OwnSwing(double seconds) => Terms(seconds, first: 2);

    private double Terms(double seconds, int first) =>
        _poles.Zip(_residues, (pole, residue) => (residue * Complex.Exp(pole * seconds)).Real).Skip(first).Sum();
}
