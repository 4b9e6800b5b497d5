using System.Globalization;
using System.Text.Json.Nodes;

namespace SeamWatch.Cli.Tests;

public sealed class NodeFileCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Theory]
    [InlineData("Esp32")]
    [InlineData("Stm32")]
    public void A_boards_own_file_passes_and_gets_the_id_and_a_recent_date(string board)
    {
        string path = Repository.PathOf($"firmware/SeamWatch.Board.{board}/node.json");

        Tool call = Tool.Run("node-file", path, "--board", board.ToLowerInvariant(), "--node-id", "7");

        JsonNode written = JsonNode.Parse(call.Output);
        var floor =
            DateTime.ParseExact(written["not_before_date"].ToString(), "yyyyMMdd", CultureInfo.InvariantCulture);
        Assert.Equal((7, 50_000), ((int)written["node_id"], (int)written["can_bit_rate"]));
        Assert.InRange((DateTime.UtcNow - floor).TotalDays, 30, 32);
    }

    [Theory]
    [InlineData("esp32", """{"node_id": 1, "chanels": 2}""", ": 'chanels' is not a setting")]
    [InlineData("esp32", """{"node_id": 1, "board_serial": 2}""", ": 'board_serial' is not a setting")]
    [InlineData("esp32", """{"node_id": "1"}""", ": node_id must be a whole number")]
    [InlineData("esp32", """{"node_id": 1.5}""", ": node_id must be a whole number")]
    [InlineData("esp32", """{"node_id": 251}""", ": node_id must be from 1 to 250")]
    [InlineData("esp32", """{"channels": 1}""", ": node_id is missing")]
    [InlineData("esp32", """{"node_id": 1, "channels": 4}""", "channels")]
    [InlineData("esp32", """{"node_id": 1, "sample_rate_millihz": 600000}""", "500")]
    [InlineData("esp32", """{"node_id": 1, "sample_rate_millihz": 5000000}""", ": This board holds 3 channels up to")]
    [InlineData("stm32", """{"node_id": 1, "channels": 3}""", "channels")]
    [InlineData("stm32", """{"node_id": 1, "node_id": 2}""", "node_id")]
    [InlineData("stm32", "{\n\"node_id\" 1}", ", line 2: ")]
    [InlineData("stm32", "[]", ": the file must be one JSON object")]
    public void What_the_board_would_refuse_is_named_and_nothing_is_written(string board, string json, string cause)
    {
        string path = _folder.Write("gate.json", json);

        Tool call = Tool.Run("node-file", path, "--board", board, "--out", _folder.PathOf("node.json"));

        Assert.Equal(1, call.ExitCode);
        Assert.Contains(path, call.Errors);
        Assert.Contains(cause, call.Errors);
        Assert.False(File.Exists(_folder.PathOf("node.json")));
    }

    [Fact]
    public void Comments_are_taken_out_for_the_board_and_no_file_is_overwritten()
    {
        string path = _folder.Write("gate.json", "{ \"node_id\": 3, // the gate road\n }");
        string[] call = ["node-file", path, "--board", "stm32", "--out"];

        Assert.Equal(0, Tool.Run([.. call, _folder.PathOf("node.json")]).ExitCode);
        Assert.Equal(1, Tool.Run([.. call, path]).ExitCode);
        Assert.Equal(3, (int)JsonNode.Parse(File.ReadAllText(_folder.PathOf("node.json")))["node_id"]);
        Assert.Contains("the gate road", File.ReadAllText(path));
    }

    [FactNeeds("/dev/zero")]
    public void A_device_that_never_ends_is_refused() =>
        Assert.Contains("over the limit of 1 MiB", Tool.Run("node-file", "/dev/zero", "--board", "esp32").Errors);

    public void Dispose() => _folder.Dispose();
}
