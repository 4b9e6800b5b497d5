using System.Text;

namespace SeamWatch.Formats;

/// <summary>Station and channel codes in the fixed ASCII fields of binary headers.</summary>
internal static class Codes
{
    /// <summary>Without its padding, and with nothing that could move a terminal's cursor.</summary>
    public static string Read(ReadOnlySpan<byte> field) =>
        Printable(Encoding.Latin1.GetString(field.IndexOf((byte)0) is >= 0 and var end ? field[..end] : field).Trim());

    public static void Write(string code, Span<byte> field)
    {
        field.Fill((byte)' ');
        Encoding.ASCII.GetBytes(code, field);
    }

    /// <summary>What is left of a code in a field of this many letters.</summary>
    public static string Fit(string code, int letters) => Printable(code[..Math.Min(code.Length, letters)]).Trim();

    private static string Printable(string text) =>
        string.Concat(text.Select(letter => letter is >= ' ' and <= '~' ? letter : '?'));
}
