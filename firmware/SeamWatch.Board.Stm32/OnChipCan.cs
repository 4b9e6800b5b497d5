using System;
using nanoFramework.Device.Can;
using SeamWatch.Drivers;
using SeamWatch.Drivers.Can;
using SeamWatch.Protocol;

namespace SeamWatch.Board.Stm32;

/// <summary>
/// Sends through the STM32's own controller. It never receives: with a subscriber, the runtime's queue overwrites
/// other memory. A write to full mailboxes stops every thread for 100 ms and then drops the frame without a word, so
/// writes are paced, and one that stalled is followed by a rest in which the ADC catches up.
/// </summary>
internal sealed class OnChipCan(CanController controller, IClock clock, int bitRate) : ICanSender
{
    // The controller's 54 MHz over 18 quanta a bit, sampled at 89%.
    private const int UndividedBitRate = 3_000_000;
    private const int LargestPrescaler = 256;

    private const int LongestFrameBits = 160;
    private const int StalledMilliseconds = 90;
    private const int RestMilliseconds = 1000;

    private long _readyAtMilliseconds;

    /// <summary>Null at 10 and 800 kbit/s, which the prescaler cannot make.</summary>
    public static OnChipCan? Open(int bitRate, IClock clock)
    {
        int prescaler = UndividedBitRate / bitRate;
        if (UndividedBitRate % bitRate != 0 || prescaler > LargestPrescaler)
        {
            return null;
        }

        // Each of these is a register's field, one less than its value.
        var settings = new CanSettings((byte)(prescaler - 1), phaseSegment1: 14, phaseSegment2: 1, syncJumpWidth: 0);
        return new OnChipCan(CanController.FromId("CAN1", settings), clock, bitRate);
    }

    public bool HasRoom() => clock.UptimeMilliseconds >= _readyAtMilliseconds;

    public void Send(CanFrame frame)
    {
        byte[] data = new byte[frame.Length];
        Array.Copy(frame.Data, data, data.Length);
        long before = clock.UptimeMilliseconds;
        controller.WriteMessage(new CanMessage((uint)frame.Id, CanMessageIdType.EID, CanMessageFrameType.Data, data));

        long after = clock.UptimeMilliseconds;
        bool stalled = after - before >= StalledMilliseconds;
        _readyAtMilliseconds = after + (stalled ? RestMilliseconds : 1 + (LongestFrameBits * 1000 / bitRate));
    }
}
