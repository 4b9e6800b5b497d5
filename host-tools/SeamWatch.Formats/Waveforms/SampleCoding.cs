using System.Buffers.Binary;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace SeamWatch.Formats;

/// <summary>The encodings that we read, by their SEED numbers.</summary>
internal enum SampleEncoding
{
    Int16 = 1,
    Int32 = 3,
    Float32 = 4,
    Float64 = 5,
    Steim1 = 10,
    Steim2 = 11,
}

/// <summary>How samples are stored as bytes.</summary>
internal readonly record struct SampleCoding(SampleEncoding Encoding, bool BigEndian)
{
    /// <summary>As this machine holds a double, for temporary files.</summary>
    public static SampleCoding Native => new(SampleEncoding.Float64, !BitConverter.IsLittleEndian);

    public bool IsCounts => Encoding is not (SampleEncoding.Float32 or SampleEncoding.Float64);

    public bool IsSteim => Encoding is SampleEncoding.Steim1 or SampleEncoding.Steim2;

    /// <summary>Of one sample that is not compressed.</summary>
    public int SampleBytes => Encoding switch { SampleEncoding.Int16 => 2, SampleEncoding.Float64 => 8, _ => 4 };

    public long MostSamplesIn(long bytes) => IsSteim ? bytes / 4 * Steim.MostPerWord : bytes / SampleBytes;

    /// <summary>Fills <paramref name="samples"/> from bytes that are not compressed.</summary>
    public void Decode(ReadOnlySpan<byte> bytes, Span<double> samples)
    {
        var fields = new Fields(bytes, BigEndian);
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] = Encoding switch
            {
                SampleEncoding.Int16 => fields.Int16(2 * i),
                SampleEncoding.Int32 => fields.Int32(4 * i),
                SampleEncoding.Float32 => (double)fields.Single(4 * i),
                _ => fields.Double(8 * i),
            };
        }
    }

    /// <summary>Stores samples without compression, in 32 or 64 bits.</summary>
    public void Encode(ReadOnlySpan<double> samples, Span<byte> bytes)
    {
        Span<byte> used = bytes[..(samples.Length * SampleBytes)];
        bool swap = BigEndian == BitConverter.IsLittleEndian;
        if (Encoding == SampleEncoding.Float64)
        {
            MemoryMarshal.AsBytes(samples).CopyTo(used);
            Span<long> longs = swap ? MemoryMarshal.Cast<byte, long>(used) : [];
            BinaryPrimitives.ReverseEndianness(longs, longs);
            return;
        }

        if (IsCounts)
        {
            TensorPrimitives.ConvertSaturating(samples, MemoryMarshal.Cast<byte, int>(used));
        }
        else
        {
            TensorPrimitives.ConvertSaturating(samples, MemoryMarshal.Cast<byte, float>(used));
        }

        Span<int> words = swap ? MemoryMarshal.Cast<byte, int>(used) : [];
        BinaryPrimitives.ReverseEndianness(words, words);
    }
}
