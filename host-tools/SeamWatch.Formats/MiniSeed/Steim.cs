using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SeamWatch.Formats;

/// <summary>
/// Steim 1 and 2 compression (SEED 2.4, appendix B). A frame is sixteen words; the first holds a two-bit code for each,
/// and the others hold one to seven differences between samples. Words 1 and 2 of a record are its first
/// and last sample.
/// </summary>
internal static class Steim
{
    public const int FrameBytes = 64;
    public const int MostPerWord = 7;

    /// <summary>
    /// Room that decoding needs past the last sample: a whole frame, and the unused lanes of its last word.
    /// </summary>
    public const int SpareSamples = (FrameWords * MostPerWord) + Lanes;

    private const int FrameWords = 16;
    private const int Lanes = 8;

    /// <summary>The ways to fill a Steim 2 word, densest first. The subcode is the word's top two bits.</summary>
    private static readonly (int Code, int Subcode, int Count, int Bits)[] Steim2Words =
        [(3, 2, 7, 4), (3, 1, 6, 5), (3, 0, 5, 6), (1, 0, 4, 8), (2, 3, 3, 10), (2, 2, 2, 15), (2, 1, 1, 30)];

    /// <summary>For each version and byte order, the layout of a word by its code and its top two bits.</summary>
    private static readonly WordLayout[][] Layouts =
    [
        LayoutsOf(1, bigEndian: false), LayoutsOf(1, bigEndian: true),
        LayoutsOf(2, bigEndian: false), LayoutsOf(2, bigEndian: true),
    ];

    /// <summary>Returns what is wrong with the frames, or null.</summary>
    /// <param name="samples">At least <paramref name="count"/> + <see cref="SpareSamples"/> long.</param>
    public static string? Decode(ReadOnlySpan<byte> frames, SampleCoding coding, int count, Span<int> samples)
    {
        if (Unpack(frames, coding, count, samples) is { } fault)
        {
            return fault;
        }

        // The first difference refers to the record before, which may be missing.
        var constants = new Fields(frames, coding.BigEndian);
        samples[0] = constants.Int32(4);
        int sum = 0;
        foreach (ref int sample in samples[..count])
        {
            sample = sum += sample;
        }

        return sum == constants.Int32(8) ? null : "its last sample is not the one that it states";
    }

    /// <summary>Whether every step between these whole numbers fits Steim 2's 30 bits.</summary>
    public static bool CanHold(ReadOnlySpan<double> samples)
    {
        for (int i = 1; i < samples.Length; i++)
        {
            if (Math.Abs(samples[i] - samples[i - 1]) >= 1 << 29)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Packs samples from <paramref name="first"/> on into zeroed frames, as big-endian Steim 2.</summary>
    public static (int Samples, int Bytes) Encode(ReadOnlySpan<double> samples, int first, Span<byte> frames)
    {
        Span<int> words = MemoryMarshal.Cast<byte, int>(frames[..(frames.Length / FrameBytes * FrameBytes)]);
        int next = first, at = 3;
        for (; at < words.Length && next < samples.Length; at++)
        {
            if (at % FrameWords != 0)
            {
                (int code, words[at], int count) = PackWord(samples, next);
                words[at - (at % FrameWords)] |= code << (30 - (2 * (at % FrameWords)));
                next += count;
            }
        }

        (words[1], words[2]) = ((int)samples[first], (int)samples[next - 1]);
        if (BitConverter.IsLittleEndian)
        {
            BinaryPrimitives.ReverseEndianness(words, words);
        }

        return (next - first, (at + FrameWords - 1) / FrameWords * FrameBytes);
    }

    /// <summary>
    /// Real data change layout from word to word, which defeats branch prediction. So there is no branch on
    /// it: each word is copied to eight lanes and shifted by a table, and the lanes that it does not use
    /// are overwritten by the next.
    /// </summary>
    private static string? Unpack(ReadOnlySpan<byte> frames, SampleCoding coding, int count, Span<int> differences)
    {
        ReadOnlySpan<WordLayout> layouts =
            Layouts[(coding.Encoding == SampleEncoding.Steim2 ? 2 : 0) + (coding.BigEndian ? 1 : 0)];
        bool swap = coding.BigEndian == BitConverter.IsLittleEndian;
        int unpacked = 0;
        for (int first = 3; unpacked < count; first = 1, frames = frames[FrameBytes..])
        {
            if (frames.Length < FrameBytes)
            {
                return $"it holds {unpacked} of its {count} samples";
            }

            ReadOnlySpan<uint> words = MemoryMarshal.Cast<byte, uint>(frames[..FrameBytes]);
            uint codes = (swap ? BinaryPrimitives.ReverseEndianness(words[0]) : words[0]) << (2 * first);
            foreach (uint stored in words[first..])
            {
                uint word = swap ? BinaryPrimitives.ReverseEndianness(stored) : stored;
                ref readonly WordLayout layout = ref layouts[(int)((codes >> 30 << 2) | (word >> 30))];
                if (layout.IsInvalid && unpacked < count)
                {
                    return "a word has a code that does not exist";
                }

                ((Vector256.Create((int)word) * layout.Lifts) >> layout.Drop).CopyTo(differences[unpacked..]);
                unpacked += layout.Count;
                codes <<= 2;
            }
        }

        return null;
    }

    private static (int Code, int Word, int Count) PackWord(ReadOnlySpan<double> samples, int first)
    {
        Span<int> steps = stackalloc int[Math.Min(MostPerWord, samples.Length - first)];
        Span<int> widest = stackalloc int[steps.Length];
        for (int i = 0, bits = 0; i < steps.Length; i++)
        {
            steps[i] = (int)(samples[first + i] - samples[Math.Max(first + i - 1, 0)]);
            widest[i] = bits = Math.Max(bits, 33 - BitOperations.LeadingZeroCount((uint)(steps[i] ^ (steps[i] >> 31))));
        }

        foreach ((int code, int subcode, int count, int bits) in Steim2Words)
        {
            if (count <= steps.Length && widest[count - 1] <= bits)
            {
                int word = 0;
                foreach (int step in steps[..count])
                {
                    word = (word << bits) | (step & ((1 << bits) - 1));
                }

                return (code, word | (subcode << 30), count);
            }
        }

        throw new ArgumentException("A step between samples is too large for Steim 2.", nameof(samples));
    }

    private static WordLayout[] LayoutsOf(int version, bool bigEndian) => [.. Enumerable.Range(0, 16).Select(index =>
    {
        (int code, int subcode) = Math.DivRem(index, 4);
        (_, _, int count, int bits) = (code, version) switch
        {
            (0, _) => default,
            (1, _) => (0, 0, 4, 8),
            (2, 1) => (0, 0, 2, 16),
            (3, 1) => (0, 0, 1, 32),
            _ => Array.Find(Steim2Words, word => word.Code == code && word.Subcode == subcode),
        };

        // Differences of whole bytes lie in the file in order of time, so a little-endian word has the
        // first one lowest.
        bool lowFirst = !bigEndian && bits % 8 == 0;
        int Lift(int lane) => lane < count ? 1 << (32 - (bits * (lowFirst ? lane + 1 : count - lane))) : 0;
        return new WordLayout(
            Vector256.Create([.. Enumerable.Range(0, Lanes).Select(Lift)]), 32 - bits, count, code != 0 && count == 0);
    })];

    /// <param name="Lifts">Multiplying by these puts each lane's difference in its top bits.</param>
    /// <param name="Drop">The shift that brings it down again with its sign.</param>
    private readonly record struct WordLayout(Vector256<int> Lifts, int Drop, int Count, bool IsInvalid);
}
