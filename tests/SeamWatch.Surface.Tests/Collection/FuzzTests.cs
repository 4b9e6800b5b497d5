using SeamWatch.Protocol;
using SeamWatch.Simulation;
using SeamWatch.Surface.Collection;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Tests.Collection;

public sealed class FuzzTests
{
    private static readonly MessageKind[] Kinds = Enum.GetValues<MessageKind>();

    [Fact]
    public void Random_frames_store_nothing_and_release_nothing()
    {
        using var rig = new Rig();
        RigNode node = rig.Add(1);
        node.Ground.Shake(2, 5000);
        rig.Surface.Off = true;
        rig.Run(4);
        int backlog = node.Virtual.Node.Outbox.Backlog;
        var random = new Random(1);
        var frame = new CanFrame();
        for (int count = 0; count < 300_000; count++)
        {
            frame.Id = count % 4 == 0
                ? random.Next(CanFrame.MaxId)
                : FrameId.Of(
                    Priority.ToNode, Kinds[random.Next(Kinds.Length)] + random.Next(4), random.Next(3), random.Next(3));
            frame.Length = Math.Min(8, random.Next(40));
            random.NextBytes(frame.Data);
            rig.Collector.Receive(frame, rig.Now);
            node.Virtual.Receive(frame);
        }

        rig.Collector.Commit();
        Assert.Equal(0, rig.Count("detections") + rig.Count("sums") + rig.Count("nodes") + rig.Count("node_settings"));
        Assert.Equal(backlog, node.Virtual.Node.Outbox.Backlog);
        Assert.InRange(rig.Collector.Counters.BadMessages, 500, 300_000);
    }

    /// <summary>A correct check on nonsense is what a node with a fault in its firmware would send.</summary>
    [Fact]
    public void Nonsense_with_a_sound_check_does_not_stop_the_collector()
    {
        using var rig = new Rig { AllWaveforms = true };
        rig.Site = rig.Site with { Stations = [Rig.StationFor(1, 4)] };
        var random = new Random(2);
        var frame = new CanFrame();
        byte[] command = new byte[4];
        for (int count = 0; count < 4000; count++)
        {
            DateTime now = Rig.Start.AddMilliseconds(100 * count);
            MessageKind kind = Kinds[random.Next(2, Kinds.Length)];
            bool isRecord = NodeRecord.IsRecord(kind);
            byte[] message = Nonsense(random, 8 * (isRecord ? NodeRecord.Frames : random.Next(1, 33)));
            message[0] = (byte)(isRecord ? 1 : message.Length / 8);
            command.CopyTo(message, 1);
            foreach (CanFrame part in Sealed(FrameId.Of(Priority.Fresh, kind, count, 1), message))
            {
                rig.Collector.Receive(part, now);
            }

            rig.Collector.Poll(now);
            while (rig.Collector.TryNextFrame(frame))
            {
                command = FrameId.PartOf(frame.Id) == 1 ? frame.Data[4..] : command;
            }
        }

        Assert.Equal(0, rig.Collector.Counters.FailedCommits);
        Assert.InRange(rig.Count("detections"), 400, 700);
        Assert.Equal(0, rig.Count("sums WHERE end_time <= start_time"));
        Assert.NotEmpty(rig.Archive.NodeHealths());
        Assert.NotEmpty(rig.Archive.SettingChanges(1));
        Assert.NotEmpty(rig.Archive.Calibrations(1));
    }

    [Fact]
    public void Nonsense_with_a_sound_check_does_not_stop_a_node()
    {
        using var rig = new Rig();
        RigNode node = rig.Add(1, channels: 2, flash: new FlashModel(60));
        var random = new Random(3);
        int answers = 0;
        rig.Bus.Carried += (frame, _) =>
            answers += FrameId.KindOf(frame.Id) >= MessageKind.Status && FrameId.PartOf(frame.Id) == 0 ? 1 : 0;
        rig.Run(200, () =>
        {
            byte[] command = Nonsense(random, NodeCommand.Bytes);
            (command[0], command[8]) = ((byte)random.Next(9), (byte)random.Next(random.Next(2) == 0 ? 3 : 64));
            int id = FrameId.Of(Priority.ToNode, MessageKind.Command, random.Next(), FrameId.EveryNode);
            Sealed(id, command).ForEach(node.Virtual.Receive);
        });

        Assert.InRange(answers, 1200, 2100);
        Assert.Null(node.Virtual.Node.Settings.Validate());
    }

    /// <summary>Runs of zeros and of ones find more edges than uniform bytes do.</summary>
    private static byte[] Nonsense(Random random, int length)
    {
        byte[] bytes = new byte[length];
        random.NextBytes(bytes);
        int start = random.Next(length);
        bytes.AsSpan(start, random.Next(length - start)).Fill((byte)-random.Next(2));
        return bytes;
    }

    private static List<CanFrame> Sealed(int firstId, byte[] message)
    {
        MessageKind kind = FrameId.KindOf(firstId);
        MessageCheck.Seal(
            message, message.Length, NodeRecord.IsRecord(kind) ? (int)kind : MessageCheck.SaltOf(firstId));
        return
        [
            .. message.Chunk(8).Select((data, part) =>
            {
                var frame = new CanFrame { Id = firstId + (part * FrameId.NextPart), Length = 8 };
                data.CopyTo(frame.Data, 0);
                return frame;
            }),
        ];
    }
}
