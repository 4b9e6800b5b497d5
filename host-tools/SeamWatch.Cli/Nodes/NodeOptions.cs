using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using SeamWatch.Protocol;
using SeamWatch.Surface.Bus;
using SeamWatch.Surface.Field;

namespace SeamWatch.Cli.Nodes;

/// <summary>What the node commands have in common.</summary>
internal static class NodeOptions
{
    public static Argument<int> Id() =>
        new("ID") { Description = "The node's id.", CustomParser = result => ParseIds(result)[0] };

    public static Argument<int[]> Ids() => new("ID")
    {
        Description = "The nodes' ids; by default, every node.",
        CustomParser = ParseIds,
        Arity = ArgumentArity.ZeroOrMore,
    };

    public static Option<int?> Input() => new("--input", "--channel")
    {
        Description = "One input, from 0 to 3; by default, each in turn.",
        HelpName = "N",
        CustomParser = result => result.Tokens[0].Value is [>= '0' and <= '3' and var digit]
            ? digit - '0'
            : Options.Refuse<int?>(result, "--input", "0, 1, 2 or 3"),
    };

    public static IEnumerable<int> InputsOf(int node, NodeStatus status, int? chosen) => chosen switch
    {
        null => Enumerable.Range(0, status.Channels),
        int input when input < status.Channels => [input],
        _ => throw new InvalidDataException($"Node {node} has no input {chosen}: its last is {status.Channels - 1}."),
    };

    public static T OnBus<T>(BusAddress bus, Func<NodeClient, T> work)
    {
        if (bus.Kind == BusKind.Candump)
        {
            throw new UsageException($"{bus} is a recording, and a node can be asked only on a live bus.");
        }

        using var port = FieldPort.Open(bus);
        return work(new NodeClient(port, bus.BitRate, Random.Shared));
    }

    private static int[] ParseIds(ArgumentResult result) =>
        [.. result.Tokens.Select(token => ParseId(token.Value, result))];

    private static int ParseId(string text, ArgumentResult result)
    {
        if (!int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int id)
            || id is < 1 or > FrameId.HighestNode)
        {
            result.AddError($"A node's id is from 1 to {FrameId.HighestNode}, not '{text}'.");
        }

        return id;
    }
}
