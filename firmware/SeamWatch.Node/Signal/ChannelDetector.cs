namespace SeamWatch.Node.Signal;

/// <summary>Allen's STA/LTA on one channel, with an AIC pick and the pulse's measures.</summary>
internal sealed class ChannelDetector(int channel, SampleRing ring, DetectorSettings settings, PulseQueue pulses)
{
    public const int LookBackSamples = 192;
    private const int LookAheadSamples = 32;
    private const int Hop = 32;

    public long Cursor;
    public long OpenOnset = -1;

    private readonly int[] _window = new int[LookBackSamples + LookAheadSamples];
    private readonly Pulse _pulse = new();
    private long _floor;
    private int _hops;
    private bool _seeded;
    private bool _triggered;
    private int _dc;
    private int _sta;
    private int _lta;
    private int _baseline;
    private int _under;
    private long _noisePower;
    private int _previous;
    private long _slopes;

    public int NoiseRms => ((_lta >> 2) * 5) >> 6;

    public long EarliestOnset => OpenOnset >= 0 ? OpenOnset : Cursor - LookBackSamples > _floor ? Cursor - LookBackSamples : _floor;

    public void Restart()
    {
        Cursor = _floor = ring.Count;
        _seeded = _triggered = false;
    }

    public bool Step(bool final)
    {
        int count = _triggered ? LookAheadSamples : Hop - ((int)Cursor & (Hop - 1));
        if (Cursor + count > ring.Count)
        {
            count = final ? (int)(ring.Count - Cursor) : 0;
        }

        if (count == 0)
        {
            if (final && OpenOnset >= 0)
            {
                Close(true);
            }

            return false;
        }

        if (_triggered)
        {
            Pick(count);
        }
        else
        {
            Follow(count);
        }

        return true;
    }

    private void Follow(int count)
    {
        ring.Read(channel, Cursor, count, _window, 0);
        if (!_seeded)
        {
            _dc = _window[0] << 6;
            _seeded = true;
        }

        long noise = _lta < 32 ? 32 : _lta;
        for (int index = 0; index < count; index++)
        {
            int y = (_window[index] << 6) - _dc;
            _dc += y / settings.HighPassSamples;
            _sta += ((y < 0 ? -y : y) - _sta) / settings.StaSamples;
            Cursor++;
            if (OpenOnset >= 0)
            {
                Measure(_window[index], Cursor - 1);
                _under = _sta * 100L < noise * settings.OffRatioPercent ? _under + 1 : 0;
                if (_under >= settings.HoldSamples || Cursor - OpenOnset >= settings.LongestSamples)
                {
                    Close(_under < settings.HoldSamples);
                    return;
                }
            }
            else if (_hops >= 4 && _sta * 100L >= noise * settings.OnRatioPercent)
            {
                _triggered = true;
                return;
            }
        }

        if (OpenOnset < 0)
        {
            _hops += _hops < settings.LtaSamples / Hop ? 1 : 0;
            _lta += (_sta - _lta) / _hops;
        }
    }

    private void Pick(int ahead)
    {
        long first = EarliestOnset;
        int before = (int)(Cursor - first);
        int count = before + ahead;
        ring.Read(channel, first, count, _window, 0);
        int lead = (before + 1) / 2;
        long mean = 0;
        for (int index = 0; index < lead; index++)
        {
            mean += _window[index];
        }

        mean /= lead;
        long total = 0;
        for (int index = 0; index < count; index++)
        {
            total += (_window[index] - mean) * (_window[index] - mean);
        }

        long head = 0;
        long least = long.MaxValue;
        int onset = before - 1;
        for (int index = 1; index < before; index++)
        {
            head += (_window[index - 1] - mean) * (_window[index - 1] - mean);
            long aic = ((long)index * FixedPoint.Log2Q12((head / index) + 1))
                + ((long)(count - index) * FixedPoint.Log2Q12(((total - head) / (count - index)) + 1));
            if (index > 8 && aic < least)
            {
                least = aic;
                onset = index;
                _noisePower = head / index;
            }
        }

        _triggered = false;
        OpenOnset = first + onset;
        _pulse.Channel = channel;
        _pulse.OnsetQ16 = (OpenOnset << 16) - 32768;
        _pulse.UncertaintyQ16 = 65536;
        _pulse.Polarity = _window[onset] > mean ? 1 : -1;
        _pulse.Energy = _slopes = _pulse.Peak = _under = _previous = 0;
        _pulse.Clipped = false;
        _baseline = (int)mean << 6;
        for (int index = onset; index < before; index++)
        {
            Measure(_window[index], first + index);
        }
    }

    private void Measure(int counts, long sample)
    {
        int y = (counts << 6) - _baseline;
        _baseline += (y + 128) >> 8;
        y = (y + 32) >> 6;
        _pulse.Energy += ((long)y * y) - _noisePower;
        _slopes += (long)(y - _previous) * (y - _previous);
        _previous = y;
        _pulse.Clipped |= counts >= SampleLayout.MaxCounts || counts <= -SampleLayout.MaxCounts;
        if (y > _pulse.Peak || -y > _pulse.Peak)
        {
            _pulse.Peak = y < 0 ? -y : y;
            _pulse.RiseSamples = (int)(sample - OpenOnset);
        }
    }

    private void Close(bool cutShort)
    {
        _pulse.DurationSamples = (int)(Cursor - OpenOnset) - _under;
        _pulse.Energy = _pulse.Energy < 0 ? 0 : _pulse.Energy;
        _pulse.SnrQ8 = FixedPoint.Saturate(_pulse.Peak * 256L / (NoiseRms + 1));
        _pulse.FrequencyHz = (int)((long)FixedPoint.Sqrt(_slopes) * settings.SampleRateHz * 100 / 628 / (FixedPoint.Sqrt(_pulse.Energy) + 1));
        _pulse.CutShort = cutShort;
        pulses.Add(_pulse);
        _lta = Cursor - OpenOnset >= settings.LongestSamples ? _sta : _lta;
        _floor = Cursor;
        OpenOnset = -1;
    }
}
