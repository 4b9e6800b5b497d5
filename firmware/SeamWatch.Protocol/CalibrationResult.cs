namespace SeamWatch.Protocol;

/// <summary>What a calibration makes of a sensor. The numbers go on the wire.</summary>
internal enum SensorVerdict
{
    Good = 0,

    /// <summary>It swings properly, but not as it did in the last run.</summary>
    Changed = 1,

    /// <summary>Mains hum is most of its noise. The swing is given if it could still be fitted.</summary>
    Hum = 2,

    /// <summary>The current met a resistance but no coil: a broken wire.</summary>
    Open = 3,

    /// <summary>The current raised next to no voltage: a short, or a current source that has failed.</summary>
    Shorted = 4,

    /// <summary>The coil conducts, but the mass does not move; or the ADC repeats one value.</summary>
    Stuck = 5,

    /// <summary>The swing went past full scale: lower the current or the gain.</summary>
    Clipped = 6,

    /// <summary>Ground motion or lost samples spoilt the run: repeat it.</summary>
    Disturbed = 7,
}

/// <summary>One channel's calibration. A value that the run could not measure is 0.</summary>
internal sealed class CalibrationResult
{
    public int Channel;
    public SensorVerdict Verdict;
    public int NaturalMilliHz;
    public int DampingPermille;

    /// <summary>As the amplifier sees it, with the damping resistor across the coil.</summary>
    public int SensitivityMillivoltsPerMps;

    /// <summary>The coil and its cable, in parallel with the damping resistor.</summary>
    public int ResistanceOhms;

    /// <summary>RMS about the offset, hum included.</summary>
    public int NoiseCounts;
    public int OffsetCounts;

    /// <summary>RMS at <see cref="HumHz"/>, the stronger of 50 and 60 Hz.</summary>
    public int HumCounts;
    public int HumHz;

    /// <summary>RMS of what the fit leaves, against the RMS of the swing.</summary>
    public int MisfitPermille;

    /// <summary>The largest change in frequency, damping or sensitivity since the last run.</summary>
    public int ChangePermille;

    public void CopyFrom(CalibrationResult other)
    {
        Channel = other.Channel;
        Verdict = other.Verdict;
        NaturalMilliHz = other.NaturalMilliHz;
        DampingPermille = other.DampingPermille;
        SensitivityMillivoltsPerMps = other.SensitivityMillivoltsPerMps;
        ResistanceOhms = other.ResistanceOhms;
        NoiseCounts = other.NoiseCounts;
        OffsetCounts = other.OffsetCounts;
        HumCounts = other.HumCounts;
        HumHz = other.HumHz;
        MisfitPermille = other.MisfitPermille;
        ChangePermille = other.ChangePermille;
    }
}
