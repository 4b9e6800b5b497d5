namespace SeamWatch.Node.Signal;

/// <summary>
/// Looks at an open pulse about every tenth of a second, to see whether it is mains hum that has just come on: a wave
/// of 50 or 60 Hz, with any harmonics, that keeps its power. A ringing tremor repeats too, but it fades.
/// </summary>
internal sealed class HumCheck
{
    private const int SteadyLooks = 4;
    private const int MostLooks = 8;
    private const int ComparedSamples = 48;
    private const int LongestLagSamples = 100;

    /// <summary>
    /// The sample that the next look ends at; <c>long.MaxValue</c> once the pulse is known not to be hum.
    /// </summary>
    public long Due;

    /// <summary>The hum's largest swing from its mean, in counts.</summary>
    public int Peak;

    private readonly int _rateHz;
    private readonly int _lag50;
    private readonly int _lag60;
    private readonly int _interval;
    private int _mean;
    private int _looks;
    private int _steadyLooks;
    private long _steadyPower;

    public HumCheck(int rateHz)
    {
        _rateHz = rateHz;
        _lag50 = Lag(rateHz, 50);
        _lag60 = Lag(rateHz, 60);

        // Whole periods of both frequencies apart, so that every look sees the same part of the wave.
        int tenths = 1;
        while (tenths * rateHz / 10 < ComparedSamples / 2)
        {
            tenths++;
        }

        _interval = tenths * rateHz / 10;
    }

    private int SpanSamples => ComparedSamples + (_lag50 > _lag60 ? _lag50 : _lag60);

    public void Begin(long onset)
    {
        Due = onset + (_interval > SpanSamples ? _interval : SpanSamples);
        _looks = _steadyLooks = 0;
    }

    /// <summary>Takes the look that is due; true if it settles that the pulse is hum.</summary>
    /// <param name="noisePower">The mean square of the noise before the pulse, in counts².</param>
    public bool Look(ChannelSamples samples, int[] scratch, long noisePower)
    {
        int span = SpanSamples;
        samples.Read(Due - span, span, scratch, 0);
        long power = Power(scratch, span);
        long allowed = (power / 16) + (3 * noisePower);
        allowed = allowed < power ? allowed : power;
        bool repeats = (Mismatch(scratch, _lag50) < allowed && PowerAt(50, scratch, span) > power / 4)
            || (Mismatch(scratch, _lag60) < allowed && PowerAt(60, scratch, span) > power / 4);

        // Noise on a weak hum makes its power vary by about 2 sqrt(power × noise / samples).
        long slack = (power / 10) + ((long)FixedPoint.Sqrt(power) * FixedPoint.Sqrt(noisePower));
        long change = power - _steadyPower;
        if (!repeats || _steadyLooks == 0 || change > slack || -change > slack)
        {
            _steadyLooks = 0;
            _steadyPower = power;
        }

        _steadyLooks += repeats ? 1 : 0;
        _looks++;
        Due = _looks == MostLooks || (!repeats && _looks > 1) ? long.MaxValue : Due + _interval;
        return _steadyLooks == SteadyLooks;
    }

    /// <summary>The fewest whole periods that come close to a whole number of samples.</summary>
    private static int Lag(int rateHz, int mainsHz)
    {
        int best = 0;
        int bestMiss = int.MaxValue;
        for (int periods = 1; periods * rateHz <= LongestLagSamples * mainsHz && bestMiss * 100L > rateHz; periods++)
        {
            int lag = ((periods * rateHz) + (mainsHz / 2)) / mainsHz;
            int miss = FixedPoint.Abs((lag * mainsHz) - (periods * rateHz));
            if (miss < bestMiss)
            {
                best = lag;
                bestMiss = miss;
            }
        }

        return best;
    }

    private static long Mismatch(int[] counts, int lag)
    {
        long sum = 0;
        for (int index = 0; index < ComparedSamples; index++)
        {
            long difference = counts[index + lag] - counts[index];
            sum += difference * difference;
        }

        return sum / ComparedSamples;
    }

    /// <summary>Square waves stand in for the sine and cosine, which gives 0.81 of a pure tone's power.</summary>
    private long PowerAt(int hz, int[] counts, int length)
    {
        long inPhase = 0, inQuadrature = 0;
        for (int index = 0; index < length; index++)
        {
            int quarter = (4 * hz * index / _rateHz) & 3;
            int value = counts[index] - _mean;
            inPhase += quarter < 2 ? value : -value;
            inQuadrature += quarter == 1 || quarter == 2 ? value : -value;
        }

        inPhase /= length;
        inQuadrature /= length;
        return (inPhase * inPhase) + (inQuadrature * inQuadrature);
    }

    private long Power(int[] counts, int length)
    {
        int first = counts[0];
        long sum = 0, squares = 0, least = 0, most = 0;
        for (int index = 0; index < length; index++)
        {
            long value = counts[index] - first;
            sum += value;
            squares += value * value;
            least = value < least ? value : least;
            most = value > most ? value : most;
        }

        long mean = sum / length;
        _mean = first + (int)mean;
        Peak = (int)(most - mean > mean - least ? most - mean : mean - least);
        return (squares - (mean * sum)) / length;
    }
}
