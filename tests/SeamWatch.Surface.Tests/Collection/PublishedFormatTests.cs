using System.Text.Json;
using System.Text.RegularExpressions;
using SeamWatch.Protocol;
using SeamWatch.Simulation;
using SeamWatch.Surface.Bus;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Tests.Collection;

/// <summary>The protocol page and the DBC file are held against the code.</summary>
public sealed partial class PublishedFormatTests
{
    private const string Decoder = """
        import json, sys, canmatrix, canmatrix.formats
        dbc = canmatrix.formats.loadp_flat(sys.argv[1])
        seen = {}
        for line in open(sys.argv[2]):
            id, data = line.strip().split("#")
            frame = dbc.frame_by_pgn(canmatrix.ArbitrationId(int(id, 16), extended=True).pgn)
            for name, signal in (frame.decode(bytes.fromhex(data)) if frame else {}).items():
                seen.setdefault(frame.name.split("_")[0] + "." + name, float(signal.phys_value))
        print(json.dumps(seen))
        """;

    /// <summary>The example was packed from the page's tables in Python, with zlib's CRC.</summary>
    [Fact]
    public void The_protocol_pages_example_is_stored_and_acknowledged_as_it_says()
    {
        BusFrame[] frames =
        [
            .. LoggedFrame().Matches(File.ReadAllText(Repository.PathOf("docs/protocol.md")))
                .Select(match => BusFrame.FromHex(match.Groups[1].Value, match.Groups[2].Value).Value),
        ];
        using var rig = new Rig();
        var frame = new CanFrame();
        foreach (BusFrame part in frames[..4])
        {
            part.CopyTo(frame);
            rig.Collector.Receive(frame, rig.Now);
        }

        Assert.False(rig.Collector.TryNextFrame(frame));
        rig.Collector.Poll(rig.Now);
        Assert.True(rig.Collector.TryNextFrame(frame));
        Assert.Equal(frames[4], BusFrame.Of(frame));
        Assert.Equal(
            (Rig.Start.AddTicks(1_234_567), "7 11259375 42 1 locked 0.0004 0.256 12.5 -1 85.0 5000.0 655360.0"),
            rig.Archive.Query(
                """
                SELECT time, concat_ws(' ', node, stream, sequence, input, time_quality, time_error_s, duration_s, snr,
                    polarity, frequency_hz, peak_counts, energy_counts2_s) FROM detections
                """,
                row => (row.Time(0), row.Text(1))).Single());
    }

    [FactNeeds(Needs.CanMatrix)]
    public void Canmatrix_reads_from_the_bus_what_the_archive_holds()
    {
        using var folder = new ScratchFolder();
        using var rig = new Rig();
        RigNode node = rig.Add(9);
        node.Ground.Shake(3, 70_000);
        List<string> log = [];
        rig.Bus.Carried += (frame, _) => log.Add($"{frame.Id:X8}#{BusFrame.Of(frame).HexData}");
        rig.Run(10);
        node.Virtual.Receive(Calibrate(0));
        node.Virtual.Receive(Calibrate(1));
        rig.Run(25);
        rig.Drain();
        var seen = JsonSerializer.Deserialize<Dictionary<string, double>>(Peer.Run(
            Needs.Python, "-c", Decoder, Repository.PathOf("hardware/seamwatch.dbc"),
            folder.Write("log", string.Join('\n', log))));

        double Scaled(string name) => Math.ScaleB(seen[name + "_mantissa"], (int)seen[name + "_exponent"]);
        void Holds(string column, string table, double decoded) => Assert.Equal(
            1, decoded / rig.Archive.Query($"SELECT {column} FROM {table}", row => row.Real(0)).First(), 1e-12);
        const double SecondsTo1970 = 2_208_988_800;
        Holds("time / 1e7", "detections", seen["Detection.time"] - SecondsTo1970);
        Holds("sequence", "detections", seen["Detection.sequence"]);
        Holds("snr", "detections", Scaled("Detection.snr"));
        Holds("peak_counts", "detections", Scaled("Detection.peak"));
        Holds("energy_counts2_s", "detections", Scaled("Detection.energy"));
        Holds("start_time / 1e7", "sums", seen["Sum.start"] - SecondsTo1970);
        Holds("noise_counts", "sums", Scaled("Sum.noise"));
        Holds("energy_counts2_s", "sums", Math.ScaleB(
            seen["Sum.energy_mantissa_low"] + seen["Sum.energy_mantissa_high"], (int)seen["Sum.energy_exponent"]));
        Holds("value", "node_settings", seen["Setting.value"]);
        Holds("natural_hz", "calibrations", Scaled("Calibration.natural"));
        Holds("resistance_ohm", "calibrations", Scaled("Calibration.resistance"));
        Holds("serial", "nodes", seen["Status.serial"]);
        Holds("sample_rate_hz", "waveforms", seen["Status.sample_rate"]);
        Holds("start_time / 1e7", "waveforms", seen["Segment.time"] - SecondsTo1970);
        Assert.Equal(rig.Archive.WaveformsAt("S9", Rig.Start.AddSeconds(3))[0].Counts[0], seen["Segment.first_sample"]);
        Assert.Equal(
            ((double)Operation.Waveform, (double)Outcome.Pending), (seen["Command.operation"], seen["Reply.outcome"]));
        Assert.Equal(
            Enum.GetNames<NodeCounter>().Select(name => "Status." + JsonNamingPolicy.SnakeCaseLower.ConvertName(name)),
            seen.Keys.SkipWhile(name => name != "Status.shed_pulses").Take(NodeStatus.CounterCount));
    }

    [Fact]
    public void A_recording_of_a_bus_gives_the_same_detections_and_waveforms()
    {
        using Rig live = new(), replayed = new();
        Array.ForEach([1, 2], id => live.Add(id, channels: 2).Ground.Shake(3, 70_000));
        live.Nodes[0].Ground.Shake(9, 5000);
        var listener = new Collector(replayed.Archive, live.Site, new CollectorOptions { ListenOnly = true });
        live.Bus.Faults = new BusFaults(Drop: 0.05);
        live.Bus.Carried += listener.Receive;
        live.Run(15);
        live.Drain();
        listener.Finish();

        static IEnumerable<string> Waveforms(Rig rig) => rig.Archive.Query(
            "SELECT concat_ws(' ', station, channel, start_time, hex(samples)) FROM waveforms ORDER BY 1",
            row => row.Text(0));
        Assert.Equal(live.Stored(), replayed.Stored());
        Assert.Equal(6, live.Count("waveforms"));
        Assert.Equal(Waveforms(live), Waveforms(replayed));
    }

    private static CanFrame Calibrate(int part)
    {
        var frame = new CanFrame();
        new Request(9, 0, new NodeCommand { Operation = Operation.Calibrate, Value = 1 }, 50_000).Frames[part].CopyTo(
            frame);
        return frame;
    }

    [GeneratedRegex("([0-9A-F]{8})#([0-9A-F]{16})")]
    private static partial Regex LoggedFrame();
}
