using System.CommandLine;
using System.Globalization;
using SeamWatch.Cli.Output;
using SeamWatch.Formats;
using SeamWatch.Protocol;
using SeamWatch.Surface.Bus;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Field;

namespace SeamWatch.Cli.Nodes;

/// <summary>`node get` and `node set`.</summary>
internal static class SettingCommands
{
    public static Command Get()
    {
        Argument<int> id = NodeOptions.Id();
        var names = new Argument<string[]>("NAME")
        {
            Description = "The settings; by default, all.",
            Arity = ArgumentArity.ZeroOrMore,
        };
        Option<BusAddress> bus = Options.Bus();
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "get",
            "Show a node's stored settings.\n\nExample: seamwatch node get 7 period_s --bus slcan:/dev/ttyACM0")
        { id, names, bus, format };
        command.SetAction(call =>
        {
            int node = call.GetValue(id);
            SettingInfo[] wanted = call.GetValue(names) is { Length: > 0 } given
                ? [.. given.Select(Find)]
                : SettingTable.All;
            List<object?[]> rows = NodeOptions.OnBus(call.GetRequiredValue(bus), client =>
            {
                client.StatusOf(node);
                return wanted.Select(setting => GetRow(node, setting, client.Get(node, setting.Key))).ToList();
            });
            Listing.Write(call.Output(), call.GetValue(format), ["node", "name", "value", "in_force", "meaning"], rows);
        });
        return command;
    }

    public static Command Set()
    {
        Argument<int> id = NodeOptions.Id();
        var pairs = new Argument<string[]>("NAME=VALUE")
        {
            Description = "The changes. `node get` lists the names.",
            Arity = ArgumentArity.OneOrMore,
        };
        var noRestart = new Option<bool>("--no-restart")
        {
            Description = "Leave settings that need a restart for the next one.",
        };
        var yes = new Option<bool>("--yes") { Description = "Make a change that can put the node out of reach." };
        Option<BusAddress> bus = Options.Bus();
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "set",
            "Change a node's settings, all or none, and restart it if they need that. The node logs each change."
            + "\n\nExample: seamwatch node set 7 trigger_on_percent=400 --bus slcan:/dev/ttyACM0")
        { id, pairs, noRestart, yes, bus, format };
        command.SetAction(call =>
        {
            int node = call.GetValue(id);
            Dictionary<SettingInfo, int> wanted = ParseChanges(call.GetRequiredValue(pairs));
            List<SettingEdit> edits = NodeOptions.OnBus(call.GetRequiredValue(bus), client =>
                !call.GetValue(yes) && client.RiskOf(node, wanted) is { } risk
                    ? throw new UsageException($"{risk} Add --yes to do it all the same.")
                    : client.SetAll(node, wanted, restart: !call.GetValue(noRestart)));
            Listing.Write(
                call.Output(), call.GetValue(format), ["node", "name", "previous", "value", "in_force"],
                edits.Select(edit => (object?[])[node, edit.Setting.Name, edit.Previous, edit.Value, edit.InForce]));
            foreach (string advice in edits.Where(edit => edit.Value != edit.Previous).Select(Advice).OfType<string>())
            {
                call.Warn(advice);
            }
        });
        return command;
    }

    private static string? Advice(SettingEdit edit) => edit.Setting.Key switch
    {
        SettingKey.AmplifierGain => "collect scales the site's gain to match, so leave counts_per_m_per_s as it is.",
        SettingKey.NodeId => $"give its stations \"node\": {edit.Value} in the site file.",
        _ => null,
    };

    private static object?[] GetRow(int node, SettingInfo setting, Reply reply) => reply.Outcome == Outcome.Refused
        ? [node, setting.Name, null, null, reply.Reason()]
        : [node, setting.Name, reply.Value, reply.Outcome == Outcome.Done, setting.Meaning];

    private static SettingInfo Find(string name) =>
        SettingTable.Find(name.ToLowerInvariant()) ?? throw new UsageException(
            $"There is no setting '{name}'. "
            + $"Did you mean {Spelling.Nearest(name, SettingTable.All.Select(setting => setting.Name))}?");

    /// <summary>Takes NAME VALUE as well as NAME=VALUE.</summary>
    private static Dictionary<SettingInfo, int> ParseChanges(string[] words)
    {
        Dictionary<SettingInfo, int> changes = [];
        IEnumerable<string> parts = words.SelectMany(word => word.Split('=', StringSplitOptions.RemoveEmptyEntries));
        foreach (string[] pair in parts.Chunk(2))
        {
            SettingInfo setting = Find(pair[0]);
            if (setting.Flags.HasFlag(SettingFlags.ReadOnly))
            {
                throw new UsageException($"{setting.Name} is kept by the node itself, and cannot be set.");
            }

            string text = pair.ElementAtOrDefault(1) ?? "";
            if (!int.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int value)
                || value < setting.Min || value > setting.Max)
            {
                throw new UsageException(
                    $"{setting.Name} takes a whole number from {setting.Min} to {setting.Max}, not '{text}'.");
            }

            if (!changes.TryAdd(setting, value))
            {
                throw new UsageException($"{setting.Name} is given twice.");
            }
        }

        return changes.Count > 0 ? changes : throw new UsageException("Write each change as NAME=VALUE.");
    }
}
