using System.Text;
using SeamWatch.Node.Settings;
using SeamWatch.Node.Signal;
using SeamWatch.Protocol;
using SeamWatch.Simulation;

namespace SeamWatch.Node.Tests.Settings;

public class SettingsTests
{
    private readonly FlashModel _flash = new(3, 512);

    [Fact]
    public void The_defaults_are_valid_and_each_key_has_one_row()
    {
        Assert.Null(new NodeSettings().Validate());
        Assert.All(Enum.GetValues<SettingKey>(), key => Assert.Single(SettingTable.All, info => info.Key == key));
        Assert.All(
            SettingTable.All, info => Assert.Same(SettingTable.Find((int)info.Key), SettingTable.Find(info.Name)));
    }

    [Theory]
    [InlineData("node_id", 0)]
    [InlineData("channels", 4)]
    [InlineData("sample_rate_millihz", 500_001)]
    [InlineData("can_bit_rate", 33_333)]
    [InlineData("period_s", 70)]
    [InlineData("not_before_date", 20260229)]
    [InlineData("amplifier_gain", 3)]
    [InlineData("trigger_off_percent", 9000)]
    [InlineData("sample_rate_millihz", 5_000_000)]
    public void A_bad_value_is_refused(string name, int value)
    {
        var settings =
            new NodeSettings
            {
                IlPerSecond = NodeBudget.Esp32IlPerSecond,
                MaxChannels = 3,
                SampleRatesHz = [500, 5000],
            };
        Assert.Null(settings.Validate());

        settings[SettingTable.Find(name).Key] = value;

        Assert.NotNull(settings.Validate());
    }

    [Fact]
    public void A_detector_setting_overrides_the_rates_default_alone()
    {
        DetectorSettings detector = new NodeSettings { [SettingKey.TriggerOnPercent] = 900 }.ToDetectorSettings();

        Assert.Equal((900, DetectorSettings.ForRate(500).LtaSamples), (detector.OnRatioPercent, detector.LtaSamples));
    }

    [Fact]
    public void Blank_flash_loads_nothing() => Assert.False(new SettingsStore(_flash).Load(new NodeSettings()));

    [Fact]
    public void Saves_alternate_between_the_slots_and_a_repeat_writes_nothing()
    {
        var store = new SettingsStore(_flash);
        Assert.All([1, 2, 3, 3, 4], version => Assert.True(store.Save(Version(version))));

        Assert.Equal([2, 2, 0], _flash.EraseCounts);
        Assert.Equal(Values(Version(4)), Load(_flash));
    }

    [Fact]
    public void Invalid_settings_are_not_saved()
    {
        Assert.False(new SettingsStore(_flash).Save(new NodeSettings { [SettingKey.Channels] = 9 }));
        Assert.Equal(0, _flash.BytesWritten);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_power_cut_at_any_byte_leaves_the_old_settings_or_the_new(int earlierSaves)
    {
        for (int version = 1; version <= earlierSaves; version++)
        {
            new SettingsStore(_flash).Save(Version(version));
        }

        FlashModel whole = _flash.Clone();
        new SettingsStore(whole).Save(Version(10));
        for (long cut = 0; cut < whole.BytesWritten; cut++)
        {
            FlashModel flash = _flash.Clone();
            CutSave(flash, Version(10), cut);
            int[] survivor = Load(flash);
            Assert.Contains(survivor, new[] { Load(_flash), Values(Version(10)) });

            // A second cut, in the save that follows the first.
            CutSave(flash, Version(11), cut * 7 % whole.BytesWritten);
            Assert.Contains(Load(flash), new[] { survivor, Values(Version(11)) });
            Assert.True(new SettingsStore(flash).Save(Version(12)));
            Assert.Equal(Values(Version(12)), Load(flash));
        }
    }

    [Fact]
    public void A_slot_that_rots_gives_way_to_the_other()
    {
        new SettingsStore(_flash).Save(Version(1));
        new SettingsStore(_flash).Save(Version(2));

        _flash.Program(512 + 7, [0], 0, 1);

        Assert.Equal(Values(Version(1)), Load(_flash));
    }

    [Fact]
    public void A_worn_slot_fails_the_save_and_spares_the_other()
    {
        new SettingsStore(_flash).Save(Version(1));

        Assert.False(new SettingsStore(new WornFlash(_flash)).Save(Version(2)));
        Assert.Equal(Values(Version(1)), Load(_flash));
    }

    [Fact]
    public void A_record_from_other_firmware_keeps_the_keys_that_both_know()
    {
        // Version 1, two pairs, generation 5, node_id 42, unknown key 200, then zlib's CRC-32 of all that.
        byte[] record = Convert.FromHexString("010205000000012A000000C80700000098FD59D2");
        _flash.Program(0, record, 0, record.Length);

        Assert.Equal(Values(new NodeSettings { [SettingKey.NodeId] = 42 }), Load(_flash));
    }

    [Fact]
    public void The_CRC_has_the_standard_check_value() =>
        Assert.Equal(unchecked((int)0xCBF43926), Crc32.Of(Encoding.ASCII.GetBytes("123456789"), 0, 9));

    private static void CutSave(FlashModel flash, NodeSettings settings, long afterBytes)
    {
        flash.CutPowerAfter(afterBytes);
        Assert.Throws<PowerCutException>(() => new SettingsStore(flash).Save(settings));
        flash.RestorePower();
    }

    private static NodeSettings Version(int version) => new()
    {
        [SettingKey.NodeId] = 100 + version,
        [SettingKey.FilterDelayMicroseconds] = -version,
        [SettingKey.LastSensitivity + 3] = 28_000 + version,
    };

    private static int[] Load(FlashModel flash)
    {
        var settings = new NodeSettings();
        new SettingsStore(flash).Load(settings);
        return Values(settings);
    }

    private static int[] Values(NodeSettings settings) => [.. SettingTable.All.Select(info => settings[info.Key])];

    /// <summary>Keeps only half of whatever it is given.</summary>
    private sealed class WornFlash(IFlash flash) : IFlash
    {
        public int SectorBytes => flash.SectorBytes;

        public int SectorCount => flash.SectorCount;

        public void Read(int address, byte[] into, int offset, int count) => flash.Read(address, into, offset, count);

        public void Program(int address, byte[] from, int offset, int count) =>
            flash.Program(address, from, offset, count / 2);

        public void Erase(int sector) => flash.Erase(sector);
    }
}
