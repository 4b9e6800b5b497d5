using System.Text;

namespace SeamWatch.Formats;

/// <summary>Decodes text as editors and spreadsheets save it: UTF-8, UTF-16, UTF-32 or Windows-1250.</summary>
internal static class TextFile
{
    private const int BufferBytes = 1 << 16;

    private static readonly Encoding Windows1250 = CodePagesEncodingProvider.Instance.GetEncoding(1250)!;
    private static readonly Encoding StrictUtf8 = new UTF8Encoding(false, throwOnInvalidBytes: true);

    public static string ReadAll(string path, long largestBytes)
    {
        using FileStream file = InputFile.Open(path, largestBytes);
        using StreamReader text = FromStart(file, EncodingOf(file, path));
        return text.ReadToEnd();
    }

    /// <summary>A reader that passes over any byte-order mark, and leaves the file open.</summary>
    public static StreamReader FromStart(FileStream file, Encoding encoding)
    {
        file.Position = 0;
        return new StreamReader(file, encoding, detectEncodingFromByteOrderMarks: true, BufferBytes, leaveOpen: true);
    }

    public static Encoding EncodingOf(FileStream file, string name)
    {
        byte[] head = InputFile.Head(file, 512);
        return MarkedEncoding(head) ?? head switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] => throw new InvalidDataException(
                $"{name}: this is a workbook or a zip archive, not text. Save the sheet as CSV."),
            _ when IsBinary(head) => throw new InvalidDataException($"{name}: this is not a text file."),
            _ => IsUtf8(file) ? Encoding.UTF8 : Windows1250,
        };
    }

    public static bool IsBinary(byte[] head) =>
        MarkedEncoding(head) is null && head.AsSpan().ContainsAnyInRange((byte)0, (byte)8);

    private static Encoding? MarkedEncoding(byte[] head) => head switch
    {
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        _ when IsMostlyLatinUtf16(head, lowByte: 0) => Encoding.Unicode,
        _ when IsMostlyLatinUtf16(head, lowByte: 1) => Encoding.BigEndianUnicode,
        _ => null,
    };

    private static bool IsMostlyLatinUtf16(byte[] head, int lowByte) => head.Length >= 4
        && head.Chunk(2).Count(pair => pair.Length == 2 && pair[lowByte] is >= 9 and < 127 && pair[1 - lowByte] == 0)
        > head.Length / 2 * 0.75;

    /// <summary>The whole file is checked, since its only accented letter may be on the last line.</summary>
    private static bool IsUtf8(FileStream file)
    {
        Decoder decoder = StrictUtf8.GetDecoder();
        byte[] bytes = new byte[BufferBytes];
        char[] letters = new char[BufferBytes + 2];
        try
        {
            int read;
            do
            {
                read = file.Read(bytes);
                decoder.GetChars(bytes.AsSpan(0, read), letters, flush: read == 0);
            }
            while (read > 0);
            return true;
        }
        catch (DecoderFallbackException)
        {
            return false;
        }
    }
}
