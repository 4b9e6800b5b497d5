using System;
using SeamWatch.Protocol;

namespace SeamWatch.Drivers.Can;

/// <summary>The MCP2515's SPI instructions and register layout (DS20001801J, sections 11 and 12).</summary>
internal sealed class Mcp2515Registers(ISpi spi)
{
    public const int CanStat = 0x0E;
    public const int CanCtrl = 0x0F;
    public const int Tec = 0x1C;
    public const int Rec = 0x1D;
    public const int Rxm0 = 0x20;
    public const int Rxm1 = 0x24;
    public const int Cnf3 = 0x28;
    public const int Cnf2 = 0x29;
    public const int Cnf1 = 0x2A;
    public const int Eflg = 0x2D;
    public const int Rxb0Ctrl = 0x60;

    private const int Txb0Ctrl = 0x30;

    private const byte WriteInstruction = 0x02;
    private const byte ReadInstruction = 0x03;
    private const byte ModifyInstruction = 0x05;
    private const byte RequestToSendInstruction = 0x80;
    private const byte ReadRxBufferInstruction = 0x90;
    private const byte ReadStatusInstruction = 0xA0;
    private const byte ResetInstruction = 0xC0;

    private const int ExtendedId = 0x08;
    private const int RemoteRequest = 0x40;

    private readonly byte[] _send = new byte[16];
    private readonly byte[] _receive = new byte[16];

    /// <summary>The six filters lie in two rows of three.</summary>
    public static int Rxf(int filter) => filter < 3 ? 4 * filter : 4 + (4 * filter);

    public void Reset() => Run(ResetInstruction, 1);

    /// <summary>Bits 0 and 1: a receive buffer is full. Bits 2, 4 and 6: a transmit buffer is waiting.</summary>
    public int ReadStatus()
    {
        Run(ReadStatusInstruction, 2);
        return _receive[1];
    }

    public int Read(int address)
    {
        _send[1] = (byte)address;
        Run(ReadInstruction, 3);
        return _receive[2];
    }

    public void Write(int address, int value)
    {
        _send[1] = (byte)address;
        _send[2] = (byte)value;
        Run(WriteInstruction, 3);
    }

    public void ClearBits(int address, int bits)
    {
        _send[1] = (byte)address;
        _send[2] = (byte)bits;
        _send[3] = 0;
        Run(ModifyInstruction, 4);
    }

    /// <summary>Writes a filter or a mask.</summary>
    public void WriteId(int address, int id)
    {
        _send[1] = (byte)address;
        PackId(id, 2);
        Run(WriteInstruction, 6);
    }

    public void Transmit(int buffer, int priority, CanFrame frame)
    {
        _send[1] = (byte)(Txb0Ctrl + (buffer << 4));
        _send[2] = (byte)priority;
        PackId(frame.Id, 3);
        _send[7] = (byte)frame.Length;
        Array.Copy(frame.Data, 0, _send, 8, CanFrame.MaxLength);
        Run(WriteInstruction, 16);
        Run(RequestToSendInstruction | (1 << buffer), 1);
    }

    /// <summary>Empties a receive buffer. False if it held a remote request, which carries no data.</summary>
    public bool TryTake(int buffer, CanFrame into)
    {
        Run(ReadRxBufferInstruction | (buffer << 2), 14);
        byte[] bytes = _receive;
        into.Id = (bytes[1] << 21) | ((bytes[2] & 0xE0) << 13) | ((bytes[2] & 3) << 16) | (bytes[3] << 8) | bytes[4];

        // Length codes 9 to 15 are legal, and mean 8.
        int lengthCode = bytes[5] & 0x0F;
        into.Length = lengthCode < CanFrame.MaxLength ? lengthCode : CanFrame.MaxLength;
        Array.Copy(bytes, 6, into.Data, 0, CanFrame.MaxLength);
        return (bytes[5] & RemoteRequest) == 0;
    }

    private void PackId(int id, int at)
    {
        _send[at] = (byte)(id >> 21);
        _send[at + 1] = (byte)(((id >> 13) & 0xE0) | ExtendedId | ((id >> 16) & 3));
        _send[at + 2] = (byte)(id >> 8);
        _send[at + 3] = (byte)id;
    }

    private void Run(int instruction, int bytes)
    {
        _send[0] = (byte)instruction;
        spi.Transfer(_send, _receive, bytes);
    }
}
