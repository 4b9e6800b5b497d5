namespace SeamWatch.Node.Timing;

/// <summary>One NMEA 0183 sentence, from after its '$' to the end of its line, and the reading of its fields.</summary>
internal sealed class NmeaSentence
{
    /// <summary>The standard allows 82 characters; receivers that give millimetres send more.</summary>
    public const int MaxLength = 126;
    public const int Missing = -1;

    private const int MaxFields = 16;

    public readonly byte[] Bytes = new byte[MaxLength];
    public int Length;

    private readonly int[] _starts = new int[MaxFields + 1];
    private int _fields;

    /// <summary>Finds the fields, and returns whether the checksum is there and right.</summary>
    public bool TrySplit()
    {
        byte[] bytes = Bytes;
        int end = Length - 2;
        int sum = 0;
        int fields = 0;
        for (int i = 0; i < end; i++)
        {
            int character = bytes[i];
            if (character == '*')
            {
                _fields = fields + 1;
                _starts[_fields] = i + 1;
                return sum == (HexDigit(bytes[i + 1]) << 4) + HexDigit(bytes[i + 2]);
            }

            sum ^= character;
            if (character == ',' && fields < MaxFields - 1)
            {
                _starts[++fields] = i + 1;
            }
        }

        return false;
    }

    /// <summary>The length of a field; field 0 is the address, and one that is absent is empty.</summary>
    public int LengthOf(int field) => field < _fields ? _starts[field + 1] - _starts[field] - 1 : 0;

    /// <summary>A character of a field, or <see cref="Missing"/>.</summary>
    public int Character(int field, int at = 0) => at < LengthOf(field) ? Bytes[_starts[field] + at] : Missing;

    /// <summary>The number in some digits of a field, or <see cref="Missing"/> unless all are there.</summary>
    public int Number(int field, int at, int digits)
    {
        if (digits < 1 || digits > 9 || at + digits > LengthOf(field))
        {
            return Missing;
        }

        int number = 0;
        for (int i = _starts[field] + at; digits > 0; i++, digits--)
        {
            int digit = Bytes[i] - '0';
            if (digit < 0 || digit > 9)
            {
                return Missing;
            }

            number = (number * 10) + digit;
        }

        return number;
    }

    public int Number(int field) => Number(field, 0, LengthOf(field));

    // Anything else is given a value that no checksum can have.
    private static int HexDigit(int character) => character switch
    {
        >= '0' and <= '9' => character - '0',
        >= 'A' and <= 'F' => character - 'A' + 10,
        >= 'a' and <= 'f' => character - 'a' + 10,
        _ => 256,
    };
}
