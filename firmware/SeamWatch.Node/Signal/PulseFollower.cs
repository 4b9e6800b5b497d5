namespace SeamWatch.Node.Signal;

/// <summary>Why a pulse is being closed.</summary>
internal enum Ending
{
    None,
    DiedAway,
    Superseded,
    Interrupted,
    Lasting,
    Hum,
}

/// <summary>Carries a channel's pulse from its pick to the queue, measuring it and deciding where it ends.</summary>
internal sealed class PulseFollower(
    ChannelSamples samples, DetectorSettings settings, AllenTrigger trigger, int[] scratch,
    PulseQueue pulses, Rejections rejections)
{
    /// <summary>
    /// The meter trails the trigger, so that a further arrival can still claim the samples from its onset on.
    /// </summary>
    private const int MeterLagSamples = 128;

    /// <summary>A weak pulse is picked a little late, so its energy is summed from a little earlier.</summary>
    private const int MeterLeadSamples = 8;

    /// <summary>An arrival this sharp opens a pulse of its own, however sharp the open one's onset was.</summary>
    private const int SureContrast = 40;

    public readonly Envelope Envelope = new(settings);

    /// <summary>The onset of the open pulse, or -1.</summary>
    public long Onset = -1;

    /// <summary>Once this is set, <see cref="Close"/> is to be called in place of <see cref="Follow"/>.</summary>
    public Ending Ending;

    private readonly PulseMeter _meter = new(settings);
    private readonly HumCheck _hum = new(settings.SampleRateHz);
    private readonly Pulse _pulse = new() { Channel = samples.Channel };
    private readonly Pulse _successor = new() { Channel = samples.Channel };
    private long _endAt;
    private int _contrast;

    /// <summary>Opens a pulse at a finished pick, unless the pick belongs to the pulse that is already open.</summary>
    public void Take(OnsetPicker pick)
    {
        long onset = pick.OnsetQ16 >> 16;
        if (Onset >= 0 && !Supersedes(pick, onset))
        {
            Envelope.Rearm(trigger);
            return;
        }

        _contrast = pick.Contrast;
        _successor.OnsetQ16 = pick.OnsetQ16;
        _successor.UncertaintyQ16 = pick.UncertaintyQ16;
        _successor.Polarity = pick.Polarity;
        long start = (onset < trigger.Cursor ? onset : trigger.Cursor) - MeterLeadSamples;
        if (Onset >= 0)
        {
            End(Ending.Superseded, start);
            return;
        }

        // The last pulse's sum ran on through its hold time, and no sample may be counted twice.
        start = start > _meter.Cursor ? start : _meter.Cursor;
        start = start > pick.Window.First ? start : pick.Window.First;
        _meter.Background.Measure(pick.Window.Counts, (int)(start - pick.Window.First));
        _meter.Begin(start);
        Open();
    }

    /// <summary>
    /// Does one slice, scanning no further than <paramref name="end"/>; true if it met a further arrival.
    /// </summary>
    public bool Follow(long end)
    {
        long cursor = trigger.Cursor;
        if (_meter.Cursor + PulseMeter.SliceSamples + MeterLagSamples <= cursor)
        {
            Measure(PulseMeter.SliceSamples);
            return false;
        }

        if (_hum.Due <= Envelope.LoudUntil && _hum.Due <= cursor)
        {
            LookForHum();
            return false;
        }

        trigger.Scan(end, Envelope.WatchLevel);
        if (Envelope.Follow(trigger))
        {
            return true;
        }

        if (Envelope.Over || Envelope.Steady || trigger.Cursor - Onset >= settings.LongestSamples)
        {
            End(Envelope.HasDiedDown ? Ending.DiedAway : Ending.Lasting, trigger.Cursor);
        }

        return false;
    }

    /// <summary>Ends the pulse where a step or a gap begins.</summary>
    public void Interrupt(long sample) => End(Envelope.HasDiedDown ? Ending.DiedAway : Ending.Interrupted, sample);

    /// <summary>
    /// Does one slice of the measuring that is left. After the last, <see cref="Ending"/> is cleared.
    /// </summary>
    public void Close()
    {
        long left = _endAt - _meter.Cursor;
        if (left > 0)
        {
            long loud = Envelope.TailFrom - _meter.Cursor;
            left = loud > 0 && loud < left ? loud : left;
            Measure(left < PulseMeter.SliceSamples ? (int)left : PulseMeter.SliceSamples);
            return;
        }

        Emit();
        Onset = -1;
        if (Ending == Ending.Superseded)
        {
            _meter.Clear();
            Open();
        }
        else if (Ending == Ending.Lasting || Ending == Ending.Hum)
        {
            trigger.Relearn();
        }

        Ending = Ending.None;
    }

    /// <summary>
    /// An arrival is another event, and not the open pulse's S wave, if it stands well above the record just before it
    /// and is either sharper than the pulse's own onset or too late to be its S.
    /// </summary>
    private bool Supersedes(OnsetPicker pick, long onset)
    {
        PickerSettings limits = settings.Picker;
        return onset > Onset + limits.SameOnsetSamples
            && onset >= pick.Window.First + AicOnset.NoiseSamples
            && pick.Contrast >= limits.LeastContrast
            && (pick.Contrast >= _contrast || pick.Contrast >= SureContrast || onset > Onset + limits.PhaseSpanSamples);
    }

    private void Open()
    {
        _pulse.CopyFrom(_successor);
        Onset = _pulse.OnsetQ16 >> 16;
        Envelope.Begin(trigger, Onset);
        _hum.Begin(Onset > trigger.Cursor ? Onset : trigger.Cursor);
    }

    private void LookForHum()
    {
        // A look that has come late was held up by a lull, which hum does not have.
        if (_hum.Due + MeterLagSamples < trigger.Cursor || Envelope.Faded)
        {
            _hum.Due = long.MaxValue;
        }
        else if (_hum.Look(samples, scratch, _meter.Background.PowerQ6 >> 6))
        {
            End(Ending.Hum, trigger.Cursor);
        }
    }

    private void Measure(int count)
    {
        samples.Read(_meter.Cursor, count, scratch, 0);
        if (_meter.Cursor < Envelope.TailFrom)
        {
            _meter.Add(scratch, count);
        }
        else
        {
            _meter.AddTail(scratch, count);
        }
    }

    private void End(Ending ending, long sample)
    {
        Ending = ending;
        _endAt = sample;
    }

    private void Emit()
    {
        // A pulse far larger than the hum that followed it is more than that hum.
        if (Ending == Ending.Hum && _meter.PeakCounts <= 2L * _hum.Peak && !_meter.Clipped)
        {
            rejections.Hums++;
            return;
        }

        long end = Envelope.LoudUntil < _endAt ? Envelope.LoudUntil : _endAt;
        _pulse.DurationSamples = end > Onset ? (int)(end - Onset) : 1;
        _pulse.CutShort = Ending != Ending.DiedAway && Ending != Ending.Superseded;
        _meter.Describe(_pulse, trigger.NoiseRms);
        pulses.Add(_pulse);
    }
}
