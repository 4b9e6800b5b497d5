using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;

namespace SeamWatch.Formats;

/// <summary>SAC's text form: 14 lines of five floats, 8 of five integers, 8 of names, then the samples.</summary>
internal static class SacText
{
    /// <summary>Enough for the header.</summary>
    public const int HeadBytes = 4096;

    private const int NumberLines = 22, NameLines = 8, NameLineBytes = 24;
    private const int LongestWord = 64;

    /// <summary>The text has seven digits.</summary>
    private const double Precision = 5e-7;

    public static bool Matches(byte[] head) => Header(head) is not null;

    /// <param name="samples">A temporary file, which is given the samples.</param>
    public static Segment Read(FileStream file, FileStream samples, string name)
    {
        SacHeader header = Header(InputFile.Head(file, HeadBytes))!;
        using StreamReader text = TextFile.FromStart(file, Encoding.Latin1);
        int count = header.Integers[SacHeader.Count];
        foreach (double[] block in Samples(text, name).Take(count).Chunk(4096))
        {
            samples.Write(MemoryMarshal.AsBytes(block.AsSpan()));
        }

        return count > 0 && samples.Length == 8L * count
            ? header.ToSegment(
                name, SacHeader.RateOf(header.Floats[SacHeader.Delta], Precision), new Extent(0, samples.Length),
                SampleCoding.Native)
            : throw new InvalidDataException(
                $"{name}: the file holds {samples.Length / 8} of the {count} samples in its SAC header.");
    }

    private static SacHeader? Header(byte[] head)
    {
        string[] lines = Encoding.Latin1.GetString(head).Split('\n');
        double?[] numbers =
            [.. lines.Take(NumberLines)
                .SelectMany(line => line.Split([' ', '\r'], StringSplitOptions.RemoveEmptyEntries))
                .Select(Number)];
        var header = new SacHeader();
        if (lines.Length <= NumberLines + NameLines || numbers.Length != 5 * NumberLines || numbers.Contains(null)
            || numbers[header.Floats.Length + SacHeader.Version] is not (6 or 7))
        {
            return null;
        }

        numbers[..header.Floats.Length].Select(number => number!.Value).ToArray().CopyTo(header.Floats, 0);
        numbers[header.Floats.Length..].Select(number => (int)number!.Value).ToArray().CopyTo(header.Integers, 0);
        for (int line = 0; line < NameLines; line++)
        {
            string names = lines[NumberLines + line].PadRight(NameLineBytes)[..NameLineBytes];
            Codes.Write(names, header.Names.AsSpan(line * NameLineBytes, NameLineBytes));
        }

        return header;
    }

    private static IEnumerable<double> Samples(StreamReader text, string name)
    {
        var word = new StringBuilder();
        for (int line = 1, letter = 0; letter >= 0; line += letter == '\n' ? 1 : 0)
        {
            letter = text.Read();
            if (letter > ' ' && line > NumberLines + NameLines)
            {
                word.Append((char)letter);
            }

            if (word.Length > 0 && (letter <= ' ' || word.Length > LongestWord))
            {
                yield return (letter <= ' ' ? Number(word.ToString()) : null)
                    ?? throw new InvalidDataException(
                        $"{name}, line {line}: {Table.Quote(word.ToString())} is not a number.");
                word.Clear();
            }
        }
    }

    private static double? Number(string word) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            ? value
            : null;
}
