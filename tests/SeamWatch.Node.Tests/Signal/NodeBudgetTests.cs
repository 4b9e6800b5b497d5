using SeamWatch.Node.Signal;

namespace SeamWatch.Node.Tests.Signal;

public class NodeBudgetTests
{
    [Theory]
    [InlineData(3, 500, true)]
    [InlineData(1, 5000, true)]
    [InlineData(3, 5000, false)]
    [InlineData(5, 100, false)]
    [InlineData(1, 49, false)]
    public void An_ESP32_holds_a_tremor_station_or_one_AE_channel_but_not_three(int channels, int rateHz, bool holds) =>
        Assert.Equal(holds, NodeBudget.Holds(NodeBudget.Esp32IlPerSecond, channels, rateHz));

    [Fact]
    public void The_published_table_is_the_one_that_a_node_enforces()
    {
        string page = File.ReadAllText(Repository.PathOf("docs/node-budget.md"));

        Assert.All(Enumerable.Range(1, SampleLayout.MaxChannels), channels => Assert.Contains(
            $"| {channels} | {NodeBudget.HighestRateHz(NodeBudget.Esp32IlPerSecond, channels)} Hz "
            + $"| {NodeBudget.HighestRateHz(NodeBudget.Stm32IlPerSecond, channels)} Hz |",
            page));
    }
}
