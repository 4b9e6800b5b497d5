using SeamWatch.Node;
using SeamWatch.Node.Signal;

namespace SeamWatch.SelfTest;

/// <summary>
/// What a four-channel ADC would deliver at 500 Hz: three geophones with noise, offsets and four tremors, and the PPS.
/// The ADC runs 50 ppm fast, and its sample 0 is half a second before 23:59:40 on the last day of 2026.
/// </summary>
internal sealed class GeneratedRecord
{
    public const int RateHz = 500;
    public const int Geophones = 3;
    public const int FrameBytes = 12;

    /// <summary>A true second, and the first pulse, in thousandths of a sample.</summary>
    public const int SecondMilli = 500_025;
    public const int FirstPulseMilli = 250_000;

    /// <summary>A tremor reaches each geophone this many samples after the one before.</summary>
    public const int MoveoutSamples = 7;

    public const double NaturalHz = 14;
    public const double Damping = 0.6;
    public const double Sensitivity = 26;

    private const int PulseCounts = 5_000_000;
    private const int EdgeMilli = 2000;
    private const int PulseMilli = 50_000;
    private const int SubSteps = 4;

    // The default current of 50 µA, full scale of 2.5 V and moving mass of 11 g.
    private const double CountsPerOhm = 50e-6 * (1 << 23) / 2.5;
    private const double MassKg = 0.011;
    private const int CoilOhms = 340;

    /// <summary>
    /// The onsets at the first geophone. The second tremor clips, and the last comes after the calibration.
    /// </summary>
    public readonly int[] Onsets = { 4500, 6500, 9000, 18_000 };

    private readonly int[] _kicks = { 3000, -9_000_000, -60_000, 20_000 };
    private readonly SampleLayout _layout = SampleLayout.Packed(Geophones + 1);
    private readonly int[] _ringing = new int[Geophones];
    private readonly int[] _ringingBefore = new int[Geophones];
    private int _tremor;
    private int _random = 1;

    // The first geophone's mass, in units that make its velocity the coil's voltage over the current.
    private double _position;
    private double _velocityOhms;

    /// <summary>Blocks are to be asked for in order. The current, when on, flows in the first geophone.</summary>
    public void Fill(byte[] raw, int firstSample, int frames, bool coilDriven)
    {
        for (int frame = 0; frame < frames; frame++)
        {
            int sample = firstSample + frame;
            for (int channel = 0; channel < Geophones; channel++)
            {
                int counts = Noise() + Ground(channel, sample) + ((channel - 1) * 7000);
                _layout.Write(raw, frame * FrameBytes, channel, channel == 0 ? counts + Coil(coilDriven) : counts);
            }

            _layout.Write(raw, frame * FrameBytes, Geophones, Pps(sample));
        }
    }

    private static int Pps(int sample)
    {
        int sinceRise = ((sample * 1000) + SecondMilli - FirstPulseMilli + (EdgeMilli / 2)) % SecondMilli;
        return sinceRise >= PulseMilli
            ? 0
            : sinceRise >= EdgeMilli ? PulseCounts : sinceRise * (PulseCounts / EdgeMilli);
    }

    // The sum of two bytes of a linear congruential generator: about 13 counts RMS.
    private int Noise()
    {
        _random = (_random * 1_664_525) + 1_013_904_223;
        return ((_random >> 24) + (sbyte)(_random >> 16)) / 8;
    }

    // A resonator near 50 Hz, kicked at each onset.
    private int Ground(int channel, int sample)
    {
        int next = (int)(((_ringing[channel] * 1574L) - (_ringingBefore[channel] * 947L)) / 1024);
        if (_tremor < Onsets.Length && sample == Onsets[_tremor] + (channel * MoveoutSamples))
        {
            next += _kicks[_tremor];
            _tremor += channel == Geophones - 1 ? 1 : 0;
        }

        _ringingBefore[channel] = _ringing[channel];
        _ringing[channel] = next;
        return next;
    }

    // The trapezoid rule, in steps of a quarter of a sample.
    private int Coil(bool driven)
    {
        const double Natural = 2 * Real.Pi * NaturalHz;
        const double Step = 1.0 / RateHz / SubSteps;
        const double Drag = (Damping * Natural * Step) + (Natural * Natural * Step * Step / 4);
        double push = driven ? Sensitivity * Sensitivity / MassKg : 0;
        for (int step = 0; step < SubSteps && (driven || Real.Abs(_position) > 1e-12); step++)
        {
            double before = _velocityOhms;
            _velocityOhms = ((before * (1 - Drag)) + (Step * (push - (Natural * Natural * _position)))) / (1 + Drag);
            _position += Step * (before + _velocityOhms) / 2;
        }

        return Real.ToInt((_velocityOhms + (driven ? CoilOhms : 0)) * CountsPerOhm);
    }
}
