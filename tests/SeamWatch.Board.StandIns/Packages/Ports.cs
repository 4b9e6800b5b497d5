// From nanoFramework.System.IO.Ports 1.1.139.
using SeamWatch.Board.StandIns;

namespace System.IO.Ports;

internal enum Parity { None, Odd, Even }

internal enum StopBits { One = 1, Two, OnePointFive }

internal sealed class SerialPort(
    string portName, int baudRate = 9600, Parity parity = Parity.None,
    int dataBits = 8, StopBits stopBits = StopBits.One)
{
    public int ReadBufferSize { get; set; } = 256;

    public int BytesToRead => Hardware.Current.SerialBytesWaiting();

    public void Open() => Hardware.Current.OpenSerial(
        portName, parity == Parity.None && dataBits == 8 && stopBits == StopBits.One ? baudRate : 0);

    public int Read(byte[] buffer, int offset, int count)
    {
        for (int at = offset; at < offset + count; at++)
        {
            buffer[at] = Hardware.Current.ReadSerialByte();
        }

        return count;
    }
}
