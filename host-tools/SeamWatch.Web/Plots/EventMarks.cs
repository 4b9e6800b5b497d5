namespace SeamWatch.Web.Plots;

/// <summary>Draws events: the strongest one by one, sized and coloured by energy, and the rest as a shading beneath.</summary>
internal sealed class EventMarks
{
    private const int MostDots = 300;
    private const int DotsOverShading = 100;

    private readonly Mine _mine;
    private readonly bool _linked;
    private readonly List<EventPoint> _dots;

    /// <param name="linked">A dot leads to its event's page.</param>
    public EventMarks(Mine mine, List<EventPoint> events, bool linked)
    {
        (_mine, _linked, All) = (mine, linked, events);
        _dots = Strongest(events, IsShaded ? DotsOverShading : MostDots);
    }

    public List<EventPoint> All { get; }

    private bool IsShaded => All.Count > MostDots;

    /// <summary>The strongest first; of equals, or with no energies, the latest.</summary>
    public static List<EventPoint> Strongest(List<EventPoint> events, int count)
    {
        var kept = new PriorityQueue<EventPoint, (double, DateTime)>();
        foreach (EventPoint each in events)
        {
            if (kept.Count < count)
            {
                kept.Enqueue(each, (each.EnergyJoules ?? -1, each.Time));
            }
            else
            {
                kept.EnqueueDequeue(each, (each.EnergyJoules ?? -1, each.Time));
            }
        }

        return [.. kept.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element)];
    }

    public void Draw(Plot plot, Func<EventPoint, (double X, double Y)> place)
    {
        if (IsShaded)
        {
            plot.Density(All.Select(place));
        }

        foreach (EventPoint each in Enumerable.Reverse(_dots))
        {
            (double x, double y) = place(each);
            int? grade = Grade(each.EnergyJoules);
            plot.Dot(
                $"grade{grade}", x, y, (IsShaded ? 2 : 3) + ((grade ?? 0) * (IsShaded ? 0.6 : 1.2)),
                $"Event {each.Id}, {_mine.Clock.Second(each.Time)}, {Units.Joules(each.EnergyJoules)}", _linked ? $"/events/{each.Id}" : null);
        }
    }

    public IEnumerable<(string Style, string Meaning)> Keys()
    {
        string From(int grade) => Units.Joules(_mine.Site.Hazard.ThresholdJoules * Math.Pow(10, grade - 3));
        return _dots.Select(each => Grade(each.EnergyJoules)).Distinct().Order()
            .Select(grade => ($"dot grade{grade}", grade switch
            {
                null => "energy unknown",
                0 => $"under {From(1)}",
                _ => $"from {From(grade.Value)}",
            }))
            .Concat(IsShaded ? [("density shade2", $"density of all (dots are the {DotsOverShading} strongest)")] : []);
    }

    /// <summary>A grade is a decade, and the mine's threshold is where grade 3 begins.</summary>
    private int? Grade(double? joules) => joules is double known
        ? (int)Math.Clamp(Math.Floor(Math.Log10(Math.Max(known, 1e-99) / _mine.Site.Hazard.ThresholdJoules)) + 3, 0, 4)
        : null;
}
