using System.Text.Json;
using SeamWatch.Protocol;
using SeamWatch.Surface.Collection;
using SeamWatch.Web.Hosting;
using SeamWatch.Web.Plots;

namespace SeamWatch.Web.Views;

/// <summary>One node: its health, its noise, and its sensors' calibrations and response.</summary>
internal static class NodeView
{
    public static Page Of(Visit visit)
    {
        Mine mine = visit.Mine;
        NodeState node = visit.Health.Require(visit.Query.Id);
        List<CalibrationRun> runs = mine.Archive.Calibrations(node.Node);
        var plots = new NodePlots(mine, node, runs);
        return new Page(node.Name, $"""
            {Parts.Card(
                "node", $"{node.Name} (node {node.Node})",
                $"<p>{NodesView.State(node)}</p>{Facts(mine, node)}", "third")}
            {Parts.Card("noise", "Noise in the last 24 hours of data", plots.Noise(), "two-thirds")}
            {Parts.Card("response", "Response, with the band that is flat within 3 dB", plots.Response())}
            {Parts.Card("calibrations", "Calibration history", $"{plots.History()}{Calibrations(visit, node, runs)}")}
            {Parts.Card("channels", "Channels", Channels(mine, node), "half")}
            {Parts.Card(
                "alerts", "Trouble in the last 7 days of data", Tables.Alerts(
                    mine, NodesView.Alerts(mine).Where(alert => alert.Node == node.Node)), "half")}
            {Parts.Card("counters", "Counters", Counters(node.Heard?.Status), "half")}
            {Parts.Card("settings", "Latest changes of settings", Settings(mine, node), "half")}
            """);
    }

    private static Html Facts(Mine mine, NodeState node) =>
        node.Heard is not { Status: var status } heard ? Html.Empty : Parts.Facts(
        ("Last heard", $"{mine.Clock.Second(heard.LastHeard)}, {Units.Duration(mine.Now - heard.LastHeard)} ago"),
        ("Clock", Words.Of(status.Quality)),
        ("Clock error", status.Quality == TimeQuality.Unsynchronised
            ? null
            : $"within {Units.Count(status.ClockErrorMicroseconds)} µs"),
        ("Sampling",
            $"{Units.Count(status.Channels, "channel")} at {Units.Fixed(status.SampleRateMilliHz / 1000.0, 1, "Hz")}"),
        ("Records waiting", $"{Units.Count(status.Backlog)}, in {status.FullPercent}% of its store"),
        ("Running for", Units.Duration(TimeSpan.FromSeconds(status.UptimeSeconds))),
        ("Bus", heard.Bus),
        ("Firmware", status.FirmwareText()),
        ("Board", $"{status.Serial:x8}"));

    private static Html Calibrations(Visit visit, NodeState node, List<CalibrationRun> runs)
    {
        (Range rows, Html links) = Controls.Paging(visit.Query, runs.Count);
        Html table = Parts.Table(
            Enumerable.Reverse(runs).Take(rows),
            $"This node has not been calibrated. Run: seamwatch node calibrate {node.Node} --bus BUS",
            new("Time", run => visit.Mine.Clock.Minute(run.Time)),
            new("Channel", run => node.NameOfInput(run.Input)),
            new("Verdict", run => run.Verdict == SensorVerdict.Good
                ? "good"
                : Html.Of($"""<b class="badge warning">{Words.Of(run.Verdict)}</b>""")),
            new("Natural frequency", run => Units.Fixed(run.NaturalHz, 2, "Hz"), IsNumber: true),
            new("Damping", run => Units.Fixed(run.Damping, 3), IsNumber: true),
            new("Sensitivity", run => Units.Fixed(run.SensitivityVoltsPerMetrePerSecond, 1, "V/(m/s)"), IsNumber: true),
            new("Resistance", run => Units.Fixed(run.ResistanceOhms, 0, "Ω"), IsNumber: true),
            new("Noise (counts)", run => Units.Count(run.NoiseCounts), IsNumber: true));
        return $"{table}{links}";
    }

    private static Html Channels(Mine mine, NodeState node) => Parts.Table(
        node.Stations.SelectMany(
            station => station.Channels, (station, channel) => (Station: station, Channel: channel)),
        "The site file does not list this node.",
        new("Channel", each => node.NameOfInput(each.Channel.Input)),
        new("Input", each => each.Channel.Input, IsNumber: true),
        new("x, y, z (m)", each => Units.Place(each.Station.PositionAt(mine.End)), IsNumber: true),
        new("Azimuth, dip",
            each => $"{Units.Fixed(each.Channel.AzimuthDegrees, 0)}°, {Units.Fixed(each.Channel.DipDegrees, 0)}°",
            IsNumber: true),
        new("Gain in the site file", each => Units.Rounded(each.Channel.GainAt(mine.End), "counts/(m/s)"),
            IsNumber: true));

    private static Html Counters(NodeStatus? status) => Parts.Table(
        Enum.GetValues<NodeCounter>().Where(counter => status is not null && status.Counters[(int)counter] != 0),
        status is null ? "The node has sent no status." : "Nothing has been dropped, resent or rejected.",
        new("Counted by the node", counter => JsonNamingPolicy.SnakeCaseLower.ConvertName(counter.ToString())
            .Replace('_', ' ')),
        new("Count", counter => Units.Count((uint)status!.Counters[(int)counter]), IsNumber: true));

    private static Html Settings(Mine mine, NodeState node) => Parts.Table(
        mine.Archive.SettingChanges(node.Node).Where(change => change.Previous is not null).TakeLast(12).Reverse(),
        "No setting has changed.",
        new("Time",
            change => change.Quality == TimeQuality.Unsynchronised ? "unknown" : mine.Clock.Minute(change.Time)),
        new("Setting", change => change.Name),
        new("From", change => change.Previous, IsNumber: true),
        new("To", change => change.Value, IsNumber: true));
}
