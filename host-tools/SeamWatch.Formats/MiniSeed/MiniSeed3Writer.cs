using System.Text;
using static System.Buffers.Binary.BinaryPrimitives;
using static SeamWatch.Formats.MiniSeed3;

namespace SeamWatch.Formats;

/// <summary>Writes miniSEED 3, which holds any rate and time exactly, and long codes.</summary>
internal static class MiniSeed3Writer
{
    private const int PayloadBytes = 63 * Steim.FrameBytes;
    private const int LongestCode = 48;

    /// <summary>The codes as this format can hold them: an underscore would split one in two.</summary>
    public static ChannelId Fit(ChannelId id)
    {
        static string Code(string code) => Codes.Fit(code, LongestCode).Replace('_', '-');
        string channel = id.Channel.Count('_') == 2 ? Codes.Fit(id.Channel, LongestCode) : Code(id.Channel);
        return new ChannelId(Code(id.Network), Code(id.Station), Code(id.Location), channel);
    }

    public static void Write(Stream stream, Trace trace, Action<string> warn)
    {
        ChannelId id = Fit(trace.Id);
        Losses.Report("miniSEED 3", trace, id, trace.Start, trace.SampleRateHz, warn);
        byte[] source = Encoding.ASCII.GetBytes(SourceId(id));
        SampleCoding coding = Coding(Payload.EncodingFor(trace));
        int dataOffset = FixedBytes + source.Length;
        Span<byte> buffer = new byte[dataOffset + PayloadBytes];
        for (int first = 0; first < trace.Samples.Length;)
        {
            buffer.Clear();
            (int count, int bytes) = Payload.Fill(trace, first, coding, buffer[dataOffset..]);
            Span<byte> record = buffer[..(dataOffset + bytes)];
            Signature.CopyTo(record);
            WriteTime(record, trace.TimeAt(first));
            (record[EncodingAt], record[PublicationAt], record[IdLengthAt]) =
                ((byte)coding.Encoding, 1, (byte)source.Length);
            WriteDoubleLittleEndian(record[RateAt..], trace.SampleRateHz);
            WriteInt32LittleEndian(record[CountAt..], count);
            WriteInt32LittleEndian(record[DataLengthAt..], bytes);
            source.CopyTo(record[FixedBytes..]);
            WriteUInt32LittleEndian(record[CrcAt..], Crc(record));
            stream.Write(record);
            first += count;
        }
    }

    private static void WriteTime(Span<byte> record, DateTime time)
    {
        WriteInt32LittleEndian(
            record[NanosecondAt..], (int)(time.Ticks % TimeSpan.TicksPerSecond * TimeSpan.NanosecondsPerTick));
        WriteUInt16LittleEndian(record[YearAt..], (ushort)time.Year);
        WriteUInt16LittleEndian(record[DayAt..], (ushort)time.DayOfYear);
        (record[HourAt], record[MinuteAt], record[SecondAt]) = ((byte)time.Hour, (byte)time.Minute, (byte)time.Second);
    }
}
