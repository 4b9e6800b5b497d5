// From nanoFramework.Runtime.Events 1.11.37.
using System;

namespace nanoFramework.Runtime.Events;

internal enum EventCategory { Gpio = 20 }

internal class BaseEvent;

internal interface IEventProcessor
{
    BaseEvent ProcessEvent(uint data1, uint data2, DateTime time);
}

internal interface IEventListener
{
    void InitializeForEventSource();

    bool OnEvent(BaseEvent ev);
}

internal class EventSink
{
    private static IEventProcessor? s_processor;
    private static IEventListener? s_listener;

    public static void AddEventProcessor(EventCategory eventCategory, IEventProcessor eventProcessor) =>
        s_processor = eventProcessor;

    public static void AddEventListener(EventCategory eventCategory, IEventListener eventListener)
    {
        s_listener = eventListener;
        eventListener.InitializeForEventSource();
    }

    /// <summary>Private in the package.</summary>
    internal static void Dispatch(uint data1, uint data2, DateTime time) =>
        s_listener!.OnEvent(s_processor!.ProcessEvent(data1, data2, time));
}
