using System;

namespace SeamWatch.Drivers.Adc;

/// <summary>
/// Reads the ESP32's I2S receiver without ever mistaking a block's place. The receiver drops whole DMA blocks in
/// silence, when its queue is full or its interrupt is held up. But a counter on the ADC's frame clock says how many
/// blocks have been made, and if just as many have been read, none was dropped. Nothing is handed over before that.
/// </summary>
internal sealed class I2sStream(II2s i2s, IPulseCounter frameClock)
{
    public const int FrameBytes = 64;
    public const int BlockFrames = 32;
    public const int BlockBytes = BlockFrames * FrameBytes;
    public const int DmaBlocks = 32;

    // One block is always being filled, and the one after it is overwritten while it is read.
    private const int MostBlocks = DmaBlocks - 2;

    // How far the count may be from the end of a block when the read that waited for it returns.
    private const int SlackFrames = BlockFrames / 4;
    private const int MostRounds = 4;
    private const int WaitsForProof = 3;

    /// <summary>
    /// The last frame's worth of the read before, since frames straddle blocks, and then the new blocks.
    /// </summary>
    public readonly byte[] Buffer = new byte[FrameBytes + (MostBlocks * BlockBytes)];

    /// <summary>Blocks read or lost since <see cref="Start"/>.</summary>
    public long Blocks;

    private long _startCount;
    private int _blocksInBuffer;

    /// <summary>Frames made since <see cref="Start"/>.</summary>
    public long FramesNow() => Count() - _startCount;

    /// <summary>
    /// Begins the count at the end of the newest block. False if the frame clock is not running true.
    /// </summary>
    public bool Start() => TryCatchUp(out _startCount);

    /// <summary>Waits for one block, whatever its place: for use before <see cref="Start"/>.</summary>
    public void ReadAnyBlock()
    {
        i2s.Read(Buffer, FrameBytes, BlockBytes);
        _blocksInBuffer = 1;
    }

    /// <summary>Reads all that is due, and returns how many blocks that was, or -1 if some were lost.</summary>
    public int ReadDue()
    {
        long frames = FramesNow();
        if (frames <= (Blocks + 1) * BlockFrames)
        {
            return 0;
        }

        Array.Copy(Buffer, _blocksInBuffer * BlockBytes, Buffer, 0, FrameBytes);
        _blocksInBuffer = 0;

        // Each round takes what was made during the one before. After a loss the last read of every round has to
        // wait for a block that is not yet made, so the rounds never draw level.
        for (int round = 0; round <= MostRounds; round++)
        {
            long due = ((frames + SlackFrames) / BlockFrames) - Blocks;
            if (due == _blocksInBuffer)
            {
                Blocks += due;
                return _blocksInBuffer;
            }

            if (due > MostBlocks || due < _blocksInBuffer || round == MostRounds)
            {
                break;
            }

            i2s.Read(Buffer, FrameBytes + (_blocksInBuffer * BlockBytes), ((int)due - _blocksInBuffer) * BlockBytes);
            _blocksInBuffer = (int)due;
            frames = FramesNow();
        }

        return -1;
    }

    /// <summary>After a loss, gives up all that is queued and moves <see cref="Blocks"/> past it.</summary>
    public bool TryResume()
    {
        if (!TryCatchUp(out long count))
        {
            return false;
        }

        // A counter that has missed or invented pulses no longer agrees with where the blocks end.
        long frames = count - _startCount + SlackFrames;
        Blocks = frames / BlockFrames;
        return frames >= 0 && frames % BlockFrames <= 2 * SlackFrames;
    }

    /// <summary>
    /// Reads until the queue is empty, and gives the count at the end of the newest block. A read that takes one
    /// block's time has waited for it, or has met the garbage collector; three in a row have waited.
    /// </summary>
    private bool TryCatchUp(out long countAtEnd)
    {
        long before = Count();
        int waits = 0;
        countAtEnd = before;
        for (int read = 0; read < 4 * DmaBlocks && waits < WaitsForProof; read++)
        {
            ReadAnyBlock();
            long after = Count();
            long excess = after - before - BlockFrames;
            waits = excess > -SlackFrames && excess < SlackFrames ? waits + 1 : 0;

            // A count is only ever taken late, so the earliest of the run is the truest.
            countAtEnd = waits > 1 && countAtEnd + BlockFrames < after ? countAtEnd + BlockFrames : after;
            before = after;
        }

        return waits == WaitsForProof;
    }

    // The runtime adds a 15-bit hardware count to its overflows without a lock, so one reading may be 32,767 out.
    private long Count()
    {
        long first = frameClock.Read();
        long second = frameClock.Read();
        return second >= first && second - first < 0x4000 ? second : frameClock.Read();
    }
}
