using SeamWatch.Node.Link;
using SeamWatch.Node.Settings;
using SeamWatch.Node.Signal;
using SeamWatch.Node.Timing;
using SeamWatch.Protocol;

namespace SeamWatch.Node;

/// <summary>
/// Totals each channel's pulses over periods aligned to UTC. A pulse goes by the time and the energy that its record
/// carries, so the host can take any pulse off its sum exactly.
/// </summary>
/// <remarks>
/// A pulse is known only when it ends, so several periods can be open. One in which nothing was listened to has no
/// sum. The first after a start or a break begins at the current second, and the last before it ends there, so that a
/// sum never spans pulses that it does not hold.
/// </remarks>
internal sealed class PeriodSums
{
    private const long Second = Calendar.TicksPerSecond;

    // A period stays open this long past its end, so it outlasts a leap second and the steps of a clock that locks.
    private const long Slack = Second * 3 / 2;

    private const int SliverFrames = 2;

    private readonly SignalChain _chain;
    private readonly SampleClock _clock;
    private readonly Outbox _outbox;
    private readonly NodeSettings _settings;
    private readonly SumRecord _record = new();
    private readonly Period[] _periods;
    private readonly long _periodTicks;
    private readonly int _slackFrames;
    private int _oldest;
    private int _open;
    private int _nextChannel;
    private bool _broken = true;

    // Copied from the newest and the oldest period, for the sake of the calls that find nothing to do.
    private long _newestEndSample;
    private long _closeAtSample = long.MaxValue;

    public PeriodSums(NodeSettings settings, SignalChain chain, SampleClock clock, Outbox outbox)
    {
        _settings = settings;
        _chain = chain;
        _clock = clock;
        _outbox = outbox;
        int seconds = settings[SettingKey.PeriodSeconds];
        _periodTicks = seconds * Second;
        _slackFrames = (int)(Slack * settings.SampleRateHz / Second);
        int longestWaitFrames = settings.ToDetectorSettings().LongestSamples + (2 * chain.RingFrames);
        _periods = new Period[(longestWaitFrames / settings.SampleRateHz / seconds) + 3];
        for (int index = 0; index < _periods.Length; index++)
        {
            _periods[index] = new Period(chain.Layout.Channels);
        }
    }

    private Period Newest => At(_open - 1);

    /// <summary>Notes that the detector has been given these samples.</summary>
    public void Listen(long fromSample, long toSample)
    {
        while (fromSample < toSample)
        {
            if (_open == 0 || fromSample >= _newestEndSample)
            {
                Open(fromSample);
            }

            long upTo = toSample < _newestEndSample ? toSample : _newestEndSample;
            Newest.LiveFrames += (int)(upTo - fromSample);
            fromSample = upTo;
        }
    }

    public void Add(DetectionRecord detection)
    {
        // A step of the clock can put a pulse in a period that no sample has opened yet.
        if (_open == 0 || detection.Ticks >= Newest.EndTicks)
        {
            Open(_chain.SampleCount);
        }

        int index = _open - 1;
        while (index > 0 && detection.Ticks < At(index).StartTicks)
        {
            index--;
        }

        Period period = At(index);
        period.Energies[detection.Input].Add(detection.Energy);
        period.Pulses[detection.Input]++;
        period.Clipped[detection.Input] |= detection.Clipped;
    }

    /// <summary>Stores one channel's sum, if a period is over and all of its pulses are known.</summary>
    public bool Poll(long sampleCount)
    {
        if (sampleCount < _closeAtSample || _chain.SettledUpTo < _closeAtSample)
        {
            return false;
        }

        StoreNext();
        return true;
    }

    /// <summary>Follows a step of the clock. After a long one, the open periods belong to another time scale.</summary>
    /// <param name="nextSample">The next to be listened to, or the onset of a pulse that is about to be added.</param>
    public void OnClockStep(long nextSample)
    {
        if (_open == 0)
        {
            return;
        }

        Period newest = Newest;
        long jumpTicks = _clock.ToUtcTicks(newest.EndSample << 16) - newest.EndTicks;
        if (jumpTicks > Slack || jumpTicks < -Slack)
        {
            CloseAll(_clock.ToUtcTicks(_chain.SampleCount << 16) - jumpTicks);
            long settled = _chain.SettledUpTo;
            Open(nextSample < settled ? nextSample : settled);
        }
        else
        {
            _newestEndSample = newest.EndSample = SampleAt(newest.EndTicks);
            FindNextClosing();
        }
    }

    /// <summary>Stores every open sum now, the last cut short at this time.</summary>
    public void CloseAll(long nowTicks)
    {
        long endTicks = nowTicks + Second - 1 - ((nowTicks + Second - 1) % Second);
        if (_open > 0 && endTicks > Newest.StartTicks && endTicks < Newest.EndTicks)
        {
            Newest.EndTicks = endTicks;
        }

        while (_open > 0)
        {
            StoreNext();
        }

        _broken = true;
    }

    private Period At(int index) => _periods[(_oldest + index) % _periods.Length];

    /// <summary>The first sample at or after a time.</summary>
    private long SampleAt(long ticks) => (_clock.ToSample(ticks) + 0xFFFF) >> 16;

    private void Open(long sample)
    {
        long ticks = _clock.ToUtcTicks(sample << 16);
        bool follows = _open > 0 && ticks < Newest.EndTicks + Slack;
        long startTicks = follows ? Newest.EndTicks : ticks - (ticks % (_broken ? Second : _periodTicks));
        long startSample = follows ? _newestEndSample : SampleAt(startTicks);
        while (_open == _periods.Length)
        {
            StoreNext();
        }

        _open++;
        _broken = false;
        Period period = Newest;
        period.Clear();
        period.StartTicks = startTicks;
        period.EndTicks = startTicks - (startTicks % _periodTicks) + _periodTicks;
        period.StartSample = startSample;
        period.Quality = _clock.QualityAt(sample << 16);
        period.GainShift = _settings.GainShift;
        long endSample = SampleAt(period.EndTicks);
        _newestEndSample = period.EndSample = endSample > sample ? endSample : sample + 1;
        FindNextClosing();
    }

    private void FindNextClosing() => _closeAtSample = _open > 0 ? At(0).EndSample + _slackFrames : long.MaxValue;

    private void StoreNext()
    {
        Period period = At(0);
        int channel = _nextChannel++;
        SumRecord record = _record;
        record.Ticks = period.StartTicks;
        record.Seconds = (int)((period.EndTicks - period.StartTicks) / Second);
        record.LiveShare = period.LiveFrames >= period.EndSample - period.StartSample
            ? SumRecord.WhollyLive
            : (int)(1000L * SumRecord.WhollyLive * period.LiveFrames
                / _settings[SettingKey.SampleRateMilliHz] / record.Seconds);
        record.Quality = period.Quality;
        record.GainShift = period.GainShift;
        record.Input = channel;
        record.Energy = period.Energies[channel];
        record.Pulses = period.Pulses[channel];
        record.Clipped = period.Clipped[channel];
        record.NoiseCounts = _chain.NoiseRms(channel);

        // An empty sum says nothing if it has no date, as in the first seconds of every start; nor if it holds only the
        // sample or two by which a start or a stop overhangs a boundary.
        if (record.Pulses > 0 || (record.Quality != TimeQuality.Unsynchronised && period.LiveFrames > SliverFrames))
        {
            _outbox.Append(record, Outbox.KeptLane);
        }

        if (_nextChannel == period.Pulses.Length)
        {
            _nextChannel = 0;
            _oldest = (_oldest + 1) % _periods.Length;
            _open--;
            FindNextClosing();
        }
    }

    private sealed class Period
    {
        public readonly ScaledEnergy[] Energies;
        public readonly int[] Pulses;
        public readonly bool[] Clipped;
        public long StartTicks;
        public long EndTicks;
        public long StartSample;
        public long EndSample;
        public int LiveFrames;
        public TimeQuality Quality;
        public int GainShift;

        public Period(int channels)
        {
            Energies = new ScaledEnergy[channels];
            Pulses = new int[channels];
            Clipped = new bool[channels];
            for (int channel = 0; channel < channels; channel++)
            {
                Energies[channel] = new ScaledEnergy();
            }
        }

        public void Clear()
        {
            LiveFrames = 0;
            for (int channel = 0; channel < Pulses.Length; channel++)
            {
                Energies[channel].Clear();
                Pulses[channel] = 0;
                Clipped[channel] = false;
            }
        }
    }
}
