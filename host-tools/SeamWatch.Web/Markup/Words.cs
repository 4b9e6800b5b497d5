using SeamWatch.Analysis.Association;
using SeamWatch.Analysis.Energy;
using SeamWatch.Analysis.Hazard;
using SeamWatch.Formats;
using SeamWatch.Protocol;

namespace SeamWatch.Web.Markup;

/// <summary>
/// The archive's flags and names in plain words. One that has no words here is shown as it is stored.
/// </summary>
internal static class Words
{
    public const string Indicators =
        "Z and the classes are indicators to weigh with other evidence. "
        + "They neither predict a rockburst nor declare a place safe.";

    public const string NoEnergies = "No gain and no event’s energy is known, so there is no hazard indicator.";

    private static readonly Dictionary<string, string> EventFlags = new()
    {
        ["unlocated"] = "not located",
        ["depth_unresolved"] = "depth poorly known",
        ["mirror"] = "another place fits as well",
        ["boundary"] = "may lie beyond the volume searched",
        ["epicentre_unresolved"] = "place in plan poorly known",
        ["few_picks"] = "too few picks to show a wrong one",
        ["outliers"] = "some picks do not fit and are left out",
        ["depth_held"] = "depth given, not found",
        ["one_station"] = "placed from one station",
        ["poor_time"] = "a node’s clock was not locked",
        ["energy_lower_bound"] = "energy may be larger",
        ["out_of_band"] = "much of it lies outside the sensors’ band, so energy may be larger",
        ["band_corrected"] = "much of it lies outside the sensors’ band, and energy is corrected for that",
        ["no_gain"] = "no gain is known, so no energy",
        ["unknown_station"] = "heard by a station that the site file lacks",
        ["energy_from_magnitude"] = "energy estimated from magnitude",
        ["edited"] = "corrected by a person",
    };

    private static readonly Dictionary<string, string> EmissionFlags = new()
    {
        ["no_data"] = "no geophone was listening",
        ["quiet"] = "no geophone heard anything",
        ["missing"] = "a geophone gave no reading",
        ["dead"] = "a geophone heard nothing and is left out",
        ["clipped"] = "a geophone was clipped",
        ["lower_bound"] = "all geophones were clipped, so E may be larger",
        ["disagree"] = "the geophones disagree",
        ["one_geophone"] = "rests on one geophone",
        ["equal_distances"] = "the geophones are too alike in distance to measure γ",
        ["gamma_carried"] = "γ is carried over from other periods",
        ["gamma_assumed"] = "γ is assumed, not measured",
        ["gamma_at_bound"] = "γ is held at its bound",
        ["negative_gamma"] = "these readings alone ask for a negative γ",
        ["partial"] = "E is of part of the period only",
        ["gamma_jump"] = "γ has jumped: the seam or a geophone has changed",
        ["old_face_position"] = "the face has not been surveyed lately",
    };

    private static readonly Dictionary<string, string> HazardFlags = new()
    {
        ["open"] = "still running",
        ["outage"] = "too little of the period was listened to",
        ["partial"] = "part of the period was not listened to",
        ["learning"] = "Z rests on few periods so far",
        ["stale"] = "Z rests on older periods, after an outage",
        ["unsized"] = "a tremor’s energy is unknown, so the total may be larger",
        ["doubtful_emission"] = "a longwall’s emission may be far out",
        ["no_emission"] = "a longwall’s emission is unknown, so the total may be larger",
    };

    private static readonly Dictionary<string, string> ShakingFlags = new()
    {
        ["no_waveform"] = "no waveform is stored",
        ["no_gain"] = "no gain is known",
        ["no_horizontals"] = "no two horizontal channels",
        ["sensor_unknown"] = "the sensor is unknown, so slow shaking may be missed",
        ["clipped"] = "clipped, so it was stronger",
        ["cut_short"] = "the record ends while the ground still shakes",
    };

    public static IEnumerable<string> OfEvent(string flag) => Translate(flag, EventFlags);

    public static IEnumerable<string> Of(EmissionDoubts doubts) => Translate(FlagText.Of(doubts), EmissionFlags);

    public static IEnumerable<string> Of(HazardDoubts doubts) => Translate(FlagText.Of(doubts), HazardFlags);

    public static IEnumerable<string> Of(ShakingDoubts doubts) => Translate(FlagText.Of(doubts), ShakingFlags);

    public static string Of(EventKind kind) => kind switch
    {
        EventKind.Tremor => "Tremor",
        EventKind.Ae => "Acoustic emission",
        EventKind.Machinery => "Machinery",
        _ => "Electrical interference",
    };

    public static string Of(HazardClass level) => level switch
    {
        HazardClass.A => "lowest",
        HazardClass.B => "low",
        HazardClass.C => "high",
        _ => "dangerous",
    };

    public static string Of(AlarmKinds kind) => kind switch
    {
        AlarmKinds.Probability => "indicator Z",
        AlarmKinds.Energy => "energy",
        _ => "indicator class",
    };

    public static string Of(TimeQuality quality) => quality switch
    {
        TimeQuality.Locked => "Locked to GPS",
        TimeQuality.Holdover => "GPS lost, clock running on",
        TimeQuality.Coarse => "Clock good to a second only",
        _ => "No GPS time",
    };

    public static string Of(SensorVerdict verdict) => verdict switch
    {
        SensorVerdict.Good => "good",
        SensorVerdict.Changed => "changed since the run before",
        SensorVerdict.Hum => "mains hum",
        SensorVerdict.Open => "broken wire",
        SensorVerdict.Shorted => "short circuit",
        SensorVerdict.Stuck => "mass stuck",
        SensorVerdict.Clipped => "run clipped",
        _ => "run disturbed",
    };

    private static IEnumerable<string> Translate(string flags, Dictionary<string, string> words) =>
        flags.Split('+', StringSplitOptions.RemoveEmptyEntries)
            .Select(flag => words.GetValueOrDefault(flag, flag.Replace('_', ' ')));
}
