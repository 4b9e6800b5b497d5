using SeamWatch.Node.Signal;
using SeamWatch.Protocol;

namespace SeamWatch.Node.Link;

/// <summary>Gathers the node's health into a status message.</summary>
internal sealed class StatusReporter(SeismicNode node, int serial)
{
    public const int IntervalMs = 60_000;

    /// <summary>0.1.0, as Directory.Build.props has it.</summary>
    public const int FirmwareVersion = 0x000100;

    public readonly Transfer Transfer = new(NodeStatus.Bytes);

    /// <summary>Nodes that are switched on together do not all speak at once.</summary>
    public long DueMs = 2000 + (20 * node.Id);

    private const int GoldenStepMs = 37_082;
    private const int Scramble = unchecked((int)0x9E3779B1);

    private int _sent;
    private int _overloadsSeen;
    private long _overloadedUntilMs;

    public void Send(long uptimeMs, bool restartPending)
    {
        NodeStatus status = node.Status;
        SignalChain chain = node.Chain;
        long nowQ16 = chain.SampleCount << 16;
        status.Firmware = FirmwareVersion;
        status.Serial = serial;
        status.Ticks = node.Clock.ToUtcTicks(nowQ16);
        status.Quality = node.Clock.QualityAt(nowQ16);
        status.Channels = chain.Layout.Channels;
        status.Overloaded = IsOverloaded(uptimeMs);
        status.Calibrating = node.Calibrator.Busy;
        status.RestartPending = restartPending;
        status.UptimeSeconds = (int)(uptimeMs / 1000);
        status.ClockErrorMicroseconds = node.Clock.ErrorBoundMicroseconds(nowQ16);
        status.SampleRateMilliHz = node.Settings[SettingKey.SampleRateMilliHz];
        status.Backlog = node.Outbox.Backlog;
        status.FullPercent = node.Outbox.FullPercent;
        for (int input = 0; input < status.Channels; input++)
        {
            status.NoiseCounts[input] = chain.NoiseRms(input);
        }

        GatherCounters(status.Counters);
        status.Write(Transfer.Begin());

        // Two nodes with one id then seldom share a tag, and so both are heard.
        int tag = ((serial * Scramble) >> 24) + (_sent++ * ((serial * Scramble >> 16) | 1));
        Transfer.End(FrameId.Of(Priority.Status, MessageKind.Status, tag, node.Id));

        // Each id has its own place in the minute, and steps of the golden ratio spread any run of ids evenly.
        DueMs = uptimeMs + IntervalMs - ((uptimeMs + (node.Id * GoldenStepMs)) % IntervalMs);
    }

    private bool IsOverloaded(long uptimeMs)
    {
        int overloads =
            node.Chain.Overloads + node.Chain.PulsesDropped + node.Status.Counters[(int)NodeCounter.LostSamples];
        if (overloads != _overloadsSeen)
        {
            _overloadsSeen = overloads;
            _overloadedUntilMs = uptimeMs + IntervalMs;
        }

        return uptimeMs < _overloadedUntilMs;
    }

    private void GatherCounters(int[] counters)
    {
        SignalChain chain = node.Chain;
        counters[(int)NodeCounter.ShedPulses] = node.Outbox.Pool.Newest.ShedPulses;
        counters[(int)NodeCounter.RefusedRecords] = node.Outbox.Pool.Newest.RefusedRecords;
        counters[(int)NodeCounter.ShedWaveforms] = node.Outbox.ShedWaveforms;
        counters[(int)NodeCounter.UnreadableRecords] = node.Link.Records.Unreadable;
        counters[(int)NodeCounter.ResentRecords] = node.Link.Records.Resent;
        counters[(int)NodeCounter.Overloads] = chain.Overloads;
        counters[(int)NodeCounter.DroppedPulses] = chain.PulsesDropped;
        counters[(int)NodeCounter.RejectedTriggers] = chain.Glitches + chain.Steps + chain.Hums;
        counters[(int)NodeCounter.ClockSteps] = node.Clock.Steps;
        counters[(int)NodeCounter.BadSentences] = node.Clock.Nmea.BadSentences;
        counters[(int)NodeCounter.RejectedPps] = node.Clock.RejectedPulses;
    }
}
