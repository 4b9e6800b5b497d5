namespace SeamWatch.Analysis.Association;

/// <summary>One wave's arrival at one station: the triggers that it set off on the station's channels.</summary>
internal sealed class Onset
{
    /// <summary>A poor clock's stated error is believed up to this.</summary>
    public const double WorstClockSeconds = 0.7;

    private const double LongestSpreadSeconds = 0.05;

    private Onset(List<Trigger> triggers)
    {
        Triggers = triggers;

        // A channel across the motion triggers late, and a noisy one may trigger early.
        double sharpest = triggers.Min(trigger => trigger.ErrorSeconds);
        First = triggers.First(trigger => trigger.ErrorSeconds <= 2 * sharpest);
        Strongest = triggers.MaxBy(trigger => trigger.Snr)!;
        EndSeconds = triggers.Max(trigger => trigger.EndSeconds);
        Peak = triggers.Max(trigger => trigger.Peak);
    }

    public List<Trigger> Triggers { get; }

    /// <summary>The trigger that gives the time.</summary>
    public Trigger First { get; }

    /// <summary>The trigger that gives the pulse's shape.</summary>
    public Trigger Strongest { get; }

    public int Station => First.Station;

    public double TimeSeconds => First.TimeSeconds;

    public double ErrorSeconds => Math.Min(First.ErrorSeconds, WorstClockSeconds);

    public double EndSeconds { get; }

    public double Peak { get; }

    /// <summary>It belongs to an event already.</summary>
    public bool Taken { get; set; }

    /// <returns>The onsets in order of time, whatever the order of the triggers.</returns>
    public static List<Onset> Merge(IEnumerable<Trigger> triggers)
    {
        List<List<Trigger>> merged = [];
        Dictionary<int, List<Trigger>> latest = [];
        foreach (Trigger trigger in triggers.OrderBy(each => (each.TimeSeconds, each.Station, each.Channel)))
        {
            if (!latest.TryGetValue(trigger.Station, out List<Trigger>? open) || !IsSameWave(open, trigger))
            {
                merged.Add(latest[trigger.Station] = open = []);
            }

            open.Add(trigger);
        }

        return [.. merged.Select(each => new Onset(each)).OrderBy(onset => (onset.TimeSeconds, onset.Station))];
    }

    private static bool IsSameWave(List<Trigger> open, Trigger next)
    {
        double period = open[0].FrequencyHz is > 0 and double hertz ? 1 / hertz : 0;
        double spread = period + (3 * double.Hypot(open[0].ErrorSeconds, next.ErrorSeconds));
        return next.TimeSeconds - open[0].TimeSeconds <= Math.Min(spread, LongestSpreadSeconds)
            && open.TrueForAll(trigger => trigger.Channel != next.Channel);
    }
}
