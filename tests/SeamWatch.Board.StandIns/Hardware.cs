using System;
using nanoFramework.Runtime.Events;

namespace SeamWatch.Board.StandIns;

/// <summary>
/// What lies behind the stand-ins: the runtime's native code and the board's wiring, played by a test.
/// </summary>
public interface IHardware
{
    long UptimeMilliseconds { get; }

    void Sleep(int milliseconds);

    void Reboot();

    void Print(string line);

    /// <summary>Null if there is no such file.</summary>
    byte[]? ReadFile(string path);

    /// <summary>A Hashtable of the members.</summary>
    object ParseJson(string text);

    void RoutePin(int pin, string peripheralSignal);

    void OpenPin(int pin, bool output);

    bool ReadPin(int pin);

    void WritePin(int pin, bool high);

    void EnableInterrupt(int pin);

    void Transfer(int bus, int selectPin, int mode, int clockHz, byte[] send, byte[] receive);

    void StartI2s(int frameRateHz, int bufferBytes);

    void ReadI2s(byte[] into);

    long CountPulses(int pin);

    void WriteCan(string controller, int clocksPerBit, int id, byte[] data);

    void OpenSerial(string name, int baud);

    int SerialBytesWaiting();

    byte ReadSerialByte();
}

/// <summary>The one board that the stand-ins are attached to.</summary>
public static class Hardware
{
    public static IHardware Current { get; set; } = null!;

    /// <summary>Posts a pin's change as the runtime does.</summary>
    public static void Interrupt(int pin, bool high, long uptimeTicks) =>
        EventSink.Dispatch(
            (uint)((pin << 16) | ((int)EventCategory.Gpio << 8)), high ? 1u : 0u, new DateTime(uptimeTicks));
}
