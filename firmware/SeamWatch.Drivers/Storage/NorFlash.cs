using System;
using SeamWatch.Node;

namespace SeamWatch.Drivers.Storage;

/// <summary>
/// A serial NOR chip of 8 or 16 MiB with the common JEDEC instructions, such as the W25Q128JV. A call returns when
/// the chip has finished, so what it wrote outlasts a power cut.
/// </summary>
internal sealed class NorFlash : IFlash
{
    private const int PageBytes = 256;
    private const int HeaderBytes = 4;
    private const int LongestReadBytes = 1024;

    private const byte ProgramInstruction = 0x02;
    private const byte ReadInstruction = 0x03;
    private const byte ReadStatusInstruction = 0x05;
    private const byte WriteEnableInstruction = 0x06;
    private const byte EraseSectorInstruction = 0x20;
    private const byte ReadIdInstruction = 0x9F;

    private const int Busy = 0x01;
    private const int WriteEnabled = 0x02;
    private const int BlocksProtected = 0x1C;

    // An erase takes 45 ms as a rule, and 400 ms at worst.
    private const int TimeoutMilliseconds = 1000;

    private readonly ISpi _spi;
    private readonly IClock _clock;
    private readonly byte[] _send = new byte[HeaderBytes + LongestReadBytes];
    private readonly byte[] _receive = new byte[HeaderBytes + LongestReadBytes];

    public NorFlash(ISpi spi, IClock clock)
    {
        _spi = spi;
        _clock = clock;

        // The processor may have restarted in the middle of an erase.
        if ((WaitUntilReady() & BlocksProtected) != 0)
        {
            throw new BoardException("The flash chip is write-protected: fit one with its block-protect bits clear.");
        }

        Run(ReadIdInstruction, 0, HeaderBytes);
        int addressBits = _receive[3];
        if (addressBits is not (23 or 24))
        {
            throw new BoardException("No flash chip of 8 or 16 MiB answers: check its supply and SPI wiring.");
        }

        SectorCount = (1 << addressBits) / SectorBytes;
    }

    public int SectorBytes => 4096;

    public int SectorCount { get; }

    public void Read(int address, byte[] into, int offset, int count)
    {
        for (int done = 0; done < count; done += LongestReadBytes)
        {
            int bytes = count - done < LongestReadBytes ? count - done : LongestReadBytes;
            Run(ReadInstruction, address + done, HeaderBytes + bytes);
            Array.Copy(_receive, HeaderBytes, into, offset + done, bytes);
        }
    }

    public void Program(int address, byte[] from, int offset, int count)
    {
        for (int done = 0; done < count;)
        {
            // Past the end of its page the chip would wrap to the page's start.
            int room = PageBytes - ((address + done) % PageBytes);
            int bytes = count - done < room ? count - done : room;
            EnableWriting();
            Array.Copy(from, offset + done, _send, HeaderBytes, bytes);
            Run(ProgramInstruction, address + done, HeaderBytes + bytes);
            WaitUntilReady();
            done += bytes;
        }
    }

    public void Erase(int sector)
    {
        EnableWriting();
        Run(EraseSectorInstruction, sector * SectorBytes, HeaderBytes);
        WaitUntilReady();
    }

    private void EnableWriting()
    {
        Run(WriteEnableInstruction, 0, 1);
        if ((ReadStatus() & (Busy | WriteEnabled)) != WriteEnabled)
        {
            throw new BoardException("The flash chip refuses to write: check its supply and SPI wiring.");
        }
    }

    // Spins, because the shortest sleep on the ESP32 is 10 ms and a page takes under one.
    private int WaitUntilReady()
    {
        long deadline = _clock.UptimeMilliseconds + TimeoutMilliseconds;
        while (true)
        {
            bool late = _clock.UptimeMilliseconds > deadline;
            int status = ReadStatus();
            if ((status & Busy) == 0)
            {
                return status;
            }

            if (late)
            {
                throw new BoardException("The flash chip stays busy, or is absent: check its supply and SPI wiring.");
            }
        }
    }

    private int ReadStatus()
    {
        Run(ReadStatusInstruction, 0, 2);
        return _receive[1];
    }

    private void Run(byte instruction, int address, int bytes)
    {
        _send[0] = instruction;
        _send[1] = (byte)(address >> 16);
        _send[2] = (byte)(address >> 8);
        _send[3] = (byte)address;
        _spi.Transfer(_send, _receive, bytes);
    }
}
