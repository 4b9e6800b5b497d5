using System.CommandLine;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using SeamWatch.Cli.Output;
using SeamWatch.Drivers;
using SeamWatch.Drivers.Setup;
using SeamWatch.Formats;

namespace SeamWatch.Cli.Commands;

internal static class NodeFileCommand
{
    private const int LargestFileBytes = 1 << 20;

    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "The installer's settings." };
        var board = new Option<string>("--board") { Description = "The board that is to read them.", Required = true };
        var nodeId = new Option<int?>("--node-id") { Description = "Replaces the file's node_id.", HelpName = "N" };
        var output = new Option<string>("--out") { Description = "A new file to write it to.", HelpName = "FILE" };
        board.AcceptOnlyFromAmong("esp32", "stm32");
        var command = new Command(
            "node-file",
            "Check a node.json as its board will, and print it with today's date, ready for the board."
            + "\n\nExample: seamwatch node-file node.json --board esp32 --node-id 7") { file, board, nodeId, output };
        command.SetAction(call =>
        {
            string path = call.GetRequiredValue(file);
            JsonObject members = Read(path);
            if (call.GetValue(nodeId) is int id)
            {
                members["node_id"] = id;
            }

            Stamp(members, DateTime.UtcNow);
            Check(members, call.GetRequiredValue(board), path);
            var indented = new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" };
            string text = members.ToJsonString(indented) + "\n";
            if (call.GetValue(output) is { } destination)
            {
                using var stream = new FileStream(destination, FileMode.CreateNew);
                stream.Write(Encoding.UTF8.GetBytes(text));
            }
            else
            {
                call.Output().Write(text);
            }
        });
        return command;
    }

    private static JsonObject Read(string path)
    {
        var options = new JsonDocumentOptions
        {
            CommentHandling = JsonCommentHandling.Skip,
            AllowTrailingCommas = true,
            AllowDuplicateProperties = false,
        };
        try
        {
            return JsonNode.Parse(TextFile.ReadAll(path, LargestFileBytes), documentOptions: options) as JsonObject
                ?? throw new InvalidDataException($"{path}: the file must be one JSON object.");
        }
        catch (JsonException bad)
        {
            string line = bad.LineNumber is long before ? $", line {before + 1}" : "";
            throw new InvalidDataException($"{path}{line}: {bad.Message.Split(" LineNumber: ")[0]}", bad);
        }
    }

    private static void Stamp(JsonObject members, DateTime now)
    {
        // A GPS date before this one is taken for a week rollover, so it allows for a computer's clock that is ahead.
        DateTime floor = now.AddDays(-30);
        members["not_before_date"] ??= (floor.Year * 10_000) + (floor.Month * 100) + floor.Day;

        // A node applies a file only if it differs from the last one.
        members["comment"] =
            string.Create(CultureInfo.InvariantCulture, $"Written on {now:d MMMM yyyy 'at' HH.mm.ss} UTC");
    }

    private static void Check(JsonObject members, string board, string path)
    {
        try
        {
            var file = new NodeFile([]);
            foreach ((string name, JsonNode? value) in members)
            {
                file.Add(name, value is JsonValue scalar && scalar.TryGetValue(out int number) ? number : null);
            }

            file.ApplyTo(board == "esp32" ? BoardSettings.Esp32() : BoardSettings.Stm32());
        }
        catch (BoardException wrong)
        {
            throw new InvalidDataException(path + wrong.Message[NodeFile.Name.Length..], wrong);
        }
    }
}
