using System.IO.Ports;
using System.Text;

namespace SeamWatch.Surface.Bus;

/// <summary>A serial port, or a pseudo-terminal in its place, that reports its loss as an IOException.</summary>
internal sealed class SerialLine : IDisposable
{
    private readonly SerialPort _port;
    private readonly byte[] _buffer = new byte[4096];
    private readonly Lock _writing = new();

    public SerialLine(BusAddress address, TimeSpan readPatience, TimeSpan writePatience)
    {
        _port = new SerialPort(address.Device, address.Baud)
        {
            ReadTimeout = (int)readPatience.TotalMilliseconds,
            WriteTimeout = (int)writePatience.TotalMilliseconds,
        };
        try
        {
            _port.Open();
        }
        catch (Exception failure) when (failure is UnauthorizedAccessException or ArgumentException or IOException)
        {
            // The library says "access denied" whatever went wrong, and keeps the cause inside.
            _port.Dispose();
            throw new IOException(
                $"cannot open {address.Device}: {(failure.InnerException ?? failure).Message}", failure);
        }

        try
        {
            // Some USB adapters stay silent until a terminal says that it is ready.
            _port.DtrEnable = true;
        }
        catch (IOException)
        {
            // A pseudo-terminal has no such line.
        }
    }

    /// <summary>Empty if nothing came in time. Valid until the next read.</summary>
    public ReadOnlySpan<byte> Read()
    {
        try
        {
            int count = _port.BaseStream.Read(_buffer, 0, _buffer.Length);
            return count > 0 ? _buffer.AsSpan(0, count) : throw new IOException("the port was closed.");
        }
        catch (TimeoutException)
        {
            // A port that was unplugged may only time out, but it fails this query.
            _ = _port.BytesToRead;
            return [];
        }
    }

    public void Write(string text)
    {
        lock (_writing)
        {
            _port.BaseStream.Write(Encoding.ASCII.GetBytes(text), 0, text.Length);
        }
    }

    public void Dispose() => _port.Dispose();
}
