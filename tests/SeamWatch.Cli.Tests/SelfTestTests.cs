using SeamWatch.SelfTest;

namespace SeamWatch.Cli.Tests;

public class SelfTestTests
{
    [Fact]
    public void Selftest_prints_the_firmwares_line_and_nothing_else()
    {
        Tool call = Tool.Run("selftest");

        Assert.Equal(new Tool(0, new Rehearsal().Run() + Environment.NewLine, ""), call);
        Assert.Matches("^digest [0-9a-f]{8}$", call.Output.TrimEnd());
    }
}
