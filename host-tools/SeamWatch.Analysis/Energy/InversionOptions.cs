namespace SeamWatch.Analysis.Energy;

/// <summary>What is minimised to find E and γ.</summary>
public enum Misfit
{
    /// <summary>Squared differences of logarithms, which suits log-normal scatter.</summary>
    Log,

    /// <summary>Squared differences of the readings: the paper's eq. 3.2.</summary>
    Linear,
}

/// <summary>How <see cref="Inversion"/> works.</summary>
public sealed record InversionOptions
{
    /// <summary>No seam absorbs more: a wave would lose nine tenths of its energy in twelve metres.</summary>
    internal const double HighestGammaPerMetre = 0.2;

    internal const double UsualGammaPerMetre = 0.02;
    internal const double UsualScatter = 0.3;

    /// <summary>
    /// The misfit. With <see cref="Misfit.Linear"/>, γ is smoothed by a moving average as in the paper.
    /// </summary>
    public Misfit Misfit { get; init; }

    /// <summary>Whether γ changes slowly. Otherwise each period is solved alone.</summary>
    public bool Smoothing { get; init; } = true;

    /// <summary>The length of the moving average that goes with <see cref="Misfit.Linear"/>.</summary>
    public int WindowPeriods { get; init; } = 25;

    /// <summary>The standard deviation of a reading's natural logarithm, until the readings show their own.</summary>
    public double Scatter { get; init; } = UsualScatter;

    /// <summary>γ where no period measures it.</summary>
    public double AssumedGammaPerMetre { get; init; } = UsualGammaPerMetre;
}
