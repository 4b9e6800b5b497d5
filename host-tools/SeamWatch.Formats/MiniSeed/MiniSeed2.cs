using System.Buffers;

namespace SeamWatch.Formats;

/// <summary>The header of a miniSEED 2 record (SEED 2.4, chapter 8).</summary>
internal static class MiniSeed2
{
    public const int FixedBytes = 48;
    public const int StationAt = 8, LocationAt = 13, ChannelAt = 15, NetworkAt = 18;
    public const int YearAt = 20, DayAt = 22, HourAt = 24, MinuteAt = 25, SecondAt = 26, FractionAt = 28;
    public const int CountAt = 30, FactorAt = 32, MultiplierAt = 34, ActivityAt = 36;
    public const int QualityFlagsAt = 38, BlockettesAt = 39;
    public const int CorrectionAt = 40, DataOffsetAt = 44, FirstBlocketteAt = 46;
    public const int RateBlockette = 100, DataBlockette = 1000, MicrosecondBlockette = 1001;

    /// <summary>The fixed header counts time in steps of 100 µs.</summary>
    public const int TicksPerFraction = 1000;

    private const int CorrectionApplied = 0x02;
    private const int ShortestBlocketteBytes = 8;

    private static readonly SearchValues<byte> SequenceLetters = SearchValues.Create("0123456789 \0"u8);

    /// <summary>A sequence number, a quality letter and a blank.</summary>
    public static bool Matches(ReadOnlySpan<byte> bytes) =>
        bytes is [_, _, _, _, _, _, (byte)'D' or (byte)'R' or (byte)'Q' or (byte)'M', (byte)' ' or 0, ..]
        && !bytes[..6].ContainsAnyExcept(SequenceLetters);

    public static ReadOnlySpan<byte> IdBytes(FileWindow window, long offset) =>
        window.At(offset, FixedBytes)[StationAt..YearAt];

    public static ChannelId Id(FileWindow window, long offset)
    {
        ReadOnlySpan<byte> header = window.At(offset, FixedBytes);
        return new ChannelId(
            Codes.Read(header[NetworkAt..YearAt]), Codes.Read(header[StationAt..LocationAt]),
            Codes.Read(header[LocationAt..ChannelAt]), Codes.Read(header[ChannelAt..NetworkAt]));
    }

    /// <summary>A negative factor is a period, and a negative multiplier divides.</summary>
    public static double Rate(int factor, int multiplier) =>
        (double)((factor < 0 ? 1 : factor) * Math.Max(multiplier, 1))
        / (Math.Max(-factor, 1) * Math.Max(-multiplier, 1));

    public static RecordHeader? ReadHeader(FileWindow window, long offset)
    {
        if (!window.Has(offset, FixedBytes))
        {
            return null;
        }

        ReadOnlySpan<byte> bytes = window.At(offset, FixedBytes);
        bool bigEndian = IsBigEndian(bytes);
        var header = new Fields(bytes, bigEndian);
        var record = new RecordHeader(
            Version: 2, Length: 0, header.UInt16(DataOffsetAt), Coding: default, header.UInt16(CountAt),
            Rate(header.Int16(FactorAt), header.Int16(MultiplierAt)),
            StartTicks(header) ?? throw window.Bad(offset, "the record's start time is not a possible one."),
            TicksPerFraction, HasExtras: header[QualityFlagsAt] != 0);

        // Each blockette must lie beyond the last, so that a damaged chain cannot loop.
        for (int at = header.UInt16(FirstBlocketteAt), earliest = FixedBytes; at != 0;)
        {
            if (at < earliest || (record.Length > 0 && at + ShortestBlocketteBytes > record.Length))
            {
                throw window.Bad(offset, "the record's chain of blockettes is damaged.");
            }

            if (!window.Has(offset + at, ShortestBlocketteBytes))
            {
                return null;
            }

            var blockette = new Fields(window.At(offset + at, ShortestBlocketteBytes), bigEndian);
            record = With(record, blockette);
            (earliest, at) = (at + 4, blockette.UInt16(2));
        }

        if (record.Length == 0)
        {
            throw window.Bad(offset, "the record has no blockette 1000 with a possible length.");
        }

        return record.HasSamples && record.DataOffset < FixedBytes
            ? throw window.Bad(offset, "the record's data start inside its header.")
            : record;
    }

    /// <summary>Nothing marks the order: it is the one in which the date is sensible. In 2056 both can be.</summary>
    private static bool IsBigEndian(ReadOnlySpan<byte> bytes)
    {
        static bool IsDated(Fields header) =>
            header.UInt16(YearAt) is >= 1900 and <= 2100 && header.UInt16(DayAt) is >= 1 and <= 366;

        Fields big = new(bytes, bigEndian: true), little = new(bytes, bigEndian: false);
        return !IsDated(little) || (IsDated(big) && big.UInt16(FirstBlocketteAt) <= little.UInt16(FirstBlocketteAt));
    }

    private static long? StartTicks(Fields header)
    {
        long correction = (header[ActivityAt] & CorrectionApplied) == 0 ? header.Int32(CorrectionAt) : 0;
        long? second = RecordHeader.Ticks(
            header.UInt16(YearAt), header.UInt16(DayAt), header[HourAt], header[MinuteAt], header[SecondAt]);
        return second + ((header.UInt16(FractionAt) + correction) * TicksPerFraction);
    }

    private static RecordHeader With(RecordHeader record, Fields blockette) => blockette.UInt16(0) switch
    {
        DataBlockette => record with
        {
            Coding = new SampleCoding((SampleEncoding)blockette[4], BigEndian: blockette[5] != 0),
            Length = blockette[6] is >= 6 and <= 24 ? 1 << blockette[6] : 0,
        },
        MicrosecondBlockette => record with
        {
            StartTicks = record.StartTicks + ((sbyte)blockette[5] * TimeSpan.TicksPerMicrosecond),
            ResolutionTicks = (int)TimeSpan.TicksPerMicrosecond,
        },

        // Where the two agree, the ratio of integers has more digits than the float.
        RateBlockette => blockette.Single(4) is not 0 and var rate && rate != (float)record.RateHz
            ? record with { RateHz = rate }
            : record,
        _ => record with { HasExtras = true },
    };
}
