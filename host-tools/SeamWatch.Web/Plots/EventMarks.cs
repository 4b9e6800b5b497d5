namespace SeamWatch.Web.Plots;

/// <summary>
/// Draws events: the strongest one by one, sized and coloured by energy, and the rest as a shading beneath.
/// </summary>
internal sealed class EventMarks
{
    private const int MostDots = 300;
    private const int DotsOverShading = 100;

    private readonly Mine _mine;
    private readonly bool _linked;
    private readonly List<EventPoint> _dots;

    /// <param name="drawable">Leaves out the events that lack what the plot shows.</param>
    /// <param name="linked">A dot leads to its event's page.</param>
    public EventMarks(Mine mine, List<EventPoint> events, Func<EventPoint, bool> drawable, bool linked)
    {
        (_mine, _linked, All) = (mine, linked, events.All(drawable) ? events : [.. events.Where(drawable)]);
        _dots = Strongest(All, IsShaded ? DotsOverShading : MostDots);
    }

    public List<EventPoint> All { get; }

    private bool IsShaded => All.Count > MostDots;

    /// <summary>The strongest first; of equals, or with no energies, the latest.</summary>
    public static List<EventPoint> Strongest(List<EventPoint> events, int count)
    {
        var kept = new PriorityQueue<EventPoint, (double, DateTime)>();
        double weakest = double.NegativeInfinity;
        for (int index = events.Count - 1; index >= 0; index--)
        {
            EventPoint each = events[index];
            double joules = each.EnergyJoules ?? -1;
            if (joules > weakest)
            {
                kept.Enqueue(each, (joules, each.Time));
                if (kept.Count > count)
                {
                    weakest = kept.Dequeue().EnergyJoules ?? -1;
                }
            }
        }

        return [.. kept.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element)];
    }

    /// <returns>How many of the events lie within the plot's axes.</returns>
    public int Draw(Plot plot, Func<EventPoint, (double X, double Y)> place)
    {
        int shown = IsShaded ? plot.Density(All.Select(place)) : All.Select(place).Count(plot.Holds);
        foreach (EventPoint each in Enumerable.Reverse(_dots))
        {
            (double x, double y) = place(each);
            int? grade = Grade(each.EnergyJoules);
            plot.Dot(
                $"grade{grade}", x, y, (IsShaded ? 2 : 3) + ((grade ?? 0) * (IsShaded ? 0.6 : 1.2)),
                $"Event {each.Id}, {_mine.Clock.Second(each.Time)}, {Units.Joules(each.EnergyJoules)}",
                    _linked ? $"/events/{each.Id}" : null);
        }

        return shown;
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
