using SeamWatch.Node.Settings;
using SeamWatch.Protocol;

namespace SeamWatch.Node.Timing;

/// <summary>
/// UTC as a straight line through the sample count. Pulses give the line its slope and its place within the second;
/// sentences say only which second, and go on being checked for as long as the node runs.
/// </summary>
/// <remarks>
/// A sentence is never paired with one pulse. It is held against the line, so it does not matter which of the two the
/// board hands over first, and no single late sentence or false pulse can move the clock.
/// </remarks>
internal sealed class SampleClock
{
    private const long Second = Calendar.TicksPerSecond;
    private const int SentencesToBelieve = 3;
    private const int SentencesToOverrule = 10;
    private const int SentencesLastSeconds = 60;
    private const int CoarseErrorMicroseconds = 1_000_000;

    public readonly NmeaParser Nmea;

    /// <summary>Rises each time that the clock jumps, whichever way.</summary>
    public int Steps;

    private readonly double _nominalSecondQ16;
    private readonly long _notBeforeTicks;
    private readonly PulseTracker _pulses;

    // The line, in the time of the pulses as the node sees them. The delays are added on the way out.
    private long _anchorQ16;
    private long _anchorTicks;
    private double _ticksPerQ16;
    private long _delayTicks;
    private long _sentenceDelayTicks;

    private bool _dated;
    private bool _secondConfirmed;
    private long _leapQ16 = long.MinValue / 2;
    private long _lastSentenceQ16 = long.MinValue / 2;
    private int _agreements;
    private int _disputes;
    private long _disputedTicks;

    public SampleClock(NodeSettings settings)
    {
        _nominalSecondQ16 = settings[SettingKey.SampleRateMilliHz] * 65.536;
        _ticksPerQ16 = Second / _nominalSecondQ16;
        _pulses = new PulseTracker(_nominalSecondQ16);
        _anchorTicks = _notBeforeTicks = Calendar.ToTicks(settings[SettingKey.NotBeforeDate]);
        Nmea = new NmeaParser(_anchorTicks, settings.SampleRateHz, OnSecond);
        Apply(settings);
    }

    /// <summary>Pulses that fell between the seconds: interference, or samples that were lost unseen.</summary>
    public int RejectedPulses => _pulses.Strays;

    /// <summary>Takes up the delays, which may change while the node runs.</summary>
    public void Apply(NodeSettings settings)
    {
        _delayTicks = ((settings[SettingKey.CableDelayNanoseconds] + 50) / 100)
            - (settings[SettingKey.FilterDelayMicroseconds] * 10L);
        _sentenceDelayTicks = settings[SettingKey.NmeaDelayMilliseconds] * 10_000L;
    }

    public long ToUtcTicks(long sampleQ16) => LineAt(sampleQ16) + _delayTicks + (sampleQ16 < _leapQ16 ? Second : 0);

    /// <summary>The position, in Q16, of a time. The second that a leap repeats gives its first pass.</summary>
    public long ToSample(long utcTicks)
    {
        long beforeLeap = PositionOf(utcTicks - _delayTicks - Second);
        return beforeLeap < _leapQ16 ? beforeLeap : PositionOf(utcTicks - _delayTicks);
    }

    public TimeQuality QualityAt(long sampleQ16)
    {
        if (!_dated)
        {
            return TimeQuality.Unsynchronised;
        }

        bool inLeapSecond = sampleQ16 >= _leapQ16 && sampleQ16 < _leapQ16 + Real.Round(_nominalSecondQ16);
        if (!_secondConfirmed || _disputes >= SentencesToBelieve || inLeapSecond || _pulses.IsInDoubt(sampleQ16))
        {
            return TimeQuality.Coarse;
        }

        return _pulses.IsCurrent(sampleQ16) ? TimeQuality.Locked
            : _pulses.Holds(sampleQ16) ? TimeQuality.Holdover
            : TimeQuality.Coarse;
    }

    /// <summary>Three standard deviations, if the crystal wanders no more than <see cref="PulseFit"/> allows.</summary>
    public int ErrorBoundMicroseconds(long sampleQ16) => QualityAt(sampleQ16) switch
    {
        TimeQuality.Unsynchronised => int.MaxValue,
        TimeQuality.Coarse => CoarseErrorMicroseconds,
        _ => Real.ToInt(_pulses.ErrorBoundSeconds(sampleQ16) * 1e6),
    };

    /// <param name="sampleCount">The sample that the ADC is converting as these bytes are read.</param>
    public void OnNmea(byte[] bytes, int offset, int count, long sampleCount) =>
        Nmea.Push(bytes, offset, count, sampleCount);

    /// <summary>Takes the surface's time, but only while GPS has nothing better and the clock is well out.</summary>
    public void SetCoarse(long utcTicks, long sampleCount)
    {
        // A surface computer that has lost its own clock in a power cut starts in 1970 or so.
        if (utcTicks < _notBeforeTicks)
        {
            return;
        }

        long sampleQ16 = sampleCount << 16;
        long aheadTicks = utcTicks - LineAt(sampleQ16);
        bool hearsGps = sampleQ16 - _lastSentenceQ16 < SentencesLastSeconds * _nominalSecondQ16;
        if (!hearsGps && !_pulses.Holds(sampleQ16) && (!_dated || ToWholeSeconds(aheadTicks) != 0))
        {
            _dated = true;
            _secondConfirmed = false;
            Step(aheadTicks);
        }
    }

    public void OnPps(long sampleQ16)
    {
        // Many receivers go on pulsing from their own crystal when they have no fix.
        PulseOutcome outcome = Nmea.HasFix ? _pulses.Offer(sampleQ16) : PulseOutcome.Unused;
        if (outcome == PulseOutcome.Unused)
        {
            return;
        }

        // With no date yet any second will do, and the next one keeps the times from running back.
        long forwardTicks = outcome == PulseOutcome.NewTrain && !_dated ? Second / 2 : 0;
        _anchorTicks = ToWholeSeconds(LineAt(_pulses.Fit.PulseQ16) + forwardTicks);
        _anchorQ16 = _pulses.Fit.PulseQ16;
        _ticksPerQ16 = Second / _pulses.Fit.SecondQ16;
        if (outcome == PulseOutcome.NewTrain)
        {
            _secondConfirmed = false;
            CountStep();
        }
    }

    private void OnSecond(long utcTicks, bool leapSecond, long burstSample)
    {
        _lastSentenceQ16 = burstSample << 16;
        long aheadTicks = utcTicks + _sentenceDelayTicks - LineAt(_lastSentenceQ16);
        long wholeTicks = ToWholeSeconds(aheadTicks);
        if (leapSecond && _dated && wholeTicks == -Second)
        {
            // Ticks have no 23:59:60, so 23:59:59 runs twice.
            Step(-Second);
            _leapQ16 = PositionOf(utcTicks - (utcTicks % Second));
        }
        else if (wholeTicks == 0 && _dated)
        {
            _disputes = 0;
            if (!_secondConfirmed && ++_agreements >= SentencesToBelieve)
            {
                _secondConfirmed = _pulses.Holds(_lastSentenceQ16);
            }
        }
        else
        {
            Dispute(aheadTicks, _lastSentenceQ16);
        }
    }

    private void Dispute(long aheadTicks, long sampleQ16)
    {
        bool repeated = _disputes > 0 && ToWholeSeconds(aheadTicks - _disputedTicks) == 0;
        _disputes = repeated ? _disputes + 1 : 1;
        _disputedTicks = aheadTicks;
        _agreements = 0;
        if (_disputes < (_secondConfirmed ? SentencesToOverrule : SentencesToBelieve))
        {
            return;
        }

        _dated = true;
        _secondConfirmed = _pulses.Holds(sampleQ16);
        Step(_secondConfirmed ? ToWholeSeconds(aheadTicks) : aheadTicks);
    }

    private void Step(long ticks)
    {
        _anchorTicks += ticks;
        CountStep();
    }

    private void CountStep()
    {
        Steps++;
        _agreements = _disputes = 0;
    }

    private long LineAt(long sampleQ16) => _anchorTicks + Real.Round((sampleQ16 - _anchorQ16) * _ticksPerQ16);

    private long PositionOf(long lineTicks)
    {
        // A time centuries away must not wrap round into the samples at hand.
        const double LimitQ16 = 4e18;
        double awayQ16 = (lineTicks - _anchorTicks) / _ticksPerQ16;
        return _anchorQ16 + Real.Round(awayQ16 > LimitQ16 ? LimitQ16 : awayQ16 < -LimitQ16 ? -LimitQ16 : awayQ16);
    }

    private static long ToWholeSeconds(long ticks) =>
        (ticks + (ticks < 0 ? -Second / 2 : Second / 2)) / Second * Second;
}
