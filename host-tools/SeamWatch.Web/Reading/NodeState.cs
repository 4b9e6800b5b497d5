using SeamWatch.Formats;
using SeamWatch.Protocol;
using SeamWatch.Surface.Collection;

namespace SeamWatch.Web.Reading;

/// <summary>One node's health: what it says of itself, and what its records say of it.</summary>
/// <param name="Heard">Null if the site file lists it and it has never answered.</param>
/// <param name="LateAfter">How old its last sum may be.</param>
internal sealed record NodeState(int Node, List<Station> Stations, NodeHealth? Heard, bool IsSilent, TimeSpan LateAfter)
{
    /// <summary>A node sums over a minute unless it is set otherwise.</summary>
    public static readonly TimeSpan UsuallyLateAfter = TimeSpan.FromMinutes(1) + NodeHealth.SilentAfter;

    private const int FullPercent = 50;

    /// <summary>The collector repeats an alert every ten minutes while its cause lasts.</summary>
    private static readonly TimeSpan AlertLasts = TimeSpan.FromMinutes(11);

    /// <summary>The worst first.</summary>
    public List<Problem> Problems { get; private init; } = [];

    public Level Level => Problems.Count > 0 ? Problems[0].Level : Level.Good;

    public string Name =>
        Stations.Count > 0 ? string.Join(" + ", Stations.Select(station => station.Name)) : $"node {Node}";

    /// <summary>In order of id: every node in the site file, and any other while it is heard.</summary>
    public static List<NodeState> All(Mine mine)
    {
        ILookup<int, Station> stations = mine.Site.Stations.ToLookup(station => station.Node);
        ILookup<int, NodeHealth> boards = mine.Archive.NodeHealths().ToLookup(board => board.Node);
        var verdicts = mine.Archive.LatestVerdicts().ToLookup(each => each.Node, each => (each.Input, each.Verdict));
        ILookup<int, NodeAlert> alerts = mine.Archive.NodeAlerts(mine.Now - AlertLasts).ToLookup(alert => alert.Node);
        Dictionary<int, TimeSpan> lengths = mine.Archive.SumLengths();
        TimeSpan longest = lengths.Values.DefaultIfEmpty().Max() + UsuallyLateAfter;
        ILookup<int, LatestSum> sums = mine.Archive.LatestSums(new[] { mine.End, mine.Now }.Min() - (2 * longest))
            .ToLookup(sum => sum.Node);
        return
        [
            .. from id in stations.Select(each => each.Key).Union(boards.Select(each => each.Key)).Order()
               let heard = boards[id].MaxBy(board => board.LastHeard)

               // A time in the future comes from a clock that has since been set back, and proves nothing.
               let silent = heard is null || (mine.Now - heard.LastHeard).Duration() > NodeHealth.SilentAfter
               where stations.Contains(id) || !silent
               let node = new NodeState(
                   id, [.. stations[id]], heard, silent,
                   lengths.TryGetValue(id, out TimeSpan length) ? length + NodeHealth.SilentAfter : UsuallyLateAfter)
               let problems = node.OfLink(mine, sums[id], alerts[id]).Concat(node.OfSensors(sums[id], verdicts[id]))
                   .Concat(node.OfStatus())
               select node with { Problems = [.. problems.OrderByDescending(problem => problem.Level)] },
        ];
    }

    public string NameOfInput(int input) => (
        from station in Stations
        from channel in station.Channels
        where channel.Input == input
        select $"{station.Name}.{channel.Name}").FirstOrDefault($"input {input}");

    private IEnumerable<Problem> OfLink(Mine mine, IEnumerable<LatestSum> sums, IEnumerable<NodeAlert> alerts)
    {
        DateTime? summed = sums.Max(sum => (DateTime?)sum.End);
        if (Heard is null)
        {
            yield return new Problem(Level.Fault, "never_heard", "Silent: never heard");
        }
        else if (IsSilent)
        {
            yield return new Problem(Level.Fault, "silent", $"Silent for {Units.Duration(mine.Now - Heard.LastHeard)}");
        }
        else if (summed is null ? Heard.Status.UptimeSeconds > LateAfter.TotalSeconds : mine.Now - summed > LateAfter)
        {
            yield return new Problem(Level.Fault, "late", "It answers, but its data is late");
        }

        if (Heard is { Duplicate: true })
        {
            yield return new Problem(Level.Fault, "duplicate", "Two boards answer to this id");
        }

        if (alerts.Any(alert => alert.Kind == AlertKind.Babbling))
        {
            yield return new Problem(Level.Fault, "babbling", "It floods the bus");
        }

        if (alerts.Any(alert => alert.Kind == AlertKind.Shedding))
        {
            yield return new Problem(Level.Warning, "shedding", "It has shed records");
        }

        if (Stations.Count == 0)
        {
            yield return new Problem(Level.Warning, "unlisted", "Not in the site file");
        }
    }

    private IEnumerable<Problem> OfSensors(
        IEnumerable<LatestSum> sums, IEnumerable<(int Input, SensorVerdict Verdict)> verdicts)
    {
        // An input that the site file does not use may well have nothing on it.
        bool IsUsed(int input) => Stations.Exists(station => station.Channels.Any(channel => channel.Input == input));

        foreach (LatestSum sum in sums.Where(
            sum => sum.Stuck && Stations.Exists(station => station.Name == sum.Station)))
        {
            yield return new Problem(Level.Fault, "flat", $"{sum.Station}.{sum.Channel} gives a flat line");
        }

        foreach ((int input, SensorVerdict verdict) in verdicts.Where(
            each => each.Verdict != SensorVerdict.Good && IsUsed(each.Input)))
        {
            yield return new Problem(
                verdict is SensorVerdict.Changed or SensorVerdict.Hum ? Level.Warning : Level.Fault,
                $"sensor_{Cells.Text(verdict)}", $"{NameOfInput(input)} at its last calibration: {Words.Of(verdict)}");
        }
    }

    private IEnumerable<Problem> OfStatus()
    {
        if (Heard?.Status is not { } status)
        {
            return [];
        }

        (bool Holds, string Code, string Text)[] warnings =
        [
            (status.Quality != TimeQuality.Locked, "clock", Words.Of(status.Quality)),
            (status.Overloaded, "overloaded", "It is falling behind its samples"),
            (status.FullPercent >= FullPercent, "filling", $"Its store is {status.FullPercent}% full"),
            (status.RestartPending, "restart_pending", "New settings wait for a restart"),
        ];
        return warnings.Where(warning => warning.Holds)
            .Select(warning => new Problem(Level.Warning, warning.Code, warning.Text));
    }
}
