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
    private const int PulsesToLock = 4;
    private const int SentencesToBelieve = 3;
    private const int SentencesToOverrule = 10;
    private const int SentencesLastSeconds = 60;
    private const double HoldoverAfterSeconds = 3.5;
    private const int CoarseErrorMicroseconds = 1_000_000;

    // 10 ms is some 40 m of rock: a time that may be further out would harm a location.
    private const double HoldoverLimitSeconds = 0.01;
    private const double BoundDeviations = 3;

    // What averaging cannot remove: the bias of timing an edge between two samples.
    private const double EdgeBiasSamples = 0.01;

    public readonly NmeaParser Nmea;

    /// <summary>Rises each time that the clock jumps, whichever way.</summary>
    public int Steps;
    public long LastStepTicks;
    public int LeapSeconds;

    /// <summary>Pulses that fitted no second, or came while the receiver had no fix.</summary>
    public int RejectedPulses;

    private readonly double _nominalSecondQ16;
    private PulseFit _fit;
    private PulseFit _rival;

    // The line, in the time of the pulses as the node sees them. The delays are added on the way out.
    private long _anchorQ16;
    private long _anchorTicks;
    private double _ticksPerQ16;
    private long _delayTicks;
    private long _sentenceDelayTicks;

    private bool _dated;
    private bool _onPulses;
    private bool _secondConfirmed;
    private long _lockedFromQ16;
    private long _leapQ16 = long.MinValue / 2;
    private long _lastSentenceQ16 = long.MinValue / 2;
    private int _agreements;
    private int _disputes;
    private long _disputedTicks;

    public SampleClock(NodeSettings settings)
    {
        _nominalSecondQ16 = settings[SettingKey.SampleRateMilliHz] * 65.536;
        _ticksPerQ16 = Second / _nominalSecondQ16;
        _fit = new PulseFit(_nominalSecondQ16);
        _rival = new PulseFit(_nominalSecondQ16);
        _anchorTicks = Calendar.ToTicks(settings[SettingKey.NotBeforeDate]);
        Nmea = new NmeaParser(_anchorTicks, settings.SampleRateHz, OnSecond);
        Apply(settings);
    }

    /// <summary>How much faster than its nominal rate the ADC runs.</summary>
    public int RateErrorPpb => Real.ToInt(((Second / _ticksPerQ16 / _nominalSecondQ16) - 1) * 1e9);

    /// <summary>Takes up the delays, which may change while the node runs.</summary>
    public void Apply(NodeSettings settings)
    {
        _delayTicks = ((settings[SettingKey.CableDelayNanoseconds] + 50) / 100)
            - (settings[SettingKey.FilterDelayMicroseconds] * 10L);
        _sentenceDelayTicks = settings[SettingKey.NmeaDelayMilliseconds] * 10_000L;
    }

    /// <summary>Gives sample 0 the time to count on from until GPS is heard, in place of the build date.</summary>
    public void StartFrom(long ticks)
    {
        if (!_dated)
        {
            _anchorTicks = ticks - _delayTicks;
        }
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
        if (!_onPulses || !_secondConfirmed || _disputes >= SentencesToBelieve || inLeapSecond)
        {
            return TimeQuality.Coarse;
        }

        double seconds = SecondsFromPulses(sampleQ16);
        return seconds < HoldoverAfterSeconds ? TimeQuality.Locked
            : CanHold(seconds) ? TimeQuality.Holdover
            : TimeQuality.Coarse;
    }

    /// <summary>Three standard deviations, if the crystal wanders no more than <see cref="PulseFit"/> allows.</summary>
    public int ErrorBoundMicroseconds(long sampleQ16)
    {
        TimeQuality quality = QualityAt(sampleQ16);
        if (quality < TimeQuality.Holdover)
        {
            return quality == TimeQuality.Coarse ? CoarseErrorMicroseconds : int.MaxValue;
        }

        double deviation = Real.Sqrt(_fit.VarianceAfter(SecondsFromPulses(sampleQ16)));
        return Real.ToInt(((BoundDeviations * deviation) + (EdgeBiasSamples * 65536 / _nominalSecondQ16)) * 1e6);
    }

    /// <param name="sampleCount">The sample that the ADC is converting as these bytes are read.</param>
    public void OnNmea(byte[] bytes, int offset, int count, long sampleCount) =>
        Nmea.Push(bytes, offset, count, sampleCount);

    /// <summary>Takes the surface's time, but only while GPS has nothing better and the clock is well out.</summary>
    public void SetCoarse(long utcTicks, long sampleCount)
    {
        long sampleQ16 = sampleCount << 16;
        long aheadTicks = utcTicks - LineAt(sampleQ16);
        bool hearsGps = sampleQ16 - _lastSentenceQ16 < SentencesLastSeconds * _nominalSecondQ16;
        bool holds = _onPulses && CanHold(SecondsFromPulses(sampleQ16));
        if (!hearsGps && !holds && (!_dated || ToWholeSeconds(aheadTicks) != 0))
        {
            _dated = true;
            _onPulses = _secondConfirmed = false;
            Step(aheadTicks);
        }
    }

    public void OnPps(long sampleQ16)
    {
        // Many receivers go on pulsing from their own crystal when they have no fix.
        if (!Nmea.HasFix)
        {
            RejectedPulses++;
        }
        else if (_onPulses && SecondsFromPulses(sampleQ16) < HoldoverAfterSeconds && _fit.TryAdd(sampleQ16))
        {
            _rival.Pulses = 0;
            FollowFit();
        }
        else
        {
            OfferToRival(sampleQ16);
        }
    }

    // A new train of pulses, whether the first, the first after a silence or one shifted by samples that were lost
    // unseen, has to prove itself in a fit of its own before it is believed.
    private void OfferToRival(long sampleQ16)
    {
        if (_onPulses && SecondsFromPulses(sampleQ16) < HoldoverAfterSeconds)
        {
            RejectedPulses++;
        }

        double sinceRival = (sampleQ16 - _rival.PulseQ16) / _nominalSecondQ16;
        if (_rival.Pulses == 0 || sinceRival > 2.5)
        {
            _rival.Restart(sampleQ16);
        }
        else if (!_rival.TryAdd(sampleQ16))
        {
            if (sinceRival > 1.5)
            {
                _rival.Restart(sampleQ16);
            }
        }
        else if (_rival.Pulses >= PulsesToLock && _dated)
        {
            Lock(sampleQ16);
        }
    }

    private void Lock(long sampleQ16)
    {
        long before = LineAt(sampleQ16);

        // The old fit knows the rate far better than four pulses do, so it stays if it foresaw them.
        bool foreseen = _onPulses && CanHold(SecondsFromPulses(sampleQ16)) && _fit.TryAdd(sampleQ16);
        if (!foreseen)
        {
            PulseFit beaten = _fit;
            _fit = _rival;
            _rival = beaten;
        }

        _rival.Pulses = 0;
        _onPulses = true;
        _lockedFromQ16 = sampleQ16;
        FollowFit();
        if (!foreseen)
        {
            _secondConfirmed = false;
            CountStep(LineAt(sampleQ16) - before);
        }
    }

    private void FollowFit()
    {
        _anchorTicks = ToWholeSeconds(LineAt(_fit.PulseQ16));
        _anchorQ16 = _fit.PulseQ16;
        _ticksPerQ16 = Second / _fit.SecondQ16;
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
            LeapSeconds++;
        }
        else if (wholeTicks == 0 && _dated)
        {
            _disputes = 0;
            if (!_secondConfirmed && ++_agreements >= SentencesToBelieve)
            {
                _secondConfirmed = _onPulses;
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

        _onPulses = _onPulses && CanHold(SecondsFromPulses(sampleQ16));
        _dated = true;
        _secondConfirmed = _onPulses;
        Step(_onPulses ? ToWholeSeconds(aheadTicks) : aheadTicks);
    }

    private void Step(long ticks)
    {
        _anchorTicks += ticks;
        CountStep(ticks);
    }

    private void CountStep(long ticks)
    {
        Steps++;
        LastStepTicks = ticks;
        _agreements = _disputes = 0;
    }

    private bool CanHold(double seconds) =>
        BoundDeviations * BoundDeviations * _fit.VarianceAfter(seconds) < HoldoverLimitSeconds * HoldoverLimitSeconds;

    /// <summary>How far a sample lies outside the stretch that the present train of pulses covers.</summary>
    private double SecondsFromPulses(long sampleQ16)
    {
        long outsideQ16 = sampleQ16 < _lockedFromQ16 ? _lockedFromQ16 - sampleQ16 : sampleQ16 - _fit.PulseQ16;
        return outsideQ16 > 0 ? outsideQ16 / _nominalSecondQ16 : 0;
    }

    private long LineAt(long sampleQ16) => _anchorTicks + Real.Round((sampleQ16 - _anchorQ16) * _ticksPerQ16);

    private long PositionOf(long lineTicks)
    {
        // A time centuries away must not wrap round into the samples at hand.
        const double LimitQ16 = 4e18;
        double awayQ16 = (lineTicks - _anchorTicks) / _ticksPerQ16;
        return _anchorQ16 + Real.Round(awayQ16 > LimitQ16 ? LimitQ16 : awayQ16 < -LimitQ16 ? -LimitQ16 : awayQ16);
    }

    private static long ToWholeSeconds(long ticks) => (ticks + (ticks < 0 ? -Second / 2 : Second / 2)) / Second * Second;
}
