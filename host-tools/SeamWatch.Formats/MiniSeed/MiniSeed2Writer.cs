using System.Globalization;
using static System.Buffers.Binary.BinaryPrimitives;
using static SeamWatch.Formats.MiniSeed2;

namespace SeamWatch.Formats;

/// <summary>Writes big-endian miniSEED 2 in records of 512 bytes, which every tool reads.</summary>
internal static class MiniSeed2Writer
{
    private const int RecordPower = 9;
    private const int MicrosecondBlocketteAt = FixedBytes + 8, RateBlocketteAt = FixedBytes + 16;

    /// <summary>The codes as this format can hold them.</summary>
    public static ChannelId Fit(ChannelId id) =>
        new(Codes.Fit(id.Network, 2), Codes.Fit(id.Station, 5), Codes.Fit(id.Location, 2), Codes.Fit(id.Channel, 3));

    /// <summary>
    /// Appends a trace. Every sample is kept exactly; <paramref name="warn"/> is told of anything else that is not.
    /// </summary>
    public static void Write(Stream stream, Trace trace, Action<string> warn)
    {
        if (trace.Start.Year < 1900 || trace.TimeAt(trace.Samples.Length).Year > 2100)
        {
            throw new InvalidDataException(
                $"{trace.Id}: miniSEED 2 holds the years 1900 to 2100. Write .mseed3 instead.");
        }

        var coding = new SampleCoding(Payload.EncodingFor(trace), BigEndian: true);
        (byte[] header, double rateHz) = CommonHeader(trace, coding);
        Losses.Report("miniSEED 2", trace, Fit(trace.Id), ToMicrosecond(trace.Start), rateHz, warn);

        Span<byte> record = new byte[1 << RecordPower];
        for (int first = 0, sequence = 0; first < trace.Samples.Length; sequence++)
        {
            record.Clear();
            header.CopyTo(record);
            ((sequence % 999_999) + 1).TryFormat(record, out _, "D6", CultureInfo.InvariantCulture);
            WriteTime(record, ToMicrosecond(trace.TimeAt(first)));
            (int count, _) = Payload.Fill(trace, first, coding, record[header.Length..]);
            WriteUInt16BigEndian(record[CountAt..], (ushort)count);
            stream.Write(record);
            first += count;
        }
    }

    /// <summary>What all records of the trace share, and the rate that a reader will take from it.</summary>
    private static (byte[] Header, double RateHz) CommonHeader(Trace trace, SampleCoding coding)
    {
        (short factor, short multiplier) = Ratio(trace.SampleRateHz);
        (double ratioHz, float floatHz) = (Rate(factor, multiplier), (float)trace.SampleRateHz);
        bool needsFloat = Math.Abs(floatHz - trace.SampleRateHz) < Math.Abs(ratioHz - trace.SampleRateHz);

        byte[] bytes = new byte[(needsFloat ? 2 : 1) * Steim.FrameBytes];
        Span<byte> header = bytes;
        ChannelId id = Fit(trace.Id);
        "000000D "u8.CopyTo(header);
        Codes.Write(id.Station, header[StationAt..LocationAt]);
        Codes.Write(id.Location, header[LocationAt..ChannelAt]);
        Codes.Write(id.Channel, header[ChannelAt..NetworkAt]);
        Codes.Write(id.Network, header[NetworkAt..YearAt]);
        WriteInt16BigEndian(header[FactorAt..], factor);
        WriteInt16BigEndian(header[MultiplierAt..], multiplier);
        header[BlockettesAt] = (byte)(needsFloat ? 3 : 2);
        WriteUInt16BigEndian(header[DataOffsetAt..], (ushort)header.Length);
        WriteUInt16BigEndian(header[FirstBlocketteAt..], FixedBytes);

        WriteBlockette(
            header[FixedBytes..], DataBlockette, MicrosecondBlocketteAt, [(byte)coding.Encoding, 1, RecordPower]);
        WriteBlockette(header[MicrosecondBlocketteAt..], MicrosecondBlockette, needsFloat ? RateBlocketteAt : 0, []);
        if (needsFloat)
        {
            WriteBlockette(header[RateBlocketteAt..], RateBlockette, next: 0, []);
            WriteSingleBigEndian(header[(RateBlocketteAt + 4)..], floatHz);
        }

        return (bytes, needsFloat ? floatHz : ratioHz);
    }

    private static void WriteBlockette(Span<byte> bytes, int type, int next, ReadOnlySpan<byte> body)
    {
        WriteUInt16BigEndian(bytes, (ushort)type);
        WriteUInt16BigEndian(bytes[2..], (ushort)next);
        body.CopyTo(bytes[4..]);
    }

    /// <summary>
    /// Rounded once, before it is split into fields, so that no carry is lost at the end of a second.
    /// </summary>
    private static DateTime ToMicrosecond(DateTime time) => new((time.Ticks + 5) / 10 * 10, DateTimeKind.Utc);

    private static void WriteTime(Span<byte> record, DateTime time)
    {
        WriteUInt16BigEndian(record[YearAt..], (ushort)time.Year);
        WriteUInt16BigEndian(record[DayAt..], (ushort)time.DayOfYear);
        (record[HourAt], record[MinuteAt], record[SecondAt]) = ((byte)time.Hour, (byte)time.Minute, (byte)time.Second);
        WriteUInt16BigEndian(record[FractionAt..], (ushort)(time.Ticks % TimeSpan.TicksPerSecond / TicksPerFraction));
        record[MicrosecondBlocketteAt + 5] = (byte)(time.Microsecond % 100);
    }

    /// <summary>The factor and multiplier whose rate is nearest.</summary>
    private static (short Factor, short Multiplier) Ratio(double rateHz)
    {
        // Below 1 Hz the same search is made for the period, and the signs are turned.
        (double wanted, int sign) = rateHz >= 1 ? (rateHz, 1) : (1 / rateHz, -1);
        bool multiply = wanted > short.MaxValue;
        (short Factor, short Multiplier, double Error) best = (0, 0, double.PositiveInfinity);
        double largest = multiply ? short.MaxValue : short.MaxValue / wanted;
        for (int other = 1; other <= largest && best.Error > 0; other++)
        {
            short factor =
                (short)(sign * Math.Min(Math.Round(multiply ? wanted / other : wanted * other), short.MaxValue));
            short multiplier = (short)(other == 1 ? 1 : sign * (multiply ? other : -other));
            if (Math.Abs(Rate(factor, multiplier) - rateHz) is var error && error < best.Error)
            {
                best = (factor, multiplier, error);
            }
        }

        return (best.Factor, best.Multiplier);
    }
}
