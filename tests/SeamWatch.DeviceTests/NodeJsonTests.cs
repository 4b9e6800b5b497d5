using System.Text;
using nanoFramework.TestFramework;
using SeamWatch.Board;
using SeamWatch.Drivers;
using SeamWatch.Drivers.Setup;
using SeamWatch.Node.Settings;
using SeamWatch.Protocol;

namespace SeamWatch.DeviceTests;

/// <summary>The JSON library has misread long numbers, and on a host only a stand-in for it runs.</summary>
[TestClass]
public class NodeJsonTests
{
    [TestMethod]
    public static void Dates_and_negative_numbers_are_read_as_written()
    {
        NodeSettings settings = Apply("{\n  \"comment\": \"Gate road, 2026\",\n  \"node_id\": 7,\n"
            + "  \"not_before_date\": 20261221,\n  \"filter_delay_us\": -1000000\n}\n");

        Assert.AreEqual(7, settings[SettingKey.NodeId]);
        Assert.AreEqual(20261221, settings[SettingKey.NotBeforeDate]);
        Assert.AreEqual(-1_000_000, settings[SettingKey.FilterDelayMicroseconds]);
    }

    [TestMethod]
    public static void Misspelt_fractional_and_broken_members_are_refused()
    {
        Assert.ThrowsException(typeof(BoardException), () => Apply("{\"node_id\": 7, \"chanels\": 2}"));
        Assert.ThrowsException(typeof(BoardException), () => Apply("{\"node_id\": 7.5}"));
        Assert.ThrowsException(typeof(BoardException), () => Apply("{\"node_id\": "));
    }

    private static NodeSettings Apply(string json)
    {
        NodeSettings settings = BoardSettings.Esp32();
        NodeJson.Parse(Encoding.UTF8.GetBytes(json)).ApplyTo(settings);
        return settings;
    }
}
