namespace SeamWatch.Formats;

/// <summary>The samples of a record that we write, in either version.</summary>
internal static class Payload
{
    /// <summary>The smallest encoding that loses nothing.</summary>
    public static SampleEncoding EncodingFor(Trace trace) =>
        trace.IsCounts && Array.TrueForAll(trace.Samples, sample => sample == (int)sample)
            ? Steim.CanHold(trace.Samples) ? SampleEncoding.Steim2 : SampleEncoding.Int32
            : Array.TrueForAll(trace.Samples, sample => sample == (float)sample)
                ? SampleEncoding.Float32
                : SampleEncoding.Float64;

    /// <summary>Puts as many samples as fit, from <paramref name="first"/> on, into zeroed bytes.</summary>
    public static (int Samples, int Bytes) Fill(Trace trace, int first, SampleCoding coding, Span<byte> bytes)
    {
        if (coding.IsSteim)
        {
            return Steim.Encode(trace.Samples, first, bytes);
        }

        int count = (int)Math.Min(trace.Samples.Length - first, coding.MostSamplesIn(bytes.Length));
        coding.Encode(trace.Samples.AsSpan(first, count), bytes);
        return (count, count * coding.SampleBytes);
    }
}
