using SeamWatch.Node;
using SeamWatch.Node.Settings;
using SeamWatch.Node.Signal;
using SeamWatch.Node.Timing;
using SeamWatch.Protocol;

namespace SeamWatch.SelfTest;

/// <summary>
/// Runs 40 seconds of a <see cref="GeneratedRecord"/> through a whole node, playing the GPS receiver and the collector,
/// and digests every frame that the node sends. A runtime that gets any sum or shift wrong gives another digest.
/// </summary>
internal sealed class Rehearsal
{
    private const int BlockFrames = 50;
    private const int Blocks = 400;
    private const int BlockMs = 1000 * BlockFrames / GeneratedRecord.RateHz;
    private const int BlocksPerSecond = 1000 / BlockMs;

    // What happens besides the tremors, by block.
    private const int SetAt = 20;
    private const int FetchWaveformAt = 120;
    private const int LoseSamplesAt = 201;
    private const int CalibrateAt = 220;

    public readonly SeismicNode Node;

    /// <summary>How many of the digested frames carried a waveform.</summary>
    public int SegmentFrames;

    private readonly GeneratedRecord _record = new();
    private readonly RamFlash _flash = new();
    private readonly PpsEdgeFinder _edges = new(GeneratedRecord.RateHz, GeneratedRecord.FrameBytes, 9, 10, 11);
    private readonly PpsStampTimer _stamps = new(GeneratedRecord.RateHz * 1000);
    private readonly byte[] _raw = new byte[BlockFrames * GeneratedRecord.FrameBytes];
    private readonly CanFrame _frame = new();
    private readonly byte[] _word = new byte[4];
    private int _digest;

    public Rehearsal()
    {
        var settings = new NodeSettings();
        settings[SettingKey.PeriodSeconds] = 10;
        settings[SettingKey.NotBeforeDate] = 20260101;
        Node = new SeismicNode(
            settings, SampleLayout.BigEndian(GeneratedRecord.FrameBytes, 0, 3, GeneratedRecord.Geophones), _flash, 1);
    }

    /// <summary>Returns the line to print: "digest" and eight hex digits.</summary>
    public string Run()
    {
        for (int block = 0; block < Blocks; block++)
        {
            Sample(block);
            Speak(block);
            Command(block);
            Serve(block * BlockMs);
        }

        Node.Finish();
        Serve(Blocks * BlockMs);
        DigestStoredSettings();

        char[] digits = new char[8];
        for (int i = 0; i < digits.Length; i++)
        {
            digits[i] = "0123456789abcdef"[(_digest >> (28 - (4 * i))) & 15];
        }

        return "digest " + new string(digits);
    }

    private void Sample(int block)
    {
        _record.Fill(_raw, block * BlockFrames, BlockFrames, Node.Calibrator.CoilDriven);
        if (block == LoseSamplesAt)
        {
            _edges.Skip(BlockFrames);
            Node.PushGap(BlockFrames);
            return;
        }

        _edges.Push(_raw, 0, BlockFrames);
        Node.PushSamples(_raw, 0, BlockFrames);
        if (_edges.TryTake(out long pulseQ16))
        {
            Node.PushPps(pulseQ16);
            _stamps.OnPpsStamp(Stamp(pulseQ16));
        }

        // The other way of timing a pulse is digested too, though this node has no use for it.
        _stamps.OnSampleStamp(block * BlockFrames, Stamp((long)(block * BlockFrames) << 16));
        if (_stamps.TryTake(out long stampedQ16))
        {
            Digest((int)stampedQ16);
        }
    }

    /// <summary>Sends an RMC 200 ms after each pulse, from a receiver that is 1,024 weeks behind.</summary>
    private void Speak(int block)
    {
        if (block % BlocksPerSecond != 7)
        {
            return;
        }

        int second = 40 + (block / BlocksPerSecond);
        string time =
            second < 60 ? "2359" + second.ToString() : "0000" + (second < 70 ? "0" : "") + (second - 60).ToString();
        string date = second < 60 ? "170507" : "180507";
        string text = "$GNRMC," + time + ".00,A,5015.0,N,01901.0,E,0.0,," + date + ",,,A*00\n";
        byte[] bytes = new byte[text.Length];
        int checksum = 0;
        for (int i = 0; i < bytes.Length; i++)
        {
            bytes[i] = (byte)text[i];
            checksum ^= i > 0 && i < bytes.Length - 4 ? bytes[i] : 0;
        }

        bytes[bytes.Length - 3] = (byte)"0123456789ABCDEF"[checksum >> 4];
        bytes[bytes.Length - 2] = (byte)"0123456789ABCDEF"[checksum & 15];
        Node.PushNmea(bytes, 0, bytes.Length, block * BlockFrames);
    }

    private void Command(int block)
    {
        if (block == SetAt)
        {
            Send(new NodeCommand
            {
                Operation = Operation.Set,
                Key = (int)SettingKey.FilterDelayMicroseconds,
                Value = -1500,
            });
        }
        else if (block == FetchWaveformAt)
        {
            long ticks = Node.Clock.ToUtcTicks((long)_record.Onsets[0] << 16);
            Send(new NodeCommand { Operation = Operation.Waveform, Key = 1, Ticks = ticks, SpanMs = 1000 });
        }
        else if (block == CalibrateAt)
        {
            Send(new NodeCommand { Operation = Operation.Calibrate, Key = 0, Value = 1 });
        }
    }

    private void Send(NodeCommand command)
    {
        var transfer = new Transfer(NodeCommand.Bytes);
        int firstId = FrameId.Of(Priority.ToNode, MessageKind.Command, (int)command.Operation, Node.Id);
        command.Write(transfer.Fields, firstId);
        transfer.Send(firstId, NodeCommand.Frames);
        while (transfer.Remaining > 0)
        {
            transfer.TakeFrame(_frame);
            Node.Receive(_frame);
        }
    }

    private void Serve(long uptimeMs)
    {
        while (Node.Poll(uptimeMs))
        {
        }

        while (Node.TryNextFrame(_frame))
        {
            SegmentFrames += FrameId.KindOf(_frame.Id) == MessageKind.Segment ? 1 : 0;
            Digest(_frame.Id);
            _digest = Crc32.Of(_frame.Data, 0, _frame.Length, _digest);
            if (NodeRecord.IsRecord(FrameId.KindOf(_frame.Id)) && FrameId.PartOf(_frame.Id) == NodeRecord.Frames - 1)
            {
                Ack.Write(
                    _frame, Node.Id, FrameId.TagOf(_frame.Id), 1, 1, MessageCheck.Of(_frame.Data, CanFrame.MaxLength));
                Node.Receive(_frame);
            }
        }
    }

    private void DigestStoredSettings()
    {
        var stored = new NodeSettings();
        new SettingsStore(_flash).Load(stored);
        foreach (SettingInfo info in SettingTable.All)
        {
            Digest(stored[info.Key]);
        }
    }

    private void Digest(int value)
    {
        MessageCheck.Write(_word, 0, value);
        _digest = Crc32.Of(_word, 0, _word.Length, _digest);
    }

    // An uptime that ticks at 10 kHz, by a crystal 150 ppm faster than the ADC's.
    private static long Stamp(long sampleQ16) => ((sampleQ16 * 20_003) >> 16) / 1000 * 1000;
}
