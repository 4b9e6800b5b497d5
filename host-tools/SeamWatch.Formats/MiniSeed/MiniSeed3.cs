using System.Buffers.Binary;
using System.Numerics;

namespace SeamWatch.Formats;

/// <summary>The header of a miniSEED 3 record (FDSN, 2023).</summary>
internal static class MiniSeed3
{
    public const int FixedBytes = 40;
    public const int FlagsAt = 3, NanosecondAt = 4, YearAt = 8, DayAt = 10, HourAt = 12, MinuteAt = 13, SecondAt = 14;
    public const int EncodingAt = 15, RateAt = 16, CountAt = 24, CrcAt = 28, PublicationAt = 32;
    public const int IdLengthAt = 33, ExtraLengthAt = 34, DataLengthAt = 36;

    private const int TimeQuestionable = 0x02;
    private const string IdPrefix = "FDSN:";

    public static ReadOnlySpan<byte> Signature => "MS\u0003"u8;

    public static bool Matches(ReadOnlySpan<byte> bytes) => bytes.StartsWith(Signature);

    /// <summary>Steim frames are big-endian, and all else is little-endian.</summary>
    public static SampleCoding Coding(SampleEncoding encoding) =>
        new(encoding, BigEndian: encoding is SampleEncoding.Steim1 or SampleEncoding.Steim2);

    public static ReadOnlySpan<byte> IdBytes(FileWindow window, long offset) =>
        window.At(offset + FixedBytes, window.At(offset, FixedBytes)[IdLengthAt]);

    /// <summary>An identifier that is not the FDSN's is kept whole, as the station.</summary>
    public static ChannelId Id(FileWindow window, long offset)
    {
        string source = Codes.Read(IdBytes(window, offset));
        if (!source.StartsWith(IdPrefix, StringComparison.Ordinal)
            || source[IdPrefix.Length..].Split('_') is not [var network, var station, var location, _, _, _] parts)
        {
            return new ChannelId("", source, "", "");
        }

        string[] channel = parts[3..];
        bool isPlain = channel is ["", "", _] || channel.All(code => code.Length <= 1);
        return new ChannelId(network, station, location, string.Join(isPlain ? "" : "_", channel));
    }

    public static string SourceId(ChannelId id) =>
        $"{IdPrefix}{id.Network}_{id.Station}_{id.Location}_{SourceChannel(id.Channel)}";

    private static string SourceChannel(string channel) => channel switch
    {
        var whole when whole.Count('_') == 2 => whole,
        [var band, var source, var subsource] => $"{band}_{source}_{subsource}",
        var other => $"__{other}",
    };

    public static RecordHeader? ReadHeader(FileWindow window, long offset)
    {
        if (!window.Has(offset, FixedBytes))
        {
            return null;
        }

        var header = new Fields(window.At(offset, FixedBytes), bigEndian: false);
        int dataOffset = FixedBytes + header[IdLengthAt] + header.UInt16(ExtraLengthAt);
        long length = (long)dataOffset + header.UInt32(DataLengthAt);
        if (length > RecordHeader.LongestBytes)
        {
            throw window.Bad(
                offset, $"the record claims {length} bytes, over the limit of {RecordHeader.LongestBytes >> 20} MiB.");
        }

        long? second = RecordHeader.Ticks(
            header.UInt16(YearAt), header.UInt16(DayAt), header[HourAt], header[MinuteAt], header[SecondAt]);
        double rate = header.Double(RateAt);
        return new RecordHeader(
            Version: 3, (int)length, dataOffset, Coding((SampleEncoding)header[EncodingAt]),
            int.CreateSaturating(header.UInt32(CountAt)), rate < 0 ? -1 / rate : rate,
            second + ((header.UInt32(NanosecondAt) + 50L) / TimeSpan.NanosecondsPerTick)
                ?? throw window.Bad(offset, "the record's start time is not a possible one."),
            ResolutionTicks: 1,
            HasExtras: header.UInt16(ExtraLengthAt) > 0 || (header[FlagsAt] & TimeQuestionable) != 0
                || header.UInt32(NanosecondAt) % TimeSpan.NanosecondsPerTick != 0);
    }

    /// <summary>CRC-32C of a record, with its own field taken as zero.</summary>
    public static uint Crc(ReadOnlySpan<byte> record) =>
        ~Crc(BitOperations.Crc32C(Crc(uint.MaxValue, record[..CrcAt]), 0u), record[(CrcAt + 4)..]);

    public static bool IsIntact(ReadOnlySpan<byte> record) =>
        Crc(record) == BinaryPrimitives.ReadUInt32LittleEndian(record[CrcAt..]);

    private static uint Crc(uint crc, ReadOnlySpan<byte> bytes)
    {
        for (; bytes.Length >= 8; bytes = bytes[8..])
        {
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (byte last in bytes)
        {
            crc = BitOperations.Crc32C(crc, last);
        }

        return crc;
    }
}
