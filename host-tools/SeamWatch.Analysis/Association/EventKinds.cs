namespace SeamWatch.Analysis.Association;

/// <summary>Tells events apart by who heard them, and by the shape of their pulses.</summary>
internal static class EventKinds
{
    /// <summary>Noise has a crest factor of 3 to 4, and a pulse that dies away over a second a higher one.</summary>
    private const double SteadyCrestFactor = 4.5, SteadySeconds = 1;

    /// <summary>Seismoacoustic emission is short, and above the band of tremors.</summary>
    private const double AeHertz = 400, AeSeconds = 0.1;

    private const int FewestTremorStations = 3;

    /// <summary>The pulse is a lasting hum or rumble, not a blow.</summary>
    public static bool IsSteady(Onset onset) => onset.Strongest is { DurationSeconds: >= SteadySeconds } pulse
        && (pulse.CrestFactor < SteadyCrestFactor || pulse is { CrestFactor: null, CutShort: true, Snr: < 30 });

    /// <param name="explained">One source fits the picks' times.</param>
    public static EventKind Of(List<Pick> picks, Network network, bool explained)
    {
        Onset[] firsts = [.. picks.Select(pick => pick.Onset).DistinctBy(onset => onset.Station)];
        bool Most(Func<Onset, bool> test) => 2 * firsts.Count(test) > firsts.Length;

        // A weak, far tremor is as flat as a machine, but it ends by itself. To lose a tremor is the worse mistake.
        int endless = firsts.Count(onset => IsSteady(onset) && onset.Strongest.CutShort);
        if (explained ? 5 * endless >= 4 * firsts.Length : Most(IsSteady))
        {
            return EventKind.Machinery;
        }

        bool confirmed = firsts.Length >= FewestTremorStations
            && firsts.Count(onset => !network.Listeners[onset.Station].AtFace) >= 2;
        bool likeAe = Most(onset => onset.Strongest is { FrequencyHz: >= AeHertz, DurationSeconds: <= AeSeconds });
        return confirmed && !likeAe ? EventKind.Tremor : EventKind.Ae;
    }
}
