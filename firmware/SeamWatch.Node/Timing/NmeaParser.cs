namespace SeamWatch.Node.Timing;

/// <summary>Told once of each second that the receiver vouches for.</summary>
/// <param name="utcTicks">The time in the sentence, fraction and all. 23:59:60 comes as a second 23:59:59.</param>
/// <param name="leapSecond">Whether the sentence said 23:59:60.</param>
/// <param name="burstSample">When the receiver began to send the sentences about that time.</param>
internal delegate void GpsSecondHandler(long utcTicks, bool leapSecond, long burstSample);

/// <summary>
/// Reads the time from a receiver's bytes, however they are split: RMC, GGA, GLL and ZDA of any talker. A time counts
/// only with a good checksum, a real date and the receiver's word that it has a fix.
/// </summary>
/// <param name="notBeforeTicks">An earlier date is moved on by 1,024 weeks until it is not.</param>
/// <param name="sampleRateHz">The rate of the count with which reads are stamped.</param>
internal sealed class NmeaParser(long notBeforeTicks, int sampleRateHz, GpsSecondHandler onSecond)
{
    private const int Rmc = ('R' << 16) | ('M' << 8) | 'C';
    private const int Gga = ('G' << 16) | ('G' << 8) | 'A';
    private const int Gll = ('G' << 16) | ('L' << 8) | 'L';
    private const int Zda = ('Z' << 16) | ('D' << 8) | 'A';
    private const int AddressLength = 5;
    private const int Missing = NmeaSentence.Missing;
    private const int MillisecondsPerDay = 86_400_000;
    private const long RolloverTicks = 1024 * 7 * Calendar.TicksPerDay;
    private const int FirstGpsYear = 1980;
    private const int LastYear = 2199;

    // GGA and GLL have no date. They borrow the last one, but only this soon after it and never across midnight.
    private const int DateLastsSeconds = 60;

    /// <summary>What the receiver last said of its fix.</summary>
    public bool HasFix;

    /// <summary>Sentences of the four kinds that were cut short, too long, or failed their checksum.</summary>
    public int BadSentences;

    /// <summary>Sentences of the four kinds with a good checksum, whatever they said.</summary>
    public int SoundSentences;

    private readonly NmeaSentence _sentence = new();
    private bool _inSentence;
    private long _lastReadSample = long.MinValue / 2;
    private long _burstSample;
    private bool _burstClaimed;
    private long _sentenceSample;

    // An epoch is the sentences that bear one time of day.
    private int _epochMilliseconds = Missing;
    private long _epochSample;
    private bool _epochHasFix;

    private long _dateTicks = Calendar.NoDate;
    private int _dateMilliseconds;
    private long _dateSample;
    private long _toldDateTicks;
    private int _toldSecond = Missing;

    public void Push(byte[] bytes, int offset, int count, long sampleCount)
    {
        if (count <= 0)
        {
            return;
        }

        // A tenth of a second of silence between sentences ends a burst.
        if (!_inSentence && (sampleCount - _lastReadSample) * 10 > sampleRateHz)
        {
            _burstSample = sampleCount;
            _burstClaimed = false;
        }

        _lastReadSample = sampleCount;
        int end = offset + count;
        while (offset < end)
        {
            offset = _inSentence ? Collect(bytes, offset, end) : Hunt(bytes, offset, end);
        }
    }

    // Most bytes are about satellites, and pass through this loop alone.
    private int Hunt(byte[] bytes, int at, int end)
    {
        while (at < end)
        {
            if (bytes[at++] == '$')
            {
                _inSentence = true;
                _sentence.Length = 0;
                _sentenceSample = _lastReadSample;
                break;
            }
        }

        return at;
    }

    // Gathers the address, and the rest only of a sentence that bears a time.
    private int Collect(byte[] bytes, int at, int end)
    {
        byte[] line = _sentence.Bytes;
        int length = _sentence.Length;
        int limit = length < AddressLength ? AddressLength : NmeaSentence.MaxLength;
        int stop = at + limit - length < end ? at + limit - length : end;
        while (at < stop && bytes[at] >= ' ' && bytes[at] != '$')
        {
            line[length++] = bytes[at++];
        }

        _sentence.Length = length;
        if (at < stop || length == NmeaSentence.MaxLength)
        {
            _inSentence = false;
            if (length >= AddressLength)
            {
                Finish();
            }
        }
        else if (length == AddressLength)
        {
            // A maker's own sentences begin with P: Garmin's PGRMC is no RMC.
            _inSentence = line[0] != 'P' && Kind() is Rmc or Gga or Gll or Zda;
        }

        return at;
    }

    private int Kind() => (_sentence.Bytes[2] << 16) | (_sentence.Bytes[3] << 8) | _sentence.Bytes[4];

    private void Finish()
    {
        if (!_sentence.TrySplit())
        {
            BadSentences++;
            return;
        }

        SoundSentences++;
        int kind = Kind();
        int milliseconds = TimeOfDay(kind == Gll ? 5 : 1);
        if (milliseconds != _epochMilliseconds)
        {
            BeginEpoch(milliseconds);
        }

        if (kind != Zda)
        {
            HasFix = _epochHasFix = SaysFix(kind);
        }

        if (!HasFix || milliseconds == Missing)
        {
            _dateTicks = Calendar.NoDate;
            return;
        }

        if (kind is Rmc or Zda)
        {
            ReadDate(kind);
        }

        if (_epochHasFix && DateHolds())
        {
            Tell();
        }
    }

    // On a slow line the sentence with the time may begin after the next pulse, so the start of its burst is what
    // dates it. A line too busy to fall silent leaves only the start of the first sentence with the new time.
    private void BeginEpoch(int milliseconds)
    {
        bool burstIsOurs = !_burstClaimed && _sentenceSample - _burstSample < sampleRateHz;
        _epochSample = burstIsOurs ? _burstSample : _sentenceSample;
        _epochMilliseconds = milliseconds;
        _epochHasFix = false;
        _burstClaimed = true;
    }

    // A position by dead reckoning (mode E, quality 6) has no satellite behind it, and so no true pulse either.
    private bool SaysFix(int kind) => kind switch
    {
        Rmc => _sentence.Character(2) == 'A' && _sentence.Character(12) is not ('N' or 'E'),
        Gll => _sentence.Character(6) == 'A' && _sentence.Character(7) is not ('N' or 'E'),
        _ => _sentence.Number(6) is > 0 and not 6,
    };

    /// <summary>
    /// Milliseconds from midnight, which pass a day's worth in a leap second; or <see cref="Missing"/>.
    /// </summary>
    private int TimeOfDay(int field)
    {
        int hhmmss = _sentence.Number(field, 0, 6);
        int hour = hhmmss / 10_000;
        int minute = hhmmss / 100 % 100;
        int second = hhmmss % 100;
        int decimals = _sentence.LengthOf(field) - 7;
        if (hhmmss == Missing || hour > 23 || minute > 59 || (second > 59 && hhmmss != 235960)
            || (decimals >= 0 && _sentence.Character(field, 6) != '.'))
        {
            return Missing;
        }

        int fraction = decimals > 0 ? _sentence.Number(field, 7, decimals > 3 ? 3 : decimals) : 0;
        int scale = decimals == 1 ? 100 : decimals == 2 ? 10 : 1;
        return fraction == Missing ? Missing : (((((hour * 60) + minute) * 60) + second) * 1000) + (fraction * scale);
    }

    private void ReadDate(int kind)
    {
        long date = kind == Rmc ? RmcDate() : ZdaDate();
        if (date != Calendar.NoDate && date < notBeforeTicks)
        {
            date += (notBeforeTicks - date + RolloverTicks - 1) / RolloverTicks * RolloverTicks;
        }

        _dateTicks = date;
        _dateMilliseconds = _epochMilliseconds;
        _dateSample = _epochSample;
    }

    private long RmcDate()
    {
        int ddmmyy = _sentence.LengthOf(9) == 6 ? _sentence.Number(9) : Missing;
        int year = ddmmyy % 100;
        year += year < FirstGpsYear % 100 ? 2000 : 1900;
        return ddmmyy == Missing ? Calendar.NoDate : Calendar.ToTicks(year, ddmmyy / 100 % 100, ddmmyy / 10_000);
    }

    private long ZdaDate()
    {
        int year = _sentence.Number(4);
        return year is < FirstGpsYear or > LastYear
            ? Calendar.NoDate
            : Calendar.ToTicks(year, _sentence.Number(3), _sentence.Number(2));
    }

    private bool DateHolds() => _dateTicks != Calendar.NoDate
        && _epochMilliseconds - _dateMilliseconds is >= 0 and <= DateLastsSeconds * 1000
        && _epochSample - _dateSample <= DateLastsSeconds * sampleRateHz;

    private void Tell()
    {
        int second = _epochMilliseconds / 1000;
        if (second == _toldSecond && _dateTicks == _toldDateTicks)
        {
            return;
        }

        _toldSecond = second;
        _toldDateTicks = _dateTicks;
        bool leapSecond = _epochMilliseconds >= MillisecondsPerDay;
        onSecond(_dateTicks + ((_epochMilliseconds - (leapSecond ? 1000 : 0)) * 10_000L), leapSecond, _epochSample);
    }
}
