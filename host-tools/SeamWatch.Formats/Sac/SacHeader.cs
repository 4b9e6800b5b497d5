using System.Globalization;

namespace SeamWatch.Formats;

/// <summary>The header of a SAC file: 70 floats, 40 integers, then names of eight letters.</summary>
internal sealed class SacHeader
{
    public const int Bytes = 632, NamesAt = 440;
    public const int Undefined = -12345;
    public const string UndefinedName = "-12345";

    // Indexes among the floats.
    public const int Delta = 0, Minimum = 1, Maximum = 2, Begin = 5, End = 6, Mean = 56;

    // Indexes among the integers.
    public const int Year = 0, Day = 1, Hour = 2, Minute = 3, Second = 4, Millisecond = 5, Version = 6, Count = 9;
    public const int FileType = 15, EvenlySpaced = 35;

    // Offsets among the names.
    public const int Station = 0, Location = 24, Channel = 160, Network = 168, NameBytes = 8;

    /// <summary>The file type of a time series.</summary>
    public const int TimeSeries = 1;

    /// <summary>Floats that we do not use, each with a value at which it says nothing.</summary>
    private static readonly (Range Fields, double Idle, string Meaning)[] ExtraFields =
    [
        (3..4, 1, "scale"), (7..21, Undefined, "picks"), (21..31, Undefined, "response"),
        (31..35, Undefined, "station place"), (35..40, Undefined, "event"), (40..50, Undefined, "user values"),
        (57..59, Undefined, "orientation"),
    ];

    /// <summary>As doubles, since version 7 and the text form give more digits.</summary>
    public double[] Floats { get; } = [.. Enumerable.Repeat<double>(Undefined, 70)];

    public int[] Integers { get; } = [.. Enumerable.Repeat(Undefined, 40)];

    public byte[] Names { get; } = new byte[Bytes - NamesAt];

    /// <summary>
    /// Null if this is no SAC header. Nothing marks the order: it is the one in which the version is 6 or 7.
    /// </summary>
    public static bool? IsBigEndian(ReadOnlySpan<byte> head) => head.Length < IntegerAt(Version + 1) ? null
        : new Fields(head, bigEndian: false).Int32(IntegerAt(Version)) is 6 or 7 ? false
        : new Fields(head, bigEndian: true).Int32(IntegerAt(Version)) is 6 or 7 ? true
        : null;

    public static int IntegerAt(int index) => 4 * (70 + index);

    /// <summary>The shortest decimal that rounds to the float, which is what its author most likely meant.</summary>
    public static double Meant(float value) =>
        double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>
    /// A float cannot hold 1/6000 s, so the rate is the simplest that explains it, give or take the last bit.
    /// </summary>
    public static double RateOf(double delta, double precision = 1.2e-7) => SampleRates.Simplest(1 / delta, precision);

    /// <param name="rateHz">From <see cref="Delta"/>, to the precision that the file has.</param>
    public Segment ToSegment(string name, double rateHz, Extent samples, SampleCoding coding)
    {
        if (Integers[FileType] is not (TimeSeries or Undefined) || Integers[EvenlySpaced] == 0)
        {
            throw new InvalidDataException(
                $"{name}: SAC with a spectrum or unevenly spaced data (IFTYPE, LEVEN) is not supported.");
        }

        long reference =
            ReferenceTicks()
            ?? throw new InvalidDataException($"{name}: the SAC reference time is not a possible one.");
        double begin = Floats[Begin] == Undefined ? 0 : Math.Round(Floats[Begin] * TimeSpan.TicksPerSecond);
        if (!Segment.IsPlausible(reference + begin, rateHz, Integers[Count]))
        {
            string timing = FormattableString.Invariant($"DELTA of {Floats[Delta]} s or B of {Floats[Begin]} s");
            throw new InvalidDataException($"{name}: the SAC header's {timing} is not a possible one.");
        }

        var id = new ChannelId(Name(Network), Name(Station), Name(Location), Name(Channel));
        var start = new DateTime(reference + (long)begin, DateTimeKind.Utc);
        return new Segment(id, start, rateHz, Integers[Count], IsCounts: false)
        {
            Extents = [samples],
            Coding = coding,
            Extras = Extras(),
        };
    }

    private string? Extras()
    {
        string[] present = [.. ExtraFields
            .Where(extra => Floats[extra.Fields].Any(value => value != Undefined && value != extra.Idle))
            .Select(extra => extra.Meaning)];
        return present.Length > 0 ? $"SAC fields ({string.Join(", ", present)})" : null;
    }

    private string Name(int offset) =>
        Codes.Read(Names.AsSpan(offset, NameBytes)) is var name and not UndefinedName ? name : "";

    /// <summary>
    /// A file with no date counts from 1970, and a year of two digits is of the last century, as in other tools.
    /// </summary>
    private long? ReferenceTicks()
    {
        int[] time = [.. Integers[..Version].Select(field => field == Undefined ? 0 : field)];
        return Integers[Year] == Undefined ? DateTime.UnixEpoch.Ticks
            : time.Any(field => field < 0) ? null
            : RecordHeader.Ticks(
                time[Year] + (time[Year] < 100 ? 1900 : 0), time[Day], time[Hour], time[Minute], time[Second])
                + (time[Millisecond] * TimeSpan.TicksPerMillisecond);
    }
}
