using System.CommandLine;
using System.Text.Json;
using SeamWatch.Cli.Output;
using SeamWatch.Protocol;
using SeamWatch.Surface.Bus;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Field;

namespace SeamWatch.Cli.Nodes;

/// <summary>`node list` and `node status`.</summary>
internal static class StatusCommands
{
    private static readonly string[] ListColumns =
        ["node", "serial", "firmware", "channels", "sample_rate_hz", "time_quality", "backlog", "flag"];

    private static readonly string[] StatusColumns =
    [
        .. ListColumns, "time", "clock_error_s", "uptime_s", "flash_full_percent",
        .. Enumerable.Range(0, NodeStatus.Inputs).Select(input => $"noise_counts_{input}"),
        .. Enum.GetNames<NodeCounter>().Select(JsonNamingPolicy.SnakeCaseLower.ConvertName),
    ];

    public static Command List()
    {
        Option<BusAddress> bus = Options.Bus();
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "list",
            "List the nodes that answer on a bus."
            + "\n\nExample: seamwatch node list --bus slcan:/dev/ttyACM0") { bus, format };
        command.SetAction(call => Listing.Write(
            call.Output(), call.GetValue(format), ListColumns,
            Hear(call, call.GetRequiredValue(bus), []).Select(ListRow)));
        return command;
    }

    public static Command Status()
    {
        Argument<int[]> ids = NodeOptions.Ids();
        Option<BusAddress> bus = Options.Bus();
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "status",
            "Show nodes' clock, noise, backlog, counters and firmware."
            + "\n\nExample: seamwatch node status 7 --bus slcan:/dev/ttyACM0") { ids, bus, format };
        command.SetAction(call =>
        {
            List<object?[]> rows =
                [.. Hear(call, call.GetRequiredValue(bus), call.GetValue(ids) ?? []).Select(StatusRow)];
            if (call.GetValue(format) != OutputFormat.Table)
            {
                Listing.Write(call.Output(), call.GetValue(format), StatusColumns, rows);
                return;
            }

            // No terminal is wide enough for a row, so the table is turned on its side.
            foreach (object?[][] page in rows.Chunk(3))
            {
                Listing.Write(
                    call.Output(), OutputFormat.Table, ["node", .. page.Select(row => $"{row[0]}")],
                    StatusColumns.Index().Skip(1).Select(
                        column => (object?[])[column.Item, .. page.Select(row => row[column.Index])]));
                call.Output().WriteLine();
            }
        });
        return command;
    }

    private static List<HeardNode> Hear(ParseResult call, BusAddress bus, int[] ids)
    {
        List<HeardNode> heard = NodeOptions.OnBus(
            bus, client => ids.Length == 0 ? client.RollCall() : [.. ids.Distinct().SelectMany(client.RollCall)]);
        foreach (int id in heard.Where(node => node.Duplicate).Select(node => node.Node).Distinct())
        {
            call.Warn($"two nodes answer to id {id}. Unplug one, and give the other a new node_id.");
        }

        if (heard.Count == 0 && ids.Length <= 1)
        {
            throw new IOException(
                $"{bus}: {(ids.Length == 0 ? "no node answers" : $"node {ids[0]} does not answer")}."
                + " Check the power, the bit rate and the termination.");
        }

        int[] silent = [.. ids.Except(heard.Select(node => node.Node))];
        return silent.Length == 0
            ? heard
            : throw new IOException($"{bus}: no answer from node {string.Join(", ", silent)}.");
    }

    private static object?[] ListRow(HeardNode node)
    {
        NodeStatus status = node.Status;
        (bool Holds, string Name)[] flags =
        [
            (node.Duplicate, "duplicate_id"), (status.Overloaded, "overloaded"), (status.Calibrating, "calibrating"),
            (status.RestartPending, "restart_pending"),
        ];
        return
        [
            node.Node, $"{status.Serial:x8}", status.FirmwareText(), status.Channels, status.SampleRateMilliHz / 1000.0,
            status.Quality, status.Backlog, string.Join('+', flags.Where(flag => flag.Holds).Select(flag => flag.Name)),
        ];
    }

    private static object?[] StatusRow(HeardNode node) =>
    [
        .. ListRow(node),
        new DateTime(node.Status.Ticks, DateTimeKind.Utc),
        node.Status.Quality == TimeQuality.Unsynchronised ? null : node.Status.ClockErrorMicroseconds / 1e6,
        node.Status.UptimeSeconds,
        node.Status.FullPercent,
        .. node.Status.NoiseCounts.Select((noise, input) => input < node.Status.Channels ? (object)noise : null),
        .. node.Status.Counters.Select(count => (object)(long)(uint)count),
    ];
}
