using SeamWatch.Protocol;
using SeamWatch.Simulation;
using SeamWatch.Surface.Bus;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Field;
using SeamWatch.Surface.Tests.Collection;

namespace SeamWatch.Surface.Tests.Field;

/// <summary>Field commands beside a running collector, on a line that loses, repeats and corrupts frames.</summary>
public sealed class NodeClientTests : IDisposable
{
    private readonly Rig _rig = new() { Step = TimeSpan.FromMilliseconds(50) };
    private readonly RigPort _port;
    private readonly NodeClient _client;

    public NodeClientTests()
    {
        _rig.Bus.Faults = new BusFaults(Drop: 0.15, Repeat: 0.1, Reorder: 0.1, Corrupt: 0.02);
        _port = new RigPort(_rig);
        _client = new NodeClient(_port, 50_000, new Random(1));
    }

    public void Dispose()
    {
        _port.Dispose();
        _rig.Dispose();
    }

    [Fact]
    public void A_roll_call_finds_every_node_and_the_twins()
    {
        Array.ForEach([1, 9, 9, 250], id => _rig.Add(id));

        Assert.Equal(
            [(1, false), (9, true), (9, true), (250, false)],
            _client.RollCall().Select(node => (node.Node, node.Duplicate)));
        Assert.Contains("Two nodes", Assert.Throws<IOException>(() => Set(9, ("period_s", 10))).Message);
        Assert.Contains("does not answer", Assert.Throws<IOException>(() => _client.Get(5, SettingKey.NodeId)).Message);
    }

    [Fact]
    public void Changes_are_logged_once_with_their_time_however_often_they_are_sent()
    {
        RigNode node = _rig.Add(1);
        _rig.Run(5);
        DateTime before = _rig.Now;
        Set(1, ("cable_delay_ns", 5000));
        Set(1, ("cable_delay_ns", 5000));
        DateTime between = _rig.Now;
        Set(1, ("trigger_off_percent", 2000), ("trigger_on_percent", 3000));
        _rig.Run(40);

        List<SettingChange> changes = _rig.Archive.SettingChanges(1).FindAll(change => change.Previous is not null);
        Assert.Equal(
            [("cable_delay_ns", 5000L), ("trigger_on_percent", 3000L), ("trigger_off_percent", 2000L)],
            changes.Select(change => (change.Name, change.Value)));
        Assert.InRange(changes[0].Time, before, between);
        Assert.InRange(changes[1].Time, between, _rig.Now.AddSeconds(-35));
        Assert.Equal(3000, node.Virtual.Node.Settings[SettingKey.TriggerOnPercent]);
    }

    [Fact]
    public void A_refused_change_takes_the_others_back_and_gives_the_reason()
    {
        _rig.Add(1);

        Assert.Contains(
            "must divide an hour",
            Assert.Throws<InvalidDataException>(() => Set(1, ("hold_samples", 99), ("period_s", 70))).Message);
        Assert.Equal(0, _client.Get(1, SettingKey.HoldSamples).Value);
        Assert.False(_client.StatusOf(1).RestartPending);
    }

    [Theory]
    [InlineData("can_bit_rate", 250_000, true)]
    [InlineData("can_bit_rate", 50_000, false)]
    [InlineData("node_id", 2, true)]
    [InlineData("node_id", 1, false)]
    [InlineData("node_id", 3, false)]
    public void A_change_that_could_strand_the_node_is_known_beforehand(string name, int value, bool risky)
    {
        Array.ForEach([1, 2], id => _rig.Add(id));

        Assert.Equal(risky, _client.RiskOf(1, new() { [SettingTable.Find(name)] = value }) is not null);
    }

    [Fact]
    public void Records_from_before_a_change_of_id_stay_with_the_old_id()
    {
        RigNode node = _rig.Add(1);
        node.Ground.Shake(3, 5000);
        node.Ground.Shake(60, 5000);
        _rig.Surface.Off = true;
        _rig.Run(5);
        Set(1, ("node_id", 2));
        _rig.Run(65 - _rig.Seconds);
        _rig.Surface.Off = false;
        _rig.Drain();

        Assert.Equal([1, 2], _rig.Stored().Select(row => row.Node));
    }

    [Fact]
    public void A_calibration_runs_once_reaches_the_archive_and_is_no_event()
    {
        _rig.Add(1, channels: 2);
        _rig.Run(5);
        CalibrationRun run = _client.Calibrate(1, 1);
        _rig.Run(60);
        _rig.Drain();

        Assert.Equal(SensorVerdict.Good, run.Verdict);
        Assert.Equal(4.5, run.NaturalHz.Value, 0.09);
        Assert.Equal([run], _rig.Archive.Calibrations(1));
        Assert.Empty(_rig.Detected);
        Assert.Equal(2, _rig.Count("sums WHERE end_time - start_time = 600000000 AND live_s BETWEEN 40 AND 57"));
    }

    [Fact]
    public void A_stretch_that_is_still_to_come_is_recorded_and_fetched()
    {
        RigNode node = _rig.Add(1, channels: 2);
        _rig.Run(10);

        Assert.Empty(_client.Download(1, [0], new TimeRange(Rig.Start, Rig.Start.AddSeconds(1))));
        DateTime from = Rig.Start.AddSeconds(Math.Ceiling(_rig.Seconds) + 1).AddMilliseconds(-1);
        SampleRun run = _client.Download(1, [1], new TimeRange(from, from.AddSeconds(6))).Single();

        long first = (long)Math.Ceiling((from - Rig.Start).TotalSeconds * 500);
        Assert.Equal(Enumerable.Range(0, 3000).Select(at => node.Ground.Sample(1, first + at)), run.Counts);
    }

    private void Set(int node, params (string Name, int Value)[] changes) => _client.SetAll(
        node, changes.ToDictionary(change => SettingTable.Find(change.Name), change => change.Value), restart: true);

    /// <summary>An adapter of the engineer's own. Waiting on it is what makes simulated time pass.</summary>
    private sealed class RigPort : FieldPort
    {
        private readonly Rig _rig;
        private readonly Queue<BusFrame> _leaving = new();
        private readonly Queue<BusFrame> _arrived = new();

        public RigPort(Rig rig)
        {
            _rig = rig;
            rig.Bus.Attach(frame => TryTake(_leaving, frame), (frame, _) => _arrived.Enqueue(BusFrame.Of(frame)));
        }

        public override DateTime Now => _rig.Now;

        public override void Send(CanFrame first, CanFrame second)
        {
            _leaving.Enqueue(BusFrame.Of(first));
            _leaving.Enqueue(BusFrame.Of(second));
        }

        public override bool TryReceive(CanFrame frame)
        {
            _rig.Run(_arrived.Count == 0 ? _rig.Step.TotalSeconds : 0);
            return TryTake(_arrived, frame);
        }

        public override void Dispose() => _arrived.Clear();

        private static bool TryTake(Queue<BusFrame> queue, CanFrame frame)
        {
            bool any = queue.TryDequeue(out BusFrame next);
            next.CopyTo(frame);
            return any;
        }
    }
}
