namespace SeamWatch.Node.Signal;

/// <summary>
/// Allen's detector on one channel: a high-pass takes off DC and drift, STA follows the modulus sample by sample, and
/// LTA follows STA once a hop. Levels are in 64ths of a count, so that a full-scale swing (2^30) fits an <c>int</c>.
/// </summary>
internal sealed class AllenTrigger
{
    /// <summary>The detector is deaf for this long at the start, while it learns the noise.</summary>
    public const int WarmUpSamples = 64;

    private const int WarmUpStrideSamples = 8;
    private const int WarmUpStrides = WarmUpSamples / WarmUpStrideSamples;

    /// <summary>One count. Below it the noise is the ADC's rounding, whose odd flicker must not trigger.</summary>
    private const int LeastLevel = 64;

    /// <summary>
    /// STA wanders further in narrow-band noise than in white. Levels are raised once its mean distance from LTA
    /// passes a fifth of LTA, which white noise does not reach.
    /// </summary>
    private const int SpreadsToLevel = 5;

    /// <summary>Over this many hops, the rounding of each step leaves LTA within a quarter of a count.</summary>
    private const int MostRoundedHops = 16;

    private const int HopsToBelieveQuiet = 3;
    private const int HopsToBelieveFlat = 32;

    /// <summary>The next sample to be scanned.</summary>
    public long Cursor;

    public int Sta;
    public int Lta = LeastLevel;

    /// <summary>STA's level that opens a pulse; out of reach while the noise is being learnt.</summary>
    public int OnLevel = int.MaxValue;

    /// <summary>
    /// A hop ends at each multiple of this plus one, a power of two, so none straddles the ring's end.
    /// </summary>
    public int StrideMask = WarmUpStrideSamples - 1;

    private readonly DetectorSettings _settings;
    private readonly byte[] _bytes;
    private readonly int _ringMask;
    private readonly int _frameBytes;
    private readonly int _high;
    private readonly int _toMiddle;
    private readonly int _toLow;
    private readonly int _highPassSamples;
    private readonly int _staSamples;
    private readonly int _hopSamples;
    private readonly int _ltaHops;
    private readonly int _onExcessPercent;

    private int _baseline;
    private int _spread;
    private int _ltaRemainder;
    private int _spreadRemainder;
    private int _hops;
    private int _warmUpLeft = WarmUpStrides;
    private int _lowHops;
    private int _lowLevel;

    public AllenTrigger(SampleRing ring, int channel, DetectorSettings settings)
    {
        _settings = settings;
        _bytes = ring.Bytes;
        _ringMask = ring.Frames - 1;
        _frameBytes = ring.Layout.FrameBytes;
        _high = ring.Layout.HighOffsets[channel];
        _toMiddle = ring.Layout.MiddleOffsets[channel] - _high;
        _toLow = ring.Layout.LowOffsets[channel] - _high;
        _highPassSamples = settings.HighPassSamples;
        _staSamples = settings.StaSamples;
        _hopSamples = settings.LtaSamples >= 2048 ? 128 : 64;
        _ltaHops = settings.LtaSamples / _hopSamples;
        _onExcessPercent = settings.OnRatioPercent - 100;
    }

    public int NoiseRms => RmsOf(Lta);

    public int OffLevel => Level(_settings.OffRatioPercent - 100);

    /// <summary>Gaussian noise has an RMS of 1.25 times its mean modulus.</summary>
    public static int RmsOf(int level) => level + (level >> 2);

    /// <summary>
    /// Takes up the record at <paramref name="sample"/>, as if it had stood at these counts for ever.
    /// </summary>
    public void Resume(long sample, int counts, int sta)
    {
        Cursor = sample;
        _baseline = counts << 6;
        Sta = sta;
    }

    /// <summary>Forgets the noise, and learns it again as at the start.</summary>
    public void Relearn()
    {
        _warmUpLeft = WarmUpStrides;
        _hops = _spread = _lowHops = 0;
        StrideMask = WarmUpStrideSamples - 1;
        OnLevel = int.MaxValue;
    }

    /// <summary>
    /// The quiet loop, and the only code that every sample passes through. It scans up to <paramref name="end"/>,
    /// within one hop, and stops early after the sample that takes STA to <paramref name="level"/>.
    /// </summary>
    public bool Scan(long end, int level)
    {
        byte[] bytes = _bytes;
        int stride = _frameBytes;
        int toMiddle = _toMiddle;
        int toLow = _toLow;
        int highPassSamples = _highPassSamples;
        int staSamples = _staSamples;
        int baseline = _baseline;
        int sta = Sta;
        int at = (((int)Cursor & _ringMask) * stride) + _high;
        int stop = at + ((int)(end - Cursor) * stride);
        do
        {
            int y = (((sbyte)bytes[at] << 22) | (bytes[at + toMiddle] << 14) | (bytes[at + toLow] << 6)) - baseline;
            baseline += y / highPassSamples;
            sta = y < 0 ? sta - ((y + sta) / staSamples) : sta + ((y - sta) / staSamples);
        }
        while ((at += stride) < stop && sta < level);

        Cursor = end - ((stop - at) / stride);
        _baseline = baseline;
        Sta = sta;
        return sta >= level;
    }

    /// <summary>Takes STA as a sample of the noise. It is not called during a pulse, which freezes LTA.</summary>
    public void Learn()
    {
        if (_warmUpLeft > 0 || Sta < Lta / 3)
        {
            if (!(_warmUpLeft > 0 ? WarmUp() : FollowDown()))
            {
                return;
            }
        }
        else
        {
            _lowHops = 0;
            int distance = Sta - Lta;
            int spreading = (distance < 0 ? -distance : distance) - _spread;
            int hops = _hops < _ltaHops ? ++_hops : _hops;
            if (hops > MostRoundedHops)
            {
                // A long average would round every step to nothing, and stand still while the noise changed.
                _ltaRemainder = (distance += _ltaRemainder) % hops;
                _spreadRemainder = (spreading += _spreadRemainder) % hops;
            }

            _spread += spreading / hops;
            Lta += distance / hops;
        }

        OnLevel = Level(_onExcessPercent);
    }

    private bool WarmUp()
    {
        // The first two strides only let STA rise from nothing.
        int strides = WarmUpStrides - 1 - _warmUpLeft--;
        Lta = strides > 0 ? Lta + ((Sta - Lta) / strides) : Sta;
        if (_warmUpLeft > 0)
        {
            return false;
        }

        _hops = 2;
        StrideMask = _hopSamples - 1;
        return true;
    }

    /// <summary>
    /// When a machine stops, or an overlong event dies away, LTA jumps down instead of decaying through many octaves.
    /// A flat line is far more often a dropout than silence, so it has to last much longer.
    /// </summary>
    private bool FollowDown()
    {
        _lowLevel = _lowHops == 0 || Sta > _lowLevel ? Sta : _lowLevel;
        bool flat = Sta < LeastLevel;
        if (++_lowHops < (flat ? HopsToBelieveFlat : HopsToBelieveQuiet))
        {
            return false;
        }

        Lta = _lowLevel;
        _spread = _lowHops = 0;
        _hops = 2;
        return true;
    }

    private int Level(int excessPercent)
    {
        long lta = Lta < LeastLevel ? LeastLevel : Lta;
        long unit = (long)_spread * SpreadsToLevel;
        long level = lta + ((unit > lta ? unit : lta) * excessPercent / 100);
        return level > int.MaxValue ? int.MaxValue : (int)level;
    }
}
