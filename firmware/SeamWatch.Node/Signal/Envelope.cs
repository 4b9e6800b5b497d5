namespace SeamWatch.Node.Signal;

/// <summary>
/// Follows STA through an open pulse, with LTA frozen. It says when the pulse has died away, when it has settled into
/// lasting noise, and what level a further arrival must reach to be worth a pick of its own.
/// </summary>
internal sealed class Envelope(DetectorSettings settings)
{
    /// <summary>
    /// STA is looked at less often as a pulse grows long, which gives its length to within a quarter.
    /// </summary>
    private const int ShortStrideSamples = 16;
    private const int StrideSamples = 64;
    private const int RecentSamples = 128;
    private const int ArrivalMultiple = 3;
    private const int StrongMultiple = 4;

    /// <summary>Where STA was last seen over the off level.</summary>
    public long LoudUntil;

    private readonly int _stretchSamples = settings.LongestSamples / 8 > 384 ? settings.LongestSamples / 8 : 384;
    private readonly int _holdSamples = settings.HoldSamples;
    private int _offLevel;
    private int _revivalLevel;
    private bool _loud;
    private int _recent;
    private int _latest;
    private int _highest;
    private long _onset;
    private long _strongUntil;
    private long _phasesUntil;
    private long _armedFrom;
    private long _cursor;
    private long _stretchEnd;
    private long _stretchSum;
    private long _lastStretchSum;

    /// <summary>Two long stretches in a row have had the same level, as no tremor's coda does.</summary>
    public bool Steady { get; private set; }

    /// <summary>From here on the pulse is surely in the noise.</summary>
    public long TailFrom => LoudUntil + LoudStride;

    public bool Calm => !_loud;

    /// <summary>STA has fallen far from its highest, as a hum's does not.</summary>
    public bool Faded => _latest < _highest / 3;

    /// <summary>Enough of the hold has passed to say so of a pulse that must be closed now.</summary>
    public bool HasDiedDown => !_loud && _cursor >= LoudUntil + (_holdSamples / 2);

    public bool Over => !_loud && _cursor >= HeldUntil;

    /// <summary>Where the next scan ends.</summary>
    public long StrideEnd
    {
        get
        {
            long end = (_cursor | ((_loud ? LoudStride : StrideSamples) - 1L)) + 1;
            return _loud || end < HeldUntil ? end : HeldUntil;
        }
    }

    /// <summary>The level at which the next scan stops early.</summary>
    public int WatchLevel => _loud ? ArrivalLevel : _revivalLevel;

    /// <summary>The recent level of STA.</summary>
    public int Recent => _recent;

    /// <summary>
    /// A coda that fades slowly also comes and goes slowly, and is held for longer so as to stay one pulse.
    /// </summary>
    private long HeldUntil
    {
        get
        {
            long half = (LoudUntil - _onset) >> 1;
            long fading = (LoudUntil - _strongUntil) << 1;
            long hold = fading < half ? fading : half;
            return LoudUntil + (hold < _holdSamples ? _holdSamples : hold);
        }
    }

    private int LoudStride =>
        LoudUntil - _onset < 4 * ShortStrideSamples ? ShortStrideSamples
        : LoudUntil - _onset < 4 * StrideSamples ? StrideSamples / 2
        : StrideSamples;

    /// <summary>While the pulse's S wave may still come, an arrival must also be the loudest thing yet.</summary>
    private int ArrivalLevel
    {
        get
        {
            long level = (long)_recent * ArrivalMultiple;
            return _cursor < _armedFrom || level > int.MaxValue ? int.MaxValue
                : level < _highest && _cursor < _phasesUntil ? _highest
                : (int)level;
        }
    }

    public void Begin(AllenTrigger trigger, long onset)
    {
        _offLevel = trigger.OffLevel;

        // Noise alone often passes the off level, and must not keep a pulse open.
        _revivalLevel = _offLevel + ((trigger.OnLevel - _offLevel) / 2);
        _onset = _strongUntil = onset;
        _phasesUntil = onset + settings.Picker.PhaseSpanSamples;
        _highest = 0;
        _stretchEnd = trigger.Cursor + _stretchSamples;
        _stretchSum = _lastStretchSum = 0;
        Steady = false;
        Rearm(trigger);
        LoudUntil = onset > _cursor ? onset : _cursor;
    }

    /// <summary>Called after each pick, whose window has already seen the next few samples.</summary>
    public void Rearm(AllenTrigger trigger)
    {
        _cursor = trigger.Cursor;
        _recent = trigger.Sta;
        _loud = true;
        _armedFrom = _cursor + (settings.Picker.AfterSamples / 2);
    }

    /// <summary>Carries on after a glitch that has been stepped over.</summary>
    public void MoveTo(long cursor) => _cursor = cursor;

    /// <summary>Takes in the scan just made; true if it ended on a further arrival.</summary>
    public bool Follow(AllenTrigger trigger)
    {
        int sta = trigger.Sta;
        if (sta >= ArrivalLevel && sta >= _revivalLevel)
        {
            return true;
        }

        int samples = (int)(trigger.Cursor - _cursor);
        _cursor = trigger.Cursor;
        _loud = sta >= (_loud ? _offLevel : _revivalLevel);
        LoudUntil = _loud && _cursor > LoudUntil ? _cursor : LoudUntil;
        _strongUntil = sta / StrongMultiple >= _offLevel ? _cursor : _strongUntil;
        _latest = sta;
        _highest = sta > _highest ? sta : _highest;
        _recent += (int)((long)(sta - _recent) * samples / RecentSamples);
        _stretchSum += (long)sta * samples;
        if (_cursor >= _stretchEnd)
        {
            Steady = _loud && 5 * _stretchSum > 4 * _lastStretchSum && 4 * _stretchSum < 5 * _lastStretchSum;
            _lastStretchSum = _stretchSum;
            _stretchSum = 0;
            _stretchEnd += _stretchSamples;
        }

        return false;
    }
}
