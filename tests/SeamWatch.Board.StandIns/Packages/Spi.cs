// From nanoFramework.System.Device.Spi 1.3.89.
using SeamWatch.Board.StandIns;

namespace System.Device.Spi;

internal enum SpiMode { Mode0, Mode1, Mode2, Mode3 }

internal sealed class SpiConnectionSettings(int busId, int chipSelectLine = -1)
{
    public int BusId { get; set; } = busId;

    public int ChipSelectLine { get; set; } = chipSelectLine;

    public SpiMode Mode { get; set; }

    public int ClockFrequency { get; set; } = 500_000;
}

internal class SpiDevice(SpiConnectionSettings settings)
{
    public static SpiDevice Create(SpiConnectionSettings settings) => new(settings);

    public void TransferFullDuplex(SpanByte writeBuffer, SpanByte readBuffer)
    {
        byte[] read = new byte[readBuffer.Length];
        byte[] written = writeBuffer.ToArray();
        Hardware.Current.Transfer(
            settings.BusId, settings.ChipSelectLine, (int)settings.Mode, settings.ClockFrequency, written, read);
        new SpanByte(read).CopyTo(readBuffer);
    }
}
