namespace SeamWatch.Protocol;

/// <summary>
/// Writes or reads a message's fields in turn, least significant bit first (a DBC file's "Intel" order). A field is
/// at most 56 bits wide.
/// </summary>
internal sealed class BitCursor(byte[] bytes)
{
    public readonly byte[] Bytes = bytes;

    /// <summary>Times travel as ticks of 100 ns, or as seconds, since 1900 UTC. Either lasts beyond 2100.</summary>
    private const long EpochTicks = 599_266_080_000_000_000;
    private const long TicksPerSecond = 10_000_000;

    // Bits on their way to or from Bytes[_offset]; fewer than eight between calls.
    private long _held;
    private int _heldBits;
    private int _offset;

    /// <summary>How many bits have been put.</summary>
    public int BitsPut => (_offset * 8) + _heldBits;

    /// <summary>How far the value must be shifted down to fit the mantissa.</summary>
    public static int ExponentOf(long value, int mantissaBits)
    {
        int exponent = 0;
        long excess = value >> mantissaBits;
        for (; excess > 0xFF; excess >>= 8)
        {
            exponent += 8;
        }

        for (; excess > 0; excess >>= 1)
        {
            exponent++;
        }

        return exponent;
    }

    public void Rewind()
    {
        _offset = 0;
        _held = 0;
        _heldBits = 0;
    }

    /// <summary>Keeps the value's low bits. The last byte is stored once it is full.</summary>
    public void Put(long value, int bits)
    {
        long held = _held | ((value & ((1L << bits) - 1)) << _heldBits);
        int heldBits = _heldBits + bits;
        int offset = _offset;
        for (; heldBits >= 8; heldBits -= 8)
        {
            Bytes[offset++] = (byte)held;
            held >>= 8;
        }

        _held = held;
        _heldBits = heldBits;
        _offset = offset;
    }

    /// <summary>Puts values that each fit in the width, in one flat loop.</summary>
    public void PutAll(int[] values, int count, int bits)
    {
        byte[] bytes = Bytes;
        long held = _held;
        int heldBits = _heldBits;
        int offset = _offset;
        for (int index = 0; index < count; index++)
        {
            held |= (long)values[index] << heldBits;
            for (heldBits += bits; heldBits >= 8; heldBits -= 8)
            {
                bytes[offset++] = (byte)held;
                held >>= 8;
            }
        }

        _held = held;
        _heldBits = heldBits;
        _offset = offset;
    }

    /// <summary>Puts what is too large for the field as its largest value, and what is negative as 0.</summary>
    public void PutCapped(long value, int bits) => Put(value < 0 ? 0 : value >> bits != 0 ? -1 : value, bits);

    public void PutTime(long ticks) => PutCapped(ticks - EpochTicks, 56);

    public void PutSecond(long ticks) => PutCapped((ticks - EpochTicks) / TicksPerSecond, 33);

    public void PutFlag(bool value) => Put(value ? 1 : 0, 1);

    /// <summary>
    /// A mantissa and then a binary exponent. What lies beyond the field's range becomes its nearer end.
    /// </summary>
    public void PutScaled(long value, int mantissaBits, int exponentBits)
    {
        int exponent = ExponentOf(value, mantissaBits);
        long field = value < 0 ? 0
            : exponent >> exponentBits != 0 ? -1
            : (value >> exponent) + ((long)exponent << mantissaBits);
        Put(field, mantissaBits + exponentBits);
    }

    /// <summary>
    /// Fills up with zeros to the end of the frame in which the check will fit, and gives the length.
    /// </summary>
    public int PadToFrame()
    {
        Put(0, -_heldBits & 7);
        while (_offset % CanFrame.MaxLength != MessageCheck.Bytes)
        {
            Bytes[_offset++] = 0;
        }

        return _offset + MessageCheck.Bytes;
    }

    public long Take(int bits)
    {
        for (; _heldBits < bits; _heldBits += 8)
        {
            // Through an int, because the interpreter would tag a byte widened straight to long as unsigned.
            int next = Bytes[_offset++];
            _held |= (long)next << _heldBits;
        }

        long value = _held & ((1L << bits) - 1);
        _held >>= bits;
        _heldBits -= bits;
        return value;
    }

    /// <summary>A field of 32 bits keeps its sign.</summary>
    public int TakeInt(int bits) => (int)Take(bits);

    public long TakeTime() => Take(56) + EpochTicks;

    public long TakeSecond() => (Take(33) * TicksPerSecond) + EpochTicks;

    public bool TakeFlag() => Take(1) != 0;

    public long TakeScaled(int mantissaBits, int exponentBits) => Take(mantissaBits) << TakeInt(exponentBits);
}
