using System;
using System.Device.Gpio;
using nanoFramework.Runtime.Events;
using SeamWatch.Drivers;

namespace SeamWatch.Board.Stm32;

/// <summary>
/// Keeps the time that the runtime takes inside a pin's interrupt, and that its own GPIO events throw away. Replacing
/// the runtime's processor and listener stops ValueChanged on every pin; nothing else here uses it.
/// </summary>
internal sealed class EdgeStamps : IEventProcessor, IEventListener
{
    public readonly StampQueue Watermarks = new();
    public readonly StampQueue Pulses = new();

    private readonly BaseEvent _handled = new();

    public EdgeStamps(GpioController gpio)
    {
        // A pin's interrupt is on only while its event has a subscriber.
        gpio.OpenPin(Pins.AdcWatermark, PinMode.Input).ValueChanged += Ignore;
        gpio.OpenPin(Pins.Pps, PinMode.Input).ValueChanged += Ignore;
        EventSink.AddEventProcessor(EventCategory.Gpio, this);
        EventSink.AddEventListener(EventCategory.Gpio, this);
    }

    /// <param name="data1">The pin, in the upper half.</param>
    /// <param name="data2">Its new level.</param>
    /// <param name="time">The uptime, not UTC.</param>
    public BaseEvent ProcessEvent(uint data1, uint data2, DateTime time)
    {
        if (data2 != 0)
        {
            ((data1 & 0xFF0000) == Pins.Pps << 16 ? Pulses : Watermarks).Add(time.Ticks);
        }

        return _handled;
    }

    public void InitializeForEventSource()
    {
    }

    public bool OnEvent(BaseEvent ev) => true;

    private static void Ignore(object sender, PinValueChangedEventArgs e)
    {
    }
}

/// <summary>
/// Filled by the runtime's event thread and emptied by the main loop. Each moves only its own index, so there is no
/// lock. A chattering pin fills it, and later stamps are dropped, which the ADC driver sees as a gap.
/// </summary>
internal sealed class StampQueue : IEdgeStamps
{
    private const int Slots = 16;

    private readonly long[] _ticks = new long[Slots];
    private int _head;
    private int _tail;

    public void Add(long uptimeTicks)
    {
        int next = (_tail + 1) % Slots;
        if (next != _head)
        {
            _ticks[_tail] = uptimeTicks;
            _tail = next;
        }
    }

    public bool TryTake(out long uptimeTicks)
    {
        bool any = _head != _tail;
        uptimeTicks = _ticks[_head];
        _head = any ? (_head + 1) % Slots : _head;
        return any;
    }
}
