using System.Text.Json;
using SeamWatch.Cli.Output;

namespace SeamWatch.Cli.Tests;

public class ListingTests
{
    private static string Print(OutputFormat format, params object[] row)
    {
        using var output = new StringWriter { NewLine = "\n" };
        Listing.Write(output, format, [.. row.Select((_, column) => $"c{column}")], [row]);
        return output.ToString();
    }

    [Fact]
    public void Csv_keeps_full_precision_and_leaves_the_unknown_empty() => Assert.Equal(
        "c0,c1,c2,c3\n-0.30000000000000004,,,2009-01-21T04:00:07.1510001Z\n",
        Print(OutputFormat.Csv, -0.1 - 0.2, double.NaN, null, new DateTime(2009, 1, 21, 4, 0, 7).AddTicks(1_510_001)));

    [Fact]
    public void Csv_text_is_never_a_formula() =>
        Assert.EndsWith("\n'=1+1,\"a;=b\",\"'@\"\"x\"\"\"\n", Print(OutputFormat.Csv, "=1+1", "a;=b", "@\"x\""));

    [Fact]
    public void Json_keeps_numbers_text_and_null_apart()
    {
        JsonElement row = JsonDocument.Parse(Print(OutputFormat.Json, 1e-30, "7", double.NaN)).RootElement[0];
        Assert.Equal(1e-30, row.GetProperty("c0").GetDouble());
        Assert.Equal("7", row.GetProperty("c1").GetString());
        Assert.Equal(JsonValueKind.Null, row.GetProperty("c2").ValueKind);
    }

    [Fact]
    public void A_table_prints_no_terminal_escape() =>
        Assert.Equal("c0\n?[2J\n", Print(OutputFormat.Table, "\u001b[2J"));

    [Theory]
    [InlineData("no-such-command")]
    [InlineData("info a.sac --fromat csv")]
    public void A_wrong_call_exits_with_2(string call) => Assert.Equal(2, Tool.Run(call.Split(' ')).ExitCode);
}
