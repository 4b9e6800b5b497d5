using SeamWatch.Drivers.Adc;
using SeamWatch.Drivers.Can;
using SeamWatch.Node;
using SeamWatch.Node.Settings;
using SeamWatch.Protocol;

namespace SeamWatch.Drivers;

/// <summary>Tells an installer who is watching the board's console.</summary>
internal delegate void Report(string line);

/// <summary>
/// The one thread of both boards: it carries samples, sentences and frames between the chips and the node. The
/// watchdog is fed only when samples arrive, so a hung loop and a dead ADC both end in a restart. Until then a node
/// without samples still reports, and still sends its backlog.
/// </summary>
internal sealed class MainLoop
{
    private const int CanCrystalHz = 16_000_000;

    // Priority, version and node: what tells a frame for this node from all other traffic.
    private const int CanIdMask = 0x1F0000FF;

    // The CAN controller holds two frames, so the node gets this long before the chips are seen to again.
    private const int WorkMilliseconds = 10;
    private const int CheckMilliseconds = 250;
    private const int ChecksToGiveUp = 8;
    private const int LargestPushFrames = 512;
    private const int RestartSpacingMilliseconds = 600_000;

    private readonly SeismicNode _node;
    private readonly IFrontEnd _adc;
    private readonly BoardPorts _ports;
    private readonly Report _report;
    private readonly Mcp2515 _can;
    private readonly SampleBlock _block = new();
    private readonly CanFrame _frame = new();
    private readonly byte[] _sentences = new byte[256];

    private long _checkDueMilliseconds;
    private int _silentChecks = 1;
    private bool _watchdogHigh;
    private bool _coilDriven;
    private int _gain;

    public MainLoop(NodeSettings settings, IFlash flash, IFrontEnd adc, BoardPorts ports, Report report)
    {
        _report = report;
        _adc = adc;
        _ports = ports;
        _node = new SeismicNode(settings, adc.Layout, flash, settings[SettingKey.BoardSerial]);

        // Nodes that were switched on together must not all be deaf together.
        _node.Link.RestartAtMs = ports.LongestUptimeMilliseconds - (_node.Id * RestartSpacingMilliseconds);
        _can = new Mcp2515(
            ports.Can,
            ports.Clock,
            new BitTiming(CanCrystalHz, settings[SettingKey.CanBitRate]),
            CanIdMask,
            FrameId.Of(Priority.ToNode, MessageKind.Ack, 0, _node.Id),
            FrameId.Of(Priority.ToNode, MessageKind.Ack, 0, FrameId.EveryNode));
    }

    /// <summary>Returns when the node is to restart.</summary>
    public void Run()
    {
        _report("SeamWatch node " + _node.Id.ToString() + " has started.");
        if (!_can.Start())
        {
            _report("The CAN controller does not answer: check its supply, crystal and SPI wiring.");
        }

        while (!_node.RestartWanted)
        {
            SetPins();
            ReadAdc();
            ReadGps();
            ReceiveFrames();
            bool busy = Work();
            SendFrames();
            CheckChips();

            // Even a sleep of nothing lets the runtime hand over its interrupt stamps.
            _ports.Clock.Sleep(busy ? 0 : 1);
        }
    }

    private void SetPins()
    {
        if (_coilDriven != _node.Calibrator.CoilDriven)
        {
            _ports.CoilDrive.IsHigh = _coilDriven = !_coilDriven;
        }

        if (_gain != _node.Settings[SettingKey.AmplifierGain])
        {
            _gain = _node.Settings[SettingKey.AmplifierGain];
            _ports.HighGain.IsHigh = _gain > 1;
        }
    }

    private void ReadAdc()
    {
        if (_adc.TryRead(_block))
        {
            _node.PushGap(_block.LostFrames);
            PushBlock();
        }

        while (_adc.TryTakePps(out long sampleQ16))
        {
            _node.PushPps(sampleQ16);
        }
    }

    private void PushBlock()
    {
        for (int done = 0; done < _block.Frames; done += LargestPushFrames)
        {
            // The node's ring is to have room for the next part of a long backlog.
            while (done > 0 && Work())
            {
            }

            int left = _block.Frames - done;
            int offset = _block.Offset + (done * _adc.Layout.FrameBytes);
            _node.PushSamples(_block.Raw, offset, left < LargestPushFrames ? left : LargestPushFrames);
            _silentChecks = 0;
        }
    }

    private void ReadGps()
    {
        // Without samples there is nothing to time a sentence by.
        int count = _ports.Gps.Read(_sentences);
        if (count > 0 && _silentChecks < ChecksToGiveUp)
        {
            _node.PushNmea(_sentences, 0, count, _adc.SampleNow());
        }
    }

    // No more than the chip holds, so that a flood of frames cannot keep the loop from the ADC.
    private void ReceiveFrames()
    {
        for (int taken = 0; taken < Mcp2515.ReceiveBuffers && _can.TryReceive(_frame); taken++)
        {
            _node.Receive(_frame);
        }
    }

    /// <summary>Returns whether the node has more to do.</summary>
    private bool Work()
    {
        long start = _ports.Clock.UptimeMilliseconds;
        for (long now = start; now - start < WorkMilliseconds; now = _ports.Clock.UptimeMilliseconds)
        {
            if (!_node.Poll(now))
            {
                return false;
            }
        }

        return true;
    }

    private void SendFrames()
    {
        ICanSender sender = _ports.OtherSender ?? _can;
        for (int sent = 0; sent < Mcp2515.TransmitBuffers && sender.HasRoom() && _node.TryNextFrame(_frame); sent++)
        {
            sender.Send(_frame);
        }
    }

    private void CheckChips()
    {
        long now = _ports.Clock.UptimeMilliseconds;
        if (now < _checkDueMilliseconds)
        {
            return;
        }

        _checkDueMilliseconds = now + CheckMilliseconds;
        _can.Check();

        // To the surface, a controller that had to be restarted was off the bus as well.
        int[] counters = _node.Status.Counters;
        counters[(int)NodeCounter.BusOffs] = _can.BusOffs + _can.Restarts;
        counters[(int)NodeCounter.BusOverflows] = _can.Overflows;
        counters[(int)NodeCounter.TransmitErrors] = _can.TransmitErrors;
        counters[(int)NodeCounter.ReceiveErrors] = _can.ReceiveErrors;
        WatchAdc();
    }

    private void WatchAdc()
    {
        if (_silentChecks == 0)
        {
            _ports.Watchdog.IsHigh = _watchdogHigh = !_watchdogHigh;
        }

        if (++_silentChecks == ChecksToGiveUp)
        {
            // The open pulses and sums would otherwise go with the restart.
            _node.Finish();
            _report(_adc.Fault ?? "The ADC gives no samples: check its supplies and its clock.");
        }
    }
}
