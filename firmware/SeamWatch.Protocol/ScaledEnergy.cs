namespace SeamWatch.Protocol;

/// <summary>
/// An integral of counts squared over time, in counts²·µs: Mantissa × 2^Exponent. A full-scale hour needs 80 bits, so
/// no long would do, and a board's floating point cannot be trusted to add as the host's does.
/// </summary>
internal sealed class ScaledEnergy
{
    public const int PulseBits = 23;

    /// <summary>More than a double holds, so a sum is exact for as long as the host could tell.</summary>
    public const int SumBits = 56;

    public long Mantissa;
    public int Exponent;

    public void Clear()
    {
        Mantissa = 0;
        Exponent = 0;
    }

    /// <summary>Sets a pulse's energy from the sum of its squared samples.</summary>
    public void SetPulse(long countsSquared, int sampleRateMilliHz)
    {
        // A billion is under 2^30, which leaves 32 bits for the other factor.
        Exponent = BitCursor.ExponentOf(countsSquared, 32);
        Mantissa = countsSquared <= 0 ? 0 : (countsSquared >> Exponent) * 1_000_000_000 / sampleRateMilliHz;
        Fit(PulseBits);
    }

    public void Add(ScaledEnergy pulse)
    {
        int lead = pulse.Exponent - Exponent;
        int excess = lead + PulseBits - SumBits;
        if (excess > 0)
        {
            Mantissa >>= excess;
            Exponent += excess;
            lead -= excess;
        }

        Mantissa += lead >= 0 ? pulse.Mantissa << lead : pulse.Mantissa >> -lead;
        Fit(SumBits);
    }

    public void Write(BitCursor fields, int mantissaBits)
    {
        fields.Put(Exponent, 6);
        fields.Put(Mantissa, mantissaBits);
    }

    public void Read(BitCursor fields, int mantissaBits)
    {
        Exponent = fields.TakeInt(6);
        Mantissa = fields.Take(mantissaBits);
    }

    private void Fit(int bits)
    {
        int shift = BitCursor.ExponentOf(Mantissa, bits);
        Mantissa >>= shift;
        Exponent += shift;
    }
}
