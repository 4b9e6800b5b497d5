namespace SeamWatch.Node.Timing;

/// <summary>
/// Places a PPS among the samples where the ADC has no channel to spare. The runtime stamps both the PPS and the ADC's
/// watermark with its uptime, inside their interrupts; a line through the watermarks turns the one into the other.
/// </summary>
/// <remarks>
/// Both stamps are rounded down to the same tick, so that bias cancels. The ADC's filter delay does not.
/// </remarks>
internal sealed class PpsStampTimer(int sampleRateMilliHz)
{
    private const int StampsToTrust = 4;
    private const int MemoryStamps = 32;
    private const int MissesToRestart = 3;
    private const long FreshTicks = 2 * Calendar.TicksPerSecond;

    // Three ticks of the STM32's 10 kHz uptime, and less than a sample at the AD4130's highest rate.
    private const double LargestMissTicks = 3000;

    /// <summary>Watermarks that were off the line: a late interrupt, or a wrong count of samples.</summary>
    public int RejectedStamps;

    private double _ticksPerSample = 1000.0 * Calendar.TicksPerSecond / sampleRateMilliHz;
    private long _sample;
    private long _ticks;
    private int _stamps;
    private int _misses;
    private long _ppsTicks;
    private bool _hasPps;

    /// <param name="sample">The sample whose conversion raised the interrupt.</param>
    public void OnSampleStamp(long sample, long uptimeTicks)
    {
        long samples = sample - _sample;
        double spanTicks = samples * _ticksPerSample;
        double missTicks = uptimeTicks - _ticks - spanTicks;

        // The second stamp has only the nominal rate to go by, which may be out by parts in a thousand.
        double allowedTicks = LargestMissTicks + (_stamps < StampsToTrust ? spanTicks / 256 : 0);
        if (_stamps > 0 && samples > 0 && Real.Abs(missTicks) <= allowedTicks)
        {
            // The gains of a least-squares line through the last n points.
            int n = _stamps < MemoryStamps ? ++_stamps : MemoryStamps;
            double share = 2.0 / (n * (n + 1));
            _ticks += Real.Round(spanTicks + (share * ((2 * n) - 1) * missTicks));
            _ticksPerSample += 3 * share * missTicks / samples;
        }
        else if (_stamps >= StampsToTrust && ++_misses < MissesToRestart)
        {
            RejectedStamps++;
            return;
        }
        else
        {
            _stamps = 1;
            _ticks = uptimeTicks;
            _ticksPerSample = 1000.0 * Calendar.TicksPerSecond / sampleRateMilliHz;
        }

        _sample = sample;
        _misses = 0;
    }

    public void OnPpsStamp(long uptimeTicks)
    {
        _ppsTicks = uptimeTicks;
        _hasPps = true;
    }

    /// <summary>Gives the last pulse once, unless the line was in doubt when it came.</summary>
    public bool TryTake(out long sampleQ16)
    {
        long awayTicks = _ppsTicks - _ticks;
        bool good = _hasPps && _stamps >= StampsToTrust && _misses == 0 && awayTicks is > -FreshTicks and < FreshTicks;
        sampleQ16 = good ? (_sample << 16) + Real.Round(awayTicks * 65536.0 / _ticksPerSample) : 0;
        _hasPps = false;
        return good;
    }

    /// <summary>The sample that is being converted at an uptime.</summary>
    public long SampleAt(long uptimeTicks) =>
        _stamps == 0 ? 0 : _sample + Real.Round((uptimeTicks - _ticks) / _ticksPerSample);
}
