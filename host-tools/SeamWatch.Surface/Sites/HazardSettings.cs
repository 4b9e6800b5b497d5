using System.Text.Json.Serialization;
using SeamWatch.Analysis.Hazard;
using static SeamWatch.Formats.StrictJson;

namespace SeamWatch.Surface.Sites;

/// <summary>The mine's own threshold, limits of class and levels of alarm. No default is a regulation.</summary>
internal sealed record HazardSettings : IJsonOnDeserialized
{
    [JsonPropertyName("threshold_j")]
    public double ThresholdJoules { get; init; } = 1e5;

    /// <summary>Null to follow the site's periods.</summary>
    public Periods? Periods { get; init; }

    /// <summary>Where classes b, c and d begin.</summary>
    [JsonPropertyName("class_deviation_percent")]
    public IReadOnlyList<double>? ClassDeviationPercent { get; init; }

    /// <summary>Where classes b, c and d begin.</summary>
    [JsonPropertyName("class_energy_j")]
    public IReadOnlyList<double>? ClassEnergyJoules { get; init; }

    public double RaiseProbability { get; init; } = HazardRules.UsualRaiseProbability;

    public double ClearProbability { get; init; } = HazardRules.UsualClearProbability;

    public HazardClass AlarmClass { get; init; } = HazardClass.C;

    public int CalmPeriods { get; init; } = HazardRules.UsualCalmPeriods;

    public HazardRules ToRules(Calendar calendar) => new(ThresholdJoules, calendar.UsualLength)
    {
        DeviationLimitsPercent = ClassDeviationPercent ?? [],
        EnergyLimitsJoules = ClassEnergyJoules ?? [],
        RaiseProbability = RaiseProbability,
        ClearProbability = ClearProbability,
        AlarmClass = AlarmClass,
        CalmPeriods = CalmPeriods,
    };

    void IJsonOnDeserialized.OnDeserialized()
    {
        Require(ThresholdJoules is >= 1e-9 and <= 1e20, "threshold_j must be from 1e-9 to 1e20.");
        Require(
            Periods?.By != PeriodBasis.Pass, "hazard is of the whole site, so its periods go by clock or by shift.");
        Require(AreLimits(ClassDeviationPercent) && AreLimits(ClassEnergyJoules),
            "limits of class are three rising numbers over 0: where b, c and d begin.");
        Require(ClearProbability > 0 && ClearProbability < RaiseProbability && RaiseProbability <= 1,
            "clear_probability must be over 0 and under raise_probability, which is at most 1.");
        Require(AlarmClass != HazardClass.A, "alarm_class must be b, c or d.");
        Require(CalmPeriods >= 1, "calm_periods must be at least 1.");
    }

    private static bool AreLimits(IReadOnlyList<double>? limits) =>
        limits is null || (limits is [> 0 and var b, var c, var d] && b < c && c < d);
}

internal sealed partial record Site
{
    /// <summary>
    /// Stands in where an archive holds only an imported catalogue. Nothing is located, so its rock is never used.
    /// </summary>
    public static Site OfCatalogue { get; } = new() { Rock = new Rock { VpMetresPerSecond = 4000 } };

    public HazardSettings Hazard { get; init; } = new();

    /// <summary>Hazard's own periods, else the site's (shifts in place of passes), else eight hours.</summary>
    [JsonIgnore]
    public Calendar HazardCalendar => (Hazard.Periods ?? Periods) switch
    {
        null => Calendar.ByClock(TimeSpan.FromHours(8)),
        { By: PeriodBasis.Pass } => Shifts,
        var periods => periods.ToCalendar(this),
    };

    /// <summary>Emission cannot be shared out among periods that are shorter than its own.</summary>
    public bool CanSumEmissionBy(Calendar calendar) => Periods?.By == PeriodBasis.Pass
        || Longwalls.All(longwall => CalendarOf(longwall).UsualLength <= calendar.UsualLength);

    private void CheckHazard() =>
        Require(CanSumEmissionBy(HazardCalendar), "the periods of hazard must be no shorter than the site's periods.");
}
