using SeamWatch.Node.Calibration;
using SeamWatch.Node.Link;
using SeamWatch.Node.Settings;
using SeamWatch.Node.Signal;
using SeamWatch.Node.Timing;
using SeamWatch.Protocol;

namespace SeamWatch.Node;

/// <summary>
/// The whole node, with no I/O and no threads: it is handed samples, pulses, sentences and frames, and is polled.
/// Nothing is allocated after construction, except in carrying out a field engineer's command.
/// </summary>
internal sealed class SeismicNode
{
    public readonly int Id;

    /// <summary>The settings in force.</summary>
    public readonly NodeSettings Settings;
    public readonly SignalChain Chain;
    public readonly SampleClock Clock;

    /// <summary>The board copies its CoilDriven and Channel to the current source after each poll.</summary>
    public readonly Calibrator Calibrator;
    public readonly Outbox Outbox;
    public readonly WaveformRecorder Recorder;
    public readonly NodeLink Link;

    /// <summary>The board keeps the counters of its CAN controller here; the node fills in the rest.</summary>
    public readonly NodeStatus Status = new();

    /// <summary>New settings are stored and the sums are closed: the board is to restart now.</summary>
    public bool RestartWanted;

    /// <summary>After a change of gain, which would otherwise be taken for a pulse.</summary>
    private const int SettleSeconds = 2;
    private const int BoundDeviations = 3;

    private readonly PeriodSums _sums;
    private readonly Pulse _pulse = new();
    private readonly DetectionRecord _detection = new();
    private long _sampleCount;
    private long _settledAtSample;
    private bool _muted;
    private int _clockSteps;
    private long _uptimeMs;

    /// <param name="settings">
    /// As loaded from the flash or from the installer's file. The node keeps and changes them.
    /// </param>
    /// <param name="serial">A number of the board's own, such as the end of its MAC address.</param>
    public SeismicNode(NodeSettings settings, SampleLayout layout, IFlash flash, int serial)
    {
        string? fault = settings.Validate();
        if (fault != null)
        {
            throw new System.ArgumentException(fault);
        }

        Id = settings[SettingKey.NodeId];
        Settings = settings;
        Chain = new SignalChain(layout, settings.ToDetectorSettings());
        Clock = new SampleClock(settings);
        Calibrator = new Calibrator(settings, layout);
        Outbox = new Outbox(flash, Id, serial);
        Recorder = new WaveformRecorder(settings, Chain, Clock, Outbox);
        Link = new NodeLink(this, flash, serial);
        _sums = new PeriodSums(settings, Chain, Clock, Outbox);
    }

    /// <summary>The time of the next sample to be pushed.</summary>
    public long NowTicks => Clock.ToUtcTicks(_sampleCount << 16);

    /// <summary>Takes a block of up to 512 frames; poll until there is nothing to do before pushing more.</summary>
    public void PushSamples(byte[] raw, int offset, int frames)
    {
        FollowClock(_sampleCount);
        if (_muted != (Calibrator.Busy || _sampleCount < _settledAtSample))
        {
            Chain.Mute = _muted = !_muted;
        }

        if (_muted)
        {
            Calibrator.Push(raw, offset, frames);
        }
        else
        {
            _sums.Listen(_sampleCount, _sampleCount + frames);
        }

        Chain.Push(raw, offset, frames);
        _sampleCount += frames;
    }

    /// <summary>Steps over samples that were lost, so that time does not shift.</summary>
    public void PushGap(long frames)
    {
        if (frames <= 0)
        {
            return;
        }

        StoreOpenPulses();
        Recorder.Flush();
        Chain.Skip(frames);
        int lost = frames < int.MaxValue ? (int)frames : int.MaxValue;
        Calibrator.Skip(lost);
        Status.Counters[(int)NodeCounter.LostSamples] += lost;
        _sampleCount += frames;
    }

    public void PushPps(long sampleQ16) => Clock.OnPps(sampleQ16);

    /// <param name="sampleCount">The sample that the ADC was converting as these bytes came.</param>
    public void PushNmea(byte[] bytes, int offset, int count, long sampleCount) =>
        Clock.OnNmea(bytes, offset, count, sampleCount);

    public void Receive(CanFrame frame) => Link.Receive(frame, _uptimeMs);

    /// <summary>
    /// Ask only when the CAN controller has room: a frame that is then dropped must wait to be sent again.
    /// </summary>
    public bool TryNextFrame(CanFrame frame) => Link.TryNextFrame(frame, _uptimeMs);

    /// <summary>Does one slice of work, the most urgent first.</summary>
    /// <param name="uptimeMs">The board's own clock, by which the node still talks if its ADC has stopped.</param>
    /// <returns>False if there is nothing to do until more is handed in, or time passes.</returns>
    public bool Poll(long uptimeMs)
    {
        _uptimeMs = uptimeMs;
        if (uptimeMs >= Link.RestartAtMs && !RestartWanted)
        {
            Finish();
            RestartWanted = true;
        }

        return TryStorePulse() || Link.PollUrgent(uptimeMs) || Recorder.Poll(_sampleCount) || Chain.Poll()
            || _sums.Poll(_sampleCount) || Link.Poll(uptimeMs);
    }

    /// <summary>Ends open pulses, recordings and sums at the last sample, as before a planned stop.</summary>
    public void Finish()
    {
        StoreOpenPulses();
        Recorder.Stop();
        _sums.CloseAll(NowTicks);
    }

    /// <summary>Puts a setting that needs no restart into force.</summary>
    public void Change(SettingKey key, int value)
    {
        if (key == SettingKey.AmplifierGain)
        {
            // No pulse, sum or waveform may span two gains.
            Finish();
            Chain.Relearn();
            _settledAtSample = _sampleCount + (SettleSeconds * Settings.SampleRateHz);
        }

        Settings[key] = value;
        Clock.Apply(Settings);
    }

    /// <param name="nextSample">The earliest that the caller has yet to hand to the sums.</param>
    private void FollowClock(long nextSample)
    {
        if (Clock.Steps != _clockSteps)
        {
            _clockSteps = Clock.Steps;
            _sums.OnClockStep(nextSample);
            Recorder.Flush();
        }
    }

    private void StoreOpenPulses()
    {
        Chain.Flush();
        while (TryStorePulse())
        {
        }
    }

    private bool TryStorePulse()
    {
        Pulse pulse = _pulse;
        if (!Chain.TryTakePulse(pulse))
        {
            return false;
        }

        FollowClock(pulse.OnsetQ16 >> 16);
        int rateMilliHz = Settings[SettingKey.SampleRateMilliHz];
        long pickMicroseconds = (pulse.UncertaintyQ16 * 1_000_000_000L / rateMilliHz) >> 16;
        long clockMicroseconds = Clock.ErrorBoundMicroseconds(pulse.OnsetQ16) / BoundDeviations;
        DetectionRecord detection = _detection;
        detection.Ticks = Clock.ToUtcTicks(pulse.OnsetQ16);
        detection.Quality = Clock.QualityAt(pulse.OnsetQ16);
        detection.TimeErrorMicroseconds = Hypotenuse(pickMicroseconds, clockMicroseconds);
        detection.Input = pulse.Channel;
        detection.Polarity = pulse.Polarity;
        detection.Clipped = pulse.Clipped;
        detection.CutShort = pulse.CutShort;
        detection.DurationMicroseconds = pulse.DurationSamples * 1_000_000_000L / rateMilliHz;
        detection.SnrQ4 = pulse.SnrQ8 >> 4;
        detection.FrequencyHz = pulse.FrequencyHz;
        detection.PeakCounts = pulse.Peak;
        detection.GainShift = Settings.GainShift;
        detection.Energy.SetPulse(pulse.Energy, rateMilliHz);
        _sums.Add(detection);
        Outbox.Append(detection, Outbox.LaneOf(detection));
        Recorder.OnPulse(pulse);
        return true;
    }

    /// <summary>Within 2%, and at least 1: two of Newton's steps down from the sum.</summary>
    private static long Hypotenuse(long a, long b)
    {
        long square = (a * a) + (b * b);
        long root = a + b + 1;
        root = ((root + (square / root)) >> 1) | 1;
        return ((root + (square / root)) >> 1) | 1;
    }
}
