namespace SeamWatch.Node.Signal;

/// <summary>
/// Takes one channel from trigger to pulse, a slice of work at a time:
/// <code>
/// Quiet → Triggered → Picking → Following → Quiet
///             ↑   a further arrival   │
///             └───────────────────────┘
/// </code>
/// </summary>
internal sealed class ChannelDetector
{
    /// <summary>No sample is read from further than this behind <see cref="Cursor"/>.</summary>
    public const int LookBackSamples = 512;

    /// <summary><see cref="Step"/> may be called once the ring has counted this many samples.</summary>
    public long Due = 1;

    private readonly ChannelSamples _samples;
    private readonly PickerSettings _windows;
    private readonly OnsetPicker _picker;
    private readonly Rejections _rejections;
    private readonly AllenTrigger _trigger;
    private readonly PulseFollower _pulse;
    private readonly int[] _scratch;
    private State _state;

    /// <summary>No window reaches back past this: a gap, a step, or the loud part of the last pulse.</summary>
    private long _floor;

    public ChannelDetector(
        ChannelSamples samples, DetectorSettings settings, OnsetPicker picker, PulseQueue pulses, Rejections rejections)
    {
        _samples = samples;
        _windows = settings.Picker;
        _picker = picker;
        _rejections = rejections;

        // The window is free except in Picking, which no other channel interrupts.
        _scratch = picker.Window.Counts;
        _trigger = new AllenTrigger(samples.Ring, samples.Channel, settings);
        _pulse = new PulseFollower(samples, settings, _trigger, _scratch, pulses, rejections);
    }

    private enum State
    {
        Starting,
        Quiet,
        Triggered,
        Picking,
        Following,
    }

    public long Cursor => _trigger.Cursor;

    /// <summary>The onset of the pulse being measured, or -1.</summary>
    public long OpenOnset => _pulse.Onset;

    public int NoiseRms => (_trigger.NoiseRms + 32) >> 6;

    /// <summary>No pulse that this channel has yet to finish begins before this sample.</summary>
    public long EarliestOnset => OpenOnset >= 0 ? OpenOnset : WindowStart(_windows.BeforeSamples);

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
            else if (_state == State.Following && _pulse.Ending == Ending.None && Cursor == count)
            {
                _pulse.Interrupt(count);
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
                    _pulse.Take(_picker);
                    Listen();
                }

                break;
            default:
                Follow();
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
        if (_pulse.Onset < 0)
        {
            Enter(State.Quiet, (Cursor | (long)_trigger.StrideMask) + 1);
        }
        else
        {
            _state = State.Following;
            Due = _pulse.Ending == Ending.None ? _pulse.Envelope.StrideEnd : 0;
        }
    }

    private void AwaitWindow() => Enter(State.Triggered, Cursor + _windows.AfterSamples);

    private long WindowStart(int samples) => Cursor - samples > _floor ? Cursor - samples : _floor;

    /// <summary>Passes over a glitch or a step, or else starts the picker.</summary>
    private void Examine()
    {
        long first = WindowStart(Artefacts.BeforeSamples);
        int trigger = (int)(Cursor - 1 - first);
        int length = (int)(Due - first);
        bool open = OpenOnset >= 0;
        int level = open && _pulse.Envelope.Recent > _trigger.Lta ? _pulse.Envelope.Recent : _trigger.Lta;
        int noise = (AllenTrigger.RmsOf(level) >> 6) + 1;
        _samples.Read(first, length, _scratch, 0);

        if (TryMend(first, Artefacts.FindGlitch(_scratch, length, trigger, noise)))
        {
            _trigger.Resume(Cursor, _scratch[trigger], level);
            _pulse.Envelope.MoveTo(Cursor);
            Listen();
            return;
        }

        // The flat top of a wave that an amplifier has clipped looks like a step too.
        int edge = open && !_pulse.Envelope.Calm ? -1 : Artefacts.FindStep(_scratch, length, trigger, noise);
        if (edge >= 0)
        {
            PassStep(first, edge, trigger);
            return;
        }

        // Inside a pulse the whole window is searched, so that an S wave leads back to its own P.
        TryMend(first, Artefacts.FindLaterGlitch(_scratch, length, trigger, noise));
        int reach = open ? _windows.BeforeSamples : _windows.HaarBeforeSamples;
        _picker.Begin(_samples, WindowStart(_windows.BeforeSamples), Cursor - 1, Due, reach);
        Enter(State.Picking, 0);
    }

    private bool TryMend(long first, int index)
    {
        if (index < 0)
        {
            return false;
        }

        _rejections.Glitches++;
        _scratch[index] = (_scratch[index - 1] + _scratch[index + 1]) >> 1;
        _samples.Mend(first + index, _scratch[index]);
        return true;
    }

    private void PassStep(long first, int edge, int trigger)
    {
        _rejections.Steps++;
        int settled = edge + Artefacts.Reach > trigger ? edge + Artefacts.Reach : trigger + 1;
        _trigger.Resume(first + settled, _scratch[settled], _trigger.Lta);
        _floor = Cursor;
        if (OpenOnset >= 0)
        {
            _pulse.Interrupt(first + edge - Artefacts.Reach);
        }

        Listen();
    }

    private void Follow()
    {
        if (_pulse.Ending != Ending.None)
        {
            _pulse.Close();
            long loudUntil = _pulse.Envelope.LoudUntil;
            if (_pulse.Onset < 0 && loudUntil > _floor)
            {
                _floor = loudUntil < Cursor ? loudUntil : Cursor;
            }
        }
        else if (_pulse.Follow(Due))
        {
            AwaitWindow();
            return;
        }

        Listen();
    }
}
