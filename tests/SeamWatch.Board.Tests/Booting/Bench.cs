using System.Collections;
using System.Reflection;
using System.Text;
using System.Text.Json;
using SeamWatch.Board.StandIns;
using SeamWatch.Drivers;
using SeamWatch.Simulation;
using SeamWatch.Simulation.Chips;

namespace SeamWatch.Board.Tests.Booting;

/// <summary>
/// A board's chips, wired as hardware/pins.csv says, and the runtime between them and the board's own Main. Firmware
/// that uses another pin, bus or mode than the wiring has fails here.
/// </summary>
internal abstract class Bench : IHardware, IDisposable
{
    /// <summary>Pulses fall at <see cref="FirstPulseSeconds"/> and each second after.</summary>
    public static readonly DateTime StartUtc = new(2026, 3, 1, 6, 0, 0, 370, DateTimeKind.Utc);

    protected const double FirstPulseSeconds = 0.63;

    private readonly string _board;
    private readonly NorFlashModel _flash;
    private readonly GpsReceiver _gps = new(StartUtc);
    private readonly Queue<byte> _serial = new();
    private readonly HashSet<int> _outputs = [];
    private readonly PriorityQueue<Action, double> _plan = new();
    private double _bootSeconds;
    private double _endSeconds;

    protected Bench(string board, int rateHz, double adcDelaySamples)
    {
        _board = board;
        Pins = new PinMap(board);
        Oscillator = new Oscillator(rateHz, offsetPpm: 50, seed: 1);
        Ground = new Ground(Oscillator, adcDelaySamples);
        _flash = new NorFlashModel(Clock, new FlashModel(sectorCount: 4096));
        Can = new Mcp2515Model(Clock) { AfterTransfer = () => Surface.CatchUp(Clock.Seconds) };
        Surface = new SurfaceEnd(Can, StartUtc);
        NodeJson = File.ReadAllText(Repository.PathOf($"firmware/SeamWatch.Board.{board}/node.json"))
            .Replace("\"node_id\": 1,", $"\"node_id\": {SurfaceEnd.NodeId},");
    }

    public BoardClock Clock { get; } = new();

    public Ground Ground { get; }

    public Mcp2515Model Can { get; }

    public SurfaceEnd Surface { get; }

    /// <summary>Null for no file.</summary>
    public string? NodeJson { get; set; }

    public List<string> Console { get; } = [];

    public List<double> WatchdogEdgeSeconds { get; } = [];

    public int Reboots { get; private set; }

    public long UptimeMilliseconds => (long)((Clock.Seconds - _bootSeconds) * 1000);

    protected PinMap Pins { get; }

    protected Oscillator Oscillator { get; }

    protected abstract string NodeJsonPath { get; }

    public static Bench Of(string board) => board == "Esp32" ? new Esp32Bench() : new Stm32Bench();

    public void At(double seconds, Action action) => _plan.Enqueue(action, seconds);

    /// <summary>Runs the board's Main, again after each reboot, until it gives up or the power is cut.</summary>
    public void RunUntil(double seconds)
    {
        MethodInfo main = typeof(Hardware).Assembly.GetType($"SeamWatch.Board.{_board}.Program").GetMethod("Main");
        (Hardware.Current, _endSeconds) = (this, seconds);
        try
        {
            for (int before = -1; before < Reboots;)
            {
                (before, _bootSeconds) = (Reboots, Clock.Seconds);
                main.CreateDelegate<Action>()();
            }
        }
        catch (PowerCutException)
        {
            Can.Reset();
        }
    }

    public abstract void CutAdcPower();

    /// <summary>As if the board had been running for this long.</summary>
    public void SetUptime(TimeSpan uptime) => _bootSeconds = Clock.Seconds - uptime.TotalSeconds;

    public void Sleep(int milliseconds)
    {
        Clock.Advance(SleepSeconds(milliseconds));
        while (_plan.TryPeek(out _, out double due) && due <= Clock.Seconds)
        {
            _plan.Dequeue()();
        }

        Surface.CatchUp(Clock.Seconds);
        RaiseInterrupts();
        if (Clock.Seconds >= _endSeconds)
        {
            throw new PowerCutException();
        }
    }

    public void Reboot() => Reboots++;

    public void Print(string line) => Console.Add(line);

    public byte[]? ReadFile(string path) =>
        path == NodeJsonPath && NodeJson != null ? Encoding.UTF8.GetBytes(NodeJson) : null;

    public object ParseJson(string text) => new Hashtable(JsonElement.Parse(text).EnumerateObject().ToDictionary(
        member => member.Name,
        member => int.TryParse(member.Value.GetRawText(), out int number) ? (object)number : member.Value.ToString()));

    public void OpenPin(int pin, bool output)
    {
        if (output)
        {
            Assert.Contains(pin, new[] { Pins["CoilDrive"], Pins["HighGain"], Pins["Watchdog"] });
            _outputs.Add(pin);
        }
    }

    public void WritePin(int pin, bool high)
    {
        Assert.Contains(pin, _outputs);
        if (pin == Pins["Watchdog"])
        {
            WatchdogEdgeSeconds.AddRange(high == (WatchdogEdgeSeconds.Count % 2 == 0) ? [Clock.Seconds] : []);
        }
        else
        {
            (pin == Pins["CoilDrive"] ? Ground.CoilDrive : Ground.HighGain).Add((Clock.Seconds, high));
        }
    }

    public void Transfer(int bus, int selectPin, int mode, int clockHz, byte[] send, byte[] receive)
    {
        (string name, ISpi chip, int chipMode, int highestHz) = Selected(selectPin);
        bool wired = PinOf($"SPI{bus}_CLOCK") == Pins[name + "Clock"] && PinOf($"SPI{bus}_MOSI") == Pins[name + "Mosi"]
            && PinOf($"SPI{bus}_MISO") == Pins[name + "Miso"];
        Assert.True(wired && mode == chipMode && clockHz <= highestHz && send.Length == receive.Length, name);
        chip.Transfer(send, receive, send.Length);
    }

    public void OpenSerial(string name, int baud)
    {
        Assert.Equal((Pins["GpsReceive"], 9600), (PinOf($"{name}_RX"), baud));
        SerialBytesWaiting();
        _serial.Clear();
    }

    public int SerialBytesWaiting()
    {
        _gps.Play(Oscillator, Clock.Seconds, _ => { }, (bytes, _, _, _) => Array.ForEach(bytes, _serial.Enqueue));
        return _serial.Count;
    }

    public byte ReadSerialByte() => _serial.Dequeue();

    public virtual void RoutePin(int pin, string peripheralSignal) => throw NotOnThisBoard();

    public virtual bool ReadPin(int pin) => throw NotOnThisBoard();

    public virtual void EnableInterrupt(int pin) => throw NotOnThisBoard();

    public virtual void StartI2s(int frameRateHz, int bufferBytes) => throw NotOnThisBoard();

    public virtual void ReadI2s(byte[] into) => throw NotOnThisBoard();

    public virtual long CountPulses(int pin) => throw NotOnThisBoard();

    public virtual void WriteCan(string controller, int clocksPerBit, int id, byte[] data) => throw NotOnThisBoard();

    public void Dispose() => Surface.Dispose();

    /// <summary>The pin that carries a peripheral's signal, such as SPI2_MOSI.</summary>
    protected abstract int PinOf(string peripheralSignal);

    protected abstract double SleepSeconds(int milliseconds);

    protected virtual void RaiseInterrupts()
    {
    }

    protected virtual (string Name, ISpi Chip, int Mode, int HighestHz) Selected(int pin) =>
        pin == Pins["CanSelect"] ? ("Can", Can, 0, 10_000_000)
        : pin == Pins["FlashSelect"] ? ("Flash", _flash, 0, 50_000_000)
        : throw NotOnThisBoard();

    private static NotSupportedException NotOnThisBoard() => new("This board has nothing wired to that.");
}
