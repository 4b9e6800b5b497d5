using System.Buffers.Binary;
using static SeamWatch.Formats.SacHeader;

namespace SeamWatch.Formats;

/// <summary>Writes one trace as little-endian SAC of version 6, which every tool reads.</summary>
internal static class SacWriter
{
    // Indexes among the integers.
    private const int ReferenceKind = 17, PolarityPositive = 36, MayOverwrite = 37, ComputeDistance = 38;
    private const int UnknownKind = 5;
    private const int EventNameAt = 8;

    public static ChannelId Fit(ChannelId id) => new(
        Codes.Fit(id.Network, NameBytes), Codes.Fit(id.Station, NameBytes),
        Codes.Fit(id.Location, NameBytes), Codes.Fit(id.Channel, NameBytes));

    public static void Write(Stream stream, Trace trace, Action<string> warn)
    {
        SampleRange range = SampleRange.Of(trace.Samples);
        if (!float.IsFinite((float)range.Min) || !float.IsFinite((float)range.Max))
        {
            throw new InvalidDataException($"{trace.Id}: the samples are too large for SAC's 32-bit floats.");
        }

        Losses.Report("SAC", trace, Fit(trace.Id), trace.Start, RateOf((float)(1 / trace.SampleRateHz)), warn);
        if (trace.Samples.Max(sample => Math.Abs(sample - (float)sample)) is > 0 and var error)
        {
            warn(FormattableString.Invariant(
                $"{trace.Id}: SAC holds 32-bit floats, so samples are rounded by up to {error:G2}."));
        }

        WriteHeader(stream, Header(trace, range));
        var coding = new SampleCoding(SampleEncoding.Float32, BigEndian: false);
        byte[] block = new byte[1 << 16];
        for (int first = 0; first < trace.Samples.Length;)
        {
            (int count, int bytes) = Payload.Fill(trace, first, coding, block);
            stream.Write(block, 0, bytes);
            first += count;
        }
    }

    private static SacHeader Header(Trace trace, SampleRange range)
    {
        var header = new SacHeader();
        (double[] floats, int[] integers, DateTime start) = (header.Floats, header.Integers, trace.Start);

        // The reference time has milliseconds, and B carries the rest.
        floats[Delta] = 1 / trace.SampleRateHz;
        floats[Begin] = (double)(start.Ticks % TimeSpan.TicksPerMillisecond) / TimeSpan.TicksPerSecond;
        floats[End] = floats[Begin] + ((trace.Samples.Length - 1) / trace.SampleRateHz);
        (floats[Minimum], floats[Maximum], floats[Mean]) = (range.Min, range.Max, range.Mean);
        (integers[Year], integers[Day], integers[Hour]) = (start.Year, start.DayOfYear, start.Hour);
        (integers[Minute], integers[Second], integers[Millisecond]) = (start.Minute, start.Second, start.Millisecond);
        (integers[SacHeader.Version], integers[Count]) = (6, trace.Samples.Length);
        (integers[FileType], integers[ReferenceKind], integers[EvenlySpaced]) = (TimeSeries, UnknownKind, 1);
        (integers[PolarityPositive], integers[MayOverwrite], integers[ComputeDistance]) = (0, 1, 0);

        ChannelId id = Fit(trace.Id);
        for (int at = 0; at < header.Names.Length; at += NameBytes)
        {
            string name = at switch
            {
                Station => id.Station,
                Location => id.Location,
                Channel => id.Channel,
                Network => id.Network,
                _ => "",
            };

            // The event's name is twice as long as the others.
            bool isUndefined = name.Length == 0 && at != EventNameAt + NameBytes;
            Codes.Write(isUndefined ? UndefinedName : name, header.Names.AsSpan(at, NameBytes));
        }

        return header;
    }

    private static void WriteHeader(Stream stream, SacHeader header)
    {
        Span<byte> bytes = stackalloc byte[Bytes];
        new SampleCoding(SampleEncoding.Float32, BigEndian: false).Encode(header.Floats, bytes);
        for (int i = 0; i < header.Integers.Length; i++)
        {
            BinaryPrimitives.WriteInt32LittleEndian(bytes[IntegerAt(i)..], header.Integers[i]);
        }

        header.Names.CopyTo(bytes[NamesAt..]);
        stream.Write(bytes);
    }
}
