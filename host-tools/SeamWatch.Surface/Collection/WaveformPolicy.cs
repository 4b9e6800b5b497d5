using SeamWatch.Surface.Sites;

namespace SeamWatch.Surface.Collection;

/// <summary>As much of a detection as bears on whether its waveform is wanted.</summary>
internal sealed record PulseSummary(
    int Node, int Input, DateTime Onset, double DurationSeconds, double Snr, double CountsSquaredSeconds);

/// <summary>A stretch of all of a station's channels that is worth fetching. The higher its SNR, the sooner.</summary>
internal sealed record WaveformWish(Station Station, TimeRange Range, double Snr);

/// <summary>
/// Chooses the waveforms to fetch, since no long bus can carry them all. A station's pulses that overlap make one
/// trigger. It is wanted if it is among the station's strongest of the last hour, which takes everything from a quiet
/// tremor station and only the top from a geophone that hears thousands of pulses; or if most of the network heard it
/// and it is among ten times as many.
/// </summary>
internal sealed class WaveformPolicy(Site site, bool wantsAll, CollectorCounters counters)
{
    // What a node records around a pulse.
    private const int SamplesBefore = 256;
    private const int SamplesAfter = 1024;

    private const int NetworkFactor = 10;

    /// <summary>More than the geophones of one longwall, which all hear the same small pulses.</summary>
    private const int FewestNetworkStations = 5;
    private const int RecentOnsets = 512;
    private const int MostRemembered = 8192;
    private const int MostWaiting = 16;

    /// <summary>Time for the station's other channels, and the other stations, to report.</summary>
    private static readonly TimeSpan Wait = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Moveout = TimeSpan.FromSeconds(1.5);
    private static readonly TimeSpan SurfaceCoda = TimeSpan.FromSeconds(8);
    private static readonly TimeSpan Longest = TimeSpan.FromMinutes(2);

    private readonly Dictionary<string, History> _histories = [];
    private readonly Queue<Trigger> _waiting = new();
    private readonly Queue<(DateTime Onset, Station Station)> _recent = new();

    public bool IsEmpty => _waiting.Count == 0;

    public void Add(Station station, PulseSummary pulse, double sampleRateHz, DateTime now)
    {
        DateTime onset = pulse.Onset;
        DateTime end = onset.AddSeconds(Math.Min(pulse.DurationSeconds, Longest.TotalSeconds));
        TimeSpan after = TimeSpan.FromSeconds(SamplesAfter / sampleRateHz);
        after = station.Surface && after < SurfaceCoda ? SurfaceCoda : after;
        var range = new TimeRange(onset.AddSeconds(-SamplesBefore / sampleRateHz), end + after);
        if (!_histories.TryGetValue(station.Name, out History? history))
        {
            _histories[station.Name] = history = new History();
        }

        if (history.Fetched is { } fetched && onset >= fetched.From && end + (after / 2) <= fetched.To)
        {
            return;
        }

        Trigger? trigger = history.Waiting.Find(
            open => onset <= open.Range.To && end >= open.Range.From && range.To - open.Range.From < Longest);
        if (trigger is null)
        {
            trigger = new Trigger(station, history, onset, now) { Range = range };
            Remember(trigger);
        }

        trigger.Range = trigger.Range.Union(range);
        trigger.Snr = Math.Max(trigger.Snr, pulse.Snr);
        trigger.Energy += pulse.CountsSquaredSeconds;
    }

    /// <summary>Judges the triggers that have waited long enough, up to the next one that is wanted.</summary>
    public WaveformWish? Next(DateTime now)
    {
        while (_waiting.TryPeek(out Trigger? trigger) && (now - trigger.Heard).Duration() >= Wait)
        {
            _waiting.Dequeue();
            trigger.History.Waiting.Remove(trigger);
            if (wantsAll || IsWanted(trigger))
            {
                trigger.History.Fetched = trigger.Range;
                return new WaveformWish(trigger.Station, trigger.Range, trigger.Snr);
            }

            counters.WaveformsPassedOver++;
        }

        return null;
    }

    private void Remember(Trigger trigger)
    {
        _waiting.Enqueue(trigger);
        trigger.History.Waiting.Add(trigger);
        if (trigger.History.Waiting.Count > MostWaiting)
        {
            trigger.History.Waiting.RemoveAt(0);
        }

        _recent.Enqueue((trigger.Onset, trigger.Station));
        if (_recent.Count > RecentOnsets)
        {
            _recent.Dequeue();
        }
    }

    private bool IsWanted(Trigger trigger)
    {
        int quota = site.Waveforms.PerStationHour;
        Queue<(DateTime Onset, double Energy)> past = trigger.History.Past;
        while (past.Count >= MostRemembered
            || (past.Count > 0 && (trigger.Onset - past.Peek().Onset).Duration().TotalHours > 1))
        {
            past.Dequeue();
        }

        bool wanted = IsAmongStrongest(past, trigger.Energy, quota)
            || (IsHeardWidely(trigger.Onset) && IsAmongStrongest(past, trigger.Energy, NetworkFactor * quota));
        past.Enqueue((trigger.Onset, trigger.Energy));
        return wanted;
    }

    private static bool IsAmongStrongest(Queue<(DateTime Onset, double Energy)> past, double energy, int places)
    {
        foreach ((_, double other) in past)
        {
            if (other >= energy && --places <= 0)
            {
                return false;
            }
        }

        return places > 0;
    }

    private bool IsHeardWidely(DateTime onset)
    {
        int needed = Math.Max(FewestNetworkStations, (_histories.Count / 2) + 1);
        HashSet<string> stations = [];
        foreach ((DateTime other, Station station) in _recent)
        {
            if (Math.Abs(other.Ticks - onset.Ticks) <= Moveout.Ticks && stations.Add(station.Name)
                && stations.Count == needed)
            {
                return true;
            }
        }

        return false;
    }

    private sealed class History
    {
        public Queue<(DateTime Onset, double Energy)> Past { get; } = new();

        public List<Trigger> Waiting { get; } = [];

        public TimeRange? Fetched { get; set; }
    }

    private sealed class Trigger(Station station, History history, DateTime onset, DateTime heard)
    {
        public Station Station => station;

        public History History => history;

        public DateTime Onset => onset;

        public DateTime Heard => heard;

        public TimeRange Range { get; set; }

        public double Snr { get; set; }

        public double Energy { get; set; }
    }
}
