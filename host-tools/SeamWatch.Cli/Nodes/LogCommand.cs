using System.CommandLine;
using SeamWatch.Cli.Output;
using SeamWatch.Protocol;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli.Nodes;

internal static class LogCommand
{
    public static Command Create()
    {
        Argument<int[]> ids = NodeOptions.Ids();
        Option<string> database = Options.Database();
        var calibrations = new Option<bool>("--calibrations") { Description = "List the calibrations instead." };
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "log",
            "List the changes of nodes' settings and gains, and the trouble that collect has noticed."
            + "\n\nExample: seamwatch node log 7 --db archive.db") { ids, database, calibrations, format };
        command.SetAction(call =>
        {
            using var archive = Archive.Open(call.GetRequiredValue(database));
            int[] nodes = call.GetValue(ids) is { Length: > 0 } given
                ? [.. given.Distinct()]
                : [.. Enumerable.Range(BusWatch.NoNode, FrameId.HighestNode + 1)];
            if (call.GetValue(calibrations))
            {
                Listing.Write(
                    call.Output(), call.GetValue(format), CalibrateCommand.Columns,
                    nodes.SelectMany(archive.Calibrations).Select(CalibrateCommand.Row));
                return;
            }

            IEnumerable<object?[]> alerts = archive.NodeAlerts(DateTime.MinValue)
                .Where(alert => nodes.Contains(alert.Node))
                .Select(alert => (object?[])[alert.Time, alert.Node, alert.Kind, null, null, alert.Text]);
            Listing.Write(
                call.Output(), call.GetValue(format), ["time", "node", "name", "previous", "value", "note"],
                nodes.SelectMany(node => Gains(archive, node).Concat(Settings(archive, node))).Concat(alerts)
                    .OrderBy(row => (DateTime)row[0]!));
        });
        return command;
    }

    private static IEnumerable<object?[]> Settings(Archive archive, int node) =>
        archive.SettingChanges(node).Select(change => (object?[])
        [
            change.Time, node, change.Name, change.Previous, change.Value,
            change.Quality == TimeQuality.Unsynchronised ? "the node had no time" : "",
        ]);

    private static IEnumerable<object?[]> Gains(Archive archive, int node)
    {
        for (int input = 0; input < NodeStatus.Inputs; input++)
        {
            GainEntry? previous = null;
            foreach (GainEntry gain in archive.Gains(node, input))
            {
                yield return
                [
                    previous is null ? gain.LoggedAt : gain.From, node, $"counts_per_m_per_s_{input}",
                    previous?.CountsPerMetrePerSecond, gain.CountsPerMetrePerSecond,
                    gain.AmplifierGain is int amplifier ? $"at amplifier_gain {amplifier}" : "",
                ];
                previous = gain;
            }
        }
    }
}
