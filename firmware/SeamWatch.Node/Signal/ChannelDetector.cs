namespace SeamWatch.Node.Signal;

/// <summary>
/// Takes one channel from trigger to pulse, a slice of work at a time:
/// <code>
/// Quiet → Triggered → Picking → Open → Closing → Quiet
///             ↑ a much stronger arrival ┘   └→ Open, if that arrival became a pulse of its own
/// </code>
/// </summary>
internal sealed class ChannelDetector
{
    /// <summary>No sample is read from further than this behind <see cref="Cursor"/>.</summary>
    public const int LookBackSamples = 512;

    /// <summary>The meter trails the trigger, so that a further arrival can still claim the samples from its onset on.</summary>
    private const int MeterLagSamples = 128;

    /// <summary>A weak pulse is picked a little late, so its energy is summed from a little earlier.</summary>
    private const int MeterLeadSamples = 8;

    /// <summary>An arrival this sharp opens a pulse of its own, however sharp the open one's onset was.</summary>
    private const int SureContrast = 40;

    /// <summary><see cref="Step"/> may be called once the ring has counted this many samples.</summary>
    public long Due = 1;

    /// <summary>The onset of the pulse being measured, or -1.</summary>
    public long OpenOnset = -1;

    private readonly ChannelSamples _samples;
    private readonly DetectorSettings _settings;
    private readonly OnsetPicker _picker;
    private readonly PulseQueue _pulses;
    private readonly Rejections _rejections;
    private readonly AllenTrigger _trigger;
    private readonly Envelope _envelope;
    private readonly PulseMeter _meter;
    private readonly HumCheck _hum;
    private readonly int[] _scratch;
    private readonly Pulse _pulse = new();
    private readonly Pulse _successor = new();

    private State _state;
    private Ending _ending;
    private long _endAt;
    private int _contrast;

    /// <summary>No window reaches back past this: a gap, a step, or the loud part of the last pulse.</summary>
    private long _floor;

    public ChannelDetector(
        ChannelSamples samples, DetectorSettings settings, OnsetPicker picker, PulseQueue pulses, Rejections rejections)
    {
        _samples = samples;
        _settings = settings;
        _picker = picker;
        _pulses = pulses;
        _rejections = rejections;
        _trigger = new AllenTrigger(samples.Ring, samples.Channel, settings);
        _envelope = new Envelope(settings);
        _meter = new PulseMeter(settings);
        _hum = new HumCheck(settings.SampleRateHz);
        _pulse.Channel = _successor.Channel = samples.Channel;

        // The window is free except in Picking, which no other channel interrupts.
        _scratch = picker.Window.Counts;
    }

    private enum State
    {
        Starting,
        Quiet,
        Triggered,
        Picking,
        Open,
        Closing,
    }

    private enum Ending
    {
        DiedAway,
        Superseded,
        Interrupted,
        Lasting,
        Hum,
    }

    public long Cursor => _trigger.Cursor;

    public int NoiseRms => (_trigger.NoiseRms + 32) >> 6;

    /// <summary>No pulse that this channel has yet to finish begins before this sample.</summary>
    public long EarliestOnset => OpenOnset >= 0 ? OpenOnset : WindowStart(_settings.Picker.BeforeSamples);

    /// <summary>Takes up the record at the ring's next sample.</summary>
    public void Restart(bool relearn)
    {
        if (relearn)
        {
            _trigger.Relearn();
        }

        _trigger.Cursor = _floor = _samples.Ring.Count;
        Enter(State.Starting, _floor + 1);
    }

    public void Step()
    {
        if (_state != State.Quiet)
        {
            StepBusy();
        }
        else if (_trigger.Scan(Due, _trigger.OnLevel))
        {
            AwaitWindow();
        }
        else
        {
            _trigger.Learn();
            Due = (Due | (long)_trigger.StrideMask) + 1;
        }
    }

    /// <summary>Works through what the ring holds as if nothing will follow it.</summary>
    public void Finish()
    {
        long count = _samples.Ring.Count;
        while (Cursor < count || (_state != State.Quiet && _state != State.Starting))
        {
            if (_state == State.Quiet && Due > count)
            {
                // Too short a stride to learn the noise from.
                if (_trigger.Scan(count, _trigger.OnLevel))
                {
                    AwaitWindow();
                }
            }
            else if (_state == State.Open && Cursor == count)
            {
                End(_envelope.HasDiedDown ? Ending.DiedAway : Ending.Interrupted, count);
            }
            else
            {
                Due = Due < count ? Due : count;
                Step();
            }
        }
    }

    private void StepBusy()
    {
        switch (_state)
        {
            case State.Starting:
                _samples.Read(Cursor, 1, _scratch, 0);
                _trigger.Resume(Cursor, _scratch[0], _trigger.Lta);
                Listen();
                break;
            case State.Triggered:
                Examine();
                break;
            case State.Picking:
                if (_picker.Step())
                {
                    TakePick();
                }

                break;
            case State.Open:
                Follow();
                break;
            default:
                Close();
                break;
        }
    }

    private void Enter(State state, long due)
    {
        _state = state;
        Due = due;
    }

    private void Listen()
    {
        if (OpenOnset >= 0)
        {
            Enter(State.Open, _envelope.StrideEnd);
        }
        else
        {
            Enter(State.Quiet, (Cursor | (long)_trigger.StrideMask) + 1);
        }
    }

    private void AwaitWindow() => Enter(State.Triggered, Cursor + _settings.Picker.AfterSamples);

    private long WindowStart(int samples) => Cursor - samples > _floor ? Cursor - samples : _floor;

    /// <summary>Steps over a glitch or a step, or else starts the picker.</summary>
    private void Examine()
    {
        long first = WindowStart(Artefacts.BeforeSamples);
        int trigger = (int)(Cursor - 1 - first);
        int length = (int)(Due - first);
        int level = OpenOnset >= 0 && _envelope.Recent > _trigger.Lta ? _envelope.Recent : _trigger.Lta;
        int noise = (level / 51) + 1;
        _samples.Read(first, length, _scratch, 0);

        int at = Artefacts.FindGlitch(_scratch, length, trigger, noise);
        if (at >= 0)
        {
            Mend(first, at);
            _trigger.Resume(Cursor, _scratch[trigger], level);
            _envelope.MoveTo(Cursor);
            Listen();
        }
        else if ((OpenOnset < 0 || _envelope.Calm) && (at = Artefacts.FindStep(_scratch, length, trigger, noise)) >= 0)
        {
            _rejections.Steps++;
            int settled = at + Artefacts.Reach > trigger ? at + Artefacts.Reach : trigger + 1;
            _trigger.Resume(first + settled, _scratch[settled], _trigger.Lta);
            _floor = Cursor;
            if (OpenOnset >= 0)
            {
                End(Ending.Interrupted, first + at - Artefacts.Reach);
            }
            else
            {
                Listen();
            }
        }
        else
        {
            if ((at = Artefacts.FindLaterGlitch(_scratch, length, trigger, noise)) >= 0)
            {
                Mend(first, at);
            }

            // Inside a pulse the whole window is searched, so that an S wave leads back to its own P.
            PickerSettings picker = _settings.Picker;
            int reach = OpenOnset >= 0 ? picker.BeforeSamples : picker.HaarBeforeSamples;
            _picker.Begin(_samples, WindowStart(picker.BeforeSamples), Cursor - 1, Due, reach);
            Enter(State.Picking, 0);
        }
    }

    private void Mend(long first, int index)
    {
        _rejections.Glitches++;
        _scratch[index] = (_scratch[index - 1] + _scratch[index + 1]) >> 1;
        _samples.Mend(first + index, _scratch[index]);
    }

    private void TakePick()
    {
        long onset = _picker.OnsetQ16 >> 16;
        bool first = OpenOnset < 0;
        if (!first && !Supersedes(onset))
        {
            _envelope.Rearm(_trigger);
            Listen();
            return;
        }

        _contrast = _picker.Contrast;
        _successor.OnsetQ16 = _picker.OnsetQ16;
        _successor.UncertaintyQ16 = _picker.UncertaintyQ16;
        _successor.Polarity = _picker.Polarity;
        long start = (onset < Cursor ? onset : Cursor) - MeterLeadSamples;
        if (!first)
        {
            End(Ending.Superseded, start);
            return;
        }

        // The last pulse's sum ran on through its hold time, and no sample may be counted twice.
        start = start > _meter.Cursor ? start : _meter.Cursor;
        start = start > _picker.Window.First ? start : _picker.Window.First;
        _meter.Background.Measure(_picker.Window.Counts, (int)(start - _picker.Window.First));
        _meter.Begin(start);
        Open();
    }

    /// <summary>An arrival sharper than the open pulse's onset is taken for another event, rather than for its S wave.</summary>
    private bool Supersedes(long onset) =>
        onset > OpenOnset + _settings.Picker.SameOnsetSamples
        && onset >= _picker.Window.First + AicOnset.NoiseSamples
        && _picker.Contrast >= _settings.Picker.LeastContrast
        && (_picker.Contrast >= _contrast || _picker.Contrast >= SureContrast
            || onset > OpenOnset + _settings.Picker.PhaseSpanSamples);

    private void Open()
    {
        _pulse.CopyFrom(_successor);
        OpenOnset = _pulse.OnsetQ16 >> 16;
        _envelope.Begin(_trigger, OpenOnset);
        _hum.Begin(OpenOnset > Cursor ? OpenOnset : Cursor);
        Listen();
    }

    private void Follow()
    {
        if (_meter.Cursor + PulseMeter.SliceSamples + MeterLagSamples <= Cursor)
        {
            Measure(PulseMeter.SliceSamples);
        }
        else if (_hum.Due <= _envelope.LoudUntil && _hum.Due <= Cursor)
        {
            if (_hum.Due + MeterLagSamples < Cursor || _envelope.Faded)
            {
                _hum.Due = long.MaxValue;
            }
            else if (_hum.Look(_samples, _scratch, _meter.Background.PowerQ6 >> 6))
            {
                End(Ending.Hum, Cursor);
            }
        }
        else
        {
            _trigger.Scan(Due, _envelope.WatchLevel);
            if (_envelope.Follow(_trigger))
            {
                AwaitWindow();
            }
            else if (_envelope.Over)
            {
                End(Ending.DiedAway, Cursor);
            }
            else if (_envelope.Steady || Cursor - OpenOnset >= _settings.LongestSamples)
            {
                End(_envelope.HasDiedDown ? Ending.DiedAway : Ending.Lasting, Cursor);
            }
            else
            {
                Due = _envelope.StrideEnd;
            }
        }
    }

    private void Measure(int count)
    {
        _samples.Read(_meter.Cursor, count, _scratch, 0);
        if (_meter.Cursor < _envelope.TailFrom)
        {
            _meter.Add(_scratch, count);
        }
        else
        {
            _meter.AddTail(_scratch, count);
        }
    }

    private void End(Ending ending, long sample)
    {
        _ending = ending;
        _endAt = sample;
        Enter(State.Closing, 0);
    }

    private void Close()
    {
        long left = _endAt - _meter.Cursor;
        if (left > 0)
        {
            long loud = _envelope.TailFrom - _meter.Cursor;
            left = loud > 0 && loud < left ? loud : left;
            Measure(left < PulseMeter.SliceSamples ? (int)left : PulseMeter.SliceSamples);
            return;
        }

        // A pulse far larger than the hum that followed it is more than that hum.
        if (_ending == Ending.Hum && _meter.PeakCounts <= 2L * _hum.Peak && !_meter.Clipped)
        {
            _rejections.Hums++;
        }
        else
        {
            Emit();
        }

        OpenOnset = -1;
        if (_ending == Ending.Superseded)
        {
            _meter.Clear();
            Open();
            return;
        }

        if (_ending == Ending.Lasting || _ending == Ending.Hum)
        {
            _rejections.Relearned++;
            _trigger.Relearn();
        }
        else if (_envelope.LoudUntil > _floor)
        {
            _floor = _envelope.LoudUntil < Cursor ? _envelope.LoudUntil : Cursor;
        }

        Listen();
    }

    private void Emit()
    {
        long end = _envelope.LoudUntil < _endAt ? _envelope.LoudUntil : _endAt;
        _pulse.DurationSamples = end > OpenOnset ? (int)(end - OpenOnset) : 1;
        _pulse.CutShort = _ending != Ending.DiedAway && _ending != Ending.Superseded;
        _meter.Describe(_pulse, _trigger.NoiseRms);
        _pulses.Add(_pulse);
    }
}
