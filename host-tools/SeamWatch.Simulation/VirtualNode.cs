using SeamWatch.Node;
using SeamWatch.Node.Settings;
using SeamWatch.Node.Signal;
using SeamWatch.Protocol;

namespace SeamWatch.Simulation;

/// <summary>Writes frames in <see cref="SampleLayout.Packed"/> order, from the start of the buffer.</summary>
/// <param name="firstSample">Counted from the node's start time, through gaps and restarts alike.</param>
internal delegate void SampleSource(long firstSample, int frames, byte[] raw);

/// <summary>
/// A <see cref="SeismicNode"/> on a simulated board: a crystal, a GPS receiver and flash. Nodes share nothing, so each
/// can be advanced on a thread of its own while the bus stands still.
/// </summary>
internal sealed class VirtualNode
{
    public const int FlashSectors = 2048;

    private const int BlockFrames = 256;

    /// <summary>
    /// The node is switched on this long before its first sample, which is enough for its clock to lock.
    /// </summary>
    private const int WarmUpSeconds = 12;

    private readonly NodeSettings _installed;
    private readonly byte[] _raw = new byte[BlockFrames * 3 * SampleLayout.MaxChannels];
    private readonly byte[] _altered = new byte[BlockFrames * 3 * SampleLayout.MaxChannels];
    private readonly VirtualFrontEnd _frontEnd;
    private readonly Action<long> _onPps;
    private readonly Action<byte[], int, int, long> _onNmea;
    private SeismicNode? _node;

    // Where the node's own counts of samples and of milliseconds began.
    private long _bootSample;
    private long _bootMs;
    private long _nowMs;

    /// <param name="start">The true time of sample 0.</param>
    /// <param name="oscillator">By default a perfect one.</param>
    /// <param name="flash">By default 8 MiB of it, empty.</param>
    /// <param name="seed">Also the board's serial number, with the node's id.</param>
    public VirtualNode(
        NodeSettings settings, DateTime start, Oscillator? oscillator = null, FlashModel? flash = null, int seed = 0)
    {
        DateTime built = start.AddDays(-1);
        _installed = new NodeSettings();
        _installed.CopyFrom(settings);
        _installed[SettingKey.NotBeforeDate] = (built.Year * 10_000) + (built.Month * 100) + built.Day;
        Start = start;
        Serial = (seed << 8) | settings[SettingKey.NodeId];
        Oscillator = oscillator ?? Oscillator.Perfect(settings[SettingKey.SampleRateMilliHz] / 1000.0);
        Flash = flash ?? new FlashModel(FlashSectors, seed: seed);
        Gps = new GpsReceiver(start, seed);
        _onPps = sampleQ16 => _node?.PushPps(sampleQ16 - (_bootSample << 16));
        _onNmea = (bytes, offset, count, sample) => _node?.PushNmea(bytes, offset, count, sample - _bootSample);
        _frontEnd = new VirtualFrontEnd(_installed);
        PowerOn();
        WarmUp();
    }

    /// <summary>Each detection, once it is in flash, exactly as it will be sent.</summary>
    public event Action<DetectionRecord>? Detected;

    public DateTime Start { get; }

    public int Serial { get; }

    public Oscillator Oscillator { get; }

    public GpsReceiver Gps { get; }

    public FlashModel Flash { get; }

    /// <summary>The samples that have been pushed or skipped.</summary>
    public long SampleCount { get; private set; }

    public bool Powered => _node is not null;

    public SeismicNode Node => _node ?? throw new InvalidOperationException("The node has no power.");

    /// <summary>Every record has been acknowledged.</summary>
    public bool Drained => _node?.Outbox.Backlog == 0;

    /// <summary>Settings for a node, with the rest at their defaults.</summary>
    public static NodeSettings SettingsFor(int id, int channels, double sampleRateHz) => new()
    {
        [SettingKey.NodeId] = id,
        [SettingKey.Channels] = channels,
        [SettingKey.SampleRateMilliHz] = (int)Math.Round(sampleRateHz * 1000),
    };

    /// <summary>Samples the source up to a true time, and lets the node's timers run to it.</summary>
    public void AdvanceTo(DateTime utc, SampleSource source)
    {
        SampleUpTo((long)Oscillator.SampleAt((utc - Start).TotalSeconds), source);
        Poll(utc - Start);
    }

    /// <summary>
    /// Samples the source, and leaves the timers alone: for a run that is faster than the bus's own time.
    /// </summary>
    public void SampleUpTo(long endSample, SampleSource source)
    {
        while (SampleCount < endSample)
        {
            int frames = (int)Math.Min(BlockFrames, endSample - SampleCount);
            source(SampleCount, frames, _raw);
            Push(_raw, 0, frames);
        }
    }

    /// <summary>Hands the node its next frames, packed.</summary>
    public void Push(byte[] raw, int offset, int frames)
    {
        while (frames > 0)
        {
            // A calibration needs its switchings to show in the samples without too long a wait.
            int block = Math.Min(_node?.Calibrator.Busy == true ? BlockFrames / 8 : BlockFrames, frames);
            int frameBytes = 3 * _installed[SettingKey.Channels];
            try
            {
                if (_node is not null && _frontEnd.Alters(_node))
                {
                    Array.Copy(raw, offset, _altered, 0, block * frameBytes);
                    _frontEnd.Alter(_node, _altered, block);
                    _node.PushSamples(_altered, 0, block);
                }
                else
                {
                    _node?.PushSamples(raw, offset, block);
                }
            }
            catch (PowerCutException)
            {
                _node = null;
            }

            Pass(block);
            offset += block * frameBytes;
            frames -= block;
        }
    }

    /// <summary>Leaves a gap in the samples. The GPS receiver goes on.</summary>
    public void Skip(long frames)
    {
        Run(node => node.PushGap(frames));
        Pass(frames);
    }

    /// <summary>Lets the node's timers run, with no samples.</summary>
    /// <param name="elapsed">Since the start, on the clock that the bus and the collector keep.</param>
    public void Poll(TimeSpan elapsed)
    {
        _nowMs = Math.Max(_nowMs, elapsed.Ticks / TimeSpan.TicksPerMillisecond);
        Work();
    }

    /// <summary>Ends open pulses, recordings and sums. Go on polling until it is <see cref="Drained"/>.</summary>
    public void Finish() => Run(node => node.Finish());

    public void Receive(CanFrame frame)
    {
        if (_node is not null && FrameId.NodeOf(frame.Id) is var to && (to == _node.Id || to == FrameId.EveryNode))
        {
            Run(node => node.Receive(frame));
        }
    }

    public bool TryNextFrame(CanFrame frame)
    {
        try
        {
            return _node?.TryNextFrame(frame) == true;
        }
        catch (PowerCutException)
        {
            _node = null;
            return false;
        }
    }

    /// <summary>To cut the power in the middle of a write, arm the flash instead.</summary>
    public void PowerOff() => _node = null;

    /// <summary>Starts the node afresh from what its flash holds. Its clock has to lock again.</summary>
    public void PowerOn()
    {
        Flash.RestorePower();
        var settings = new NodeSettings();
        settings.CopyFrom(_installed);
        new SettingsStore(Flash).Load(settings);

        // The simulated converter has the channels and the rate that it was installed with.
        settings[SettingKey.Channels] = _installed[SettingKey.Channels];
        settings[SettingKey.SampleRateMilliHz] = _installed[SettingKey.SampleRateMilliHz];
        _node = new SeismicNode(settings, SampleLayout.Packed(settings[SettingKey.Channels]), Flash, Serial);
        _node.Outbox.Recorded = OnRecorded;
        _bootSample = SampleCount;
        _bootMs = _nowMs;
    }

    private void WarmUp()
    {
        var crystal = Oscillator.Perfect(Oscillator.SampleAt(1));
        long frames = (long)crystal.SampleAt(WarmUpSeconds);
        _bootSample = -frames;
        _bootMs = -1000 * WarmUpSeconds;
        Node.PushGap(frames);
        Node.Status.Counters[(int)NodeCounter.LostSamples] = 0;

        // Played against a crystal that began a fraction of a sample before the node's own count did.
        long leadQ16 = crystal.SampleQ16At(WarmUpSeconds) - (frames << 16);
        new GpsReceiver(Start.AddSeconds(-WarmUpSeconds)).Play(
            crystal, WarmUpSeconds - 1e-7, sampleQ16 => Node.PushPps(sampleQ16 - leadQ16), Node.PushNmea);
    }

    private void Pass(long frames)
    {
        SampleCount += frames;
        Gps.Play(Oscillator, Oscillator.SecondsAt(SampleCount), _onPps, _onNmea);
        Work();
    }

    private void Run(Action<SeismicNode> step)
    {
        try
        {
            if (_node is not null)
            {
                step(_node);
            }
        }
        catch (PowerCutException)
        {
            _node = null;
        }

        Work();
    }

    private void Work()
    {
        try
        {
            while (_node?.Poll(_nowMs - _bootMs) == true)
            {
            }
        }
        catch (PowerCutException)
        {
            _node = null;
        }

        if (_node?.RestartWanted == true)
        {
            PowerOn();
        }
    }

    private void OnRecorded(MessageKind kind, byte[] message)
    {
        if (kind == MessageKind.Detection)
        {
            Detected?.Invoke((DetectionRecord)NodeRecord.Decode(kind, message));
        }
    }
}
