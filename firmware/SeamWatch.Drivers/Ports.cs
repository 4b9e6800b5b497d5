namespace SeamWatch.Drivers;

/// <summary>One chip on an SPI bus.</summary>
internal interface ISpi
{
    /// <summary>
    /// Selects the chip, exchanges the first <paramref name="count"/> bytes of both buffers, and lets it go. There is
    /// no one-way transfer, because the STM32 runtime reuses the other direction's buffer from the call before.
    /// </summary>
    void Transfer(byte[] send, byte[] receive, int count);
}

/// <summary>The ESP32's I2S receiver, which cannot say how much it holds or whether it has dropped any.</summary>
internal interface II2s
{
    /// <summary>Waits until the bytes have arrived.</summary>
    void Read(byte[] into, int offset, int count);
}

/// <summary>A hardware count of a pin's rising edges.</summary>
internal interface IPulseCounter
{
    long Read();
}

/// <summary>The times of a pin's rising edges, as its interrupt took them, oldest first.</summary>
internal interface IEdgeStamps
{
    /// <summary>An edge can be taken, at the latest, once the caller has slept.</summary>
    bool TryTake(out long uptimeTicks);
}

internal interface IPin
{
    bool IsHigh { get; set; }
}

internal interface ISerial
{
    /// <summary>Takes what has arrived, without waiting, and returns how many bytes that was.</summary>
    int Read(byte[] into);
}

internal interface IClock
{
    long UptimeMilliseconds { get; }

    void Sleep(int milliseconds);
}
