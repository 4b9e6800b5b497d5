namespace SeamWatch.Drivers.Can;

/// <summary>The MCP2515's three timing registers for one bit rate (DS20001801J, section 5).</summary>
internal sealed class BitTiming
{
    // A bit is one quantum to synchronise, then the propagation segment, phase 1, the sample point, and phase 2.
    private const int LongestSegment = 8;
    private const int Phase2 = 2;
    private const int MostQuanta = 16;
    private const int FewestQuanta = 8;
    private const int LargestPrescaler = 64;
    private const int Phase2FromRegister = 0x80;

    public readonly byte Cnf1;
    public readonly byte Cnf2;
    public readonly byte Cnf3;

    /// <summary>
    /// Samples as late as the chip allows, up to the 87.5% of CANopen, and gives the propagation segment all it can
    /// take: in a mine the cable's length is the limit, and the crystals are good. The jump width is one quantum.
    /// </summary>
    public BitTiming(int crystalHz, int bitRate)
    {
        int quanta = QuantaPerBit(crystalHz, bitRate);
        int prescaler = crystalHz / (2 * quanta * bitRate);
        int beforeSample = quanta - 1 - Phase2;
        int propagation = beforeSample - Phase2 < LongestSegment ? beforeSample - Phase2 : LongestSegment;
        int phase1 = beforeSample - propagation;

        Cnf1 = (byte)(prescaler - 1);
        Cnf2 = (byte)(Phase2FromRegister | ((phase1 - 1) << 3) | (propagation - 1));
        Cnf3 = Phase2 - 1;
    }

    private static int QuantaPerBit(int crystalHz, int bitRate)
    {
        for (int quanta = MostQuanta; quanta >= FewestQuanta && bitRate is > 0 and <= 1_000_000; quanta--)
        {
            int undividedHz = 2 * quanta * bitRate;
            if (crystalHz % undividedHz == 0 && crystalHz / undividedHz <= LargestPrescaler)
            {
                return quanta;
            }
        }

        throw new BoardException(
            "A crystal of " + crystalHz.ToString() + " Hz cannot make " + bitRate.ToString() + " bit/s exactly.");
    }
}
