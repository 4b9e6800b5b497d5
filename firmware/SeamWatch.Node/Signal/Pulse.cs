namespace SeamWatch.Node.Signal;

/// <summary>
/// One detection on one channel. Its owner fills it again and again, because a node must not allocate.
/// </summary>
internal sealed class Pulse
{
    public int Channel;

    /// <summary>The P onset, in 65536ths of a sample since the chain's first.</summary>
    public long OnsetQ16;

    /// <summary>The onset's standard error, in 65536ths of a sample.</summary>
    public int UncertaintyQ16;

    public int DurationSamples;

    /// <summary>The largest swing from the baseline, in counts.</summary>
    public int Peak;

    /// <summary>The first motion: 1 up, -1 down, 0 unclear.</summary>
    public int Polarity;

    /// <summary>The peak over the noise's RMS, both in the detection band, in 256ths.</summary>
    public int SnrQ8;

    /// <summary>The frequency of the sine that has the pulse's ratio of slope to amplitude.</summary>
    public int FrequencyHz;

    /// <summary>The sum of squared counts less the noise's share; never negative.</summary>
    public long Energy;

    public bool Clipped;

    /// <summary>A gap, the end of the data or the longest event closed the pulse before it had died away.</summary>
    public bool CutShort;

    public void CopyFrom(Pulse other)
    {
        Channel = other.Channel;
        OnsetQ16 = other.OnsetQ16;
        UncertaintyQ16 = other.UncertaintyQ16;
        DurationSamples = other.DurationSamples;
        Peak = other.Peak;
        Polarity = other.Polarity;
        SnrQ8 = other.SnrQ8;
        FrequencyHz = other.FrequencyHz;
        Energy = other.Energy;
        Clipped = other.Clipped;
        CutShort = other.CutShort;
    }
}
