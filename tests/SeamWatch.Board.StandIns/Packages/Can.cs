// From nanoFramework.Device.Can 1.3.31.
namespace nanoFramework.Device.Can;

internal enum CanMessageIdType { SID, EID }

internal enum CanMessageFrameType { Data, RemoteRequest }

internal sealed class CanSettings(byte baudRatePrescaler, byte phaseSegment1, byte phaseSegment2, byte syncJumpWidth)
{
    public byte BaudRatePrescaler { get; set; } = baudRatePrescaler;

    public byte PhaseSegment1 { get; set; } = phaseSegment1;

    public byte PhaseSegment2 { get; set; } = phaseSegment2;

    public byte SyncJumpWidth { get; set; } = syncJumpWidth;
}

internal class CanMessage(uint id, CanMessageIdType identifierType, CanMessageFrameType frameType, byte[] message)
{
    public uint Id { get; set; } = id;

    public CanMessageIdType IdentifierType { get; set; } = identifierType;

    public CanMessageFrameType FrameType { get; set; } = frameType;

    public byte[] Message { get; set; } = message;
}

internal sealed class CanController(string name, CanSettings timing)
{
    public static CanController FromId(string controllerId, CanSettings settings) => new(controllerId, settings);

    public void WriteMessage(CanMessage message)
    {
        if (message is not { IdentifierType: CanMessageIdType.EID, FrameType: CanMessageFrameType.Data })
        {
            throw new System.NotSupportedException();
        }

        int clocksPerBit = (timing.BaudRatePrescaler + 1) * (timing.PhaseSegment1 + timing.PhaseSegment2 + 3);
        SeamWatch.Board.StandIns.Hardware.Current.WriteCan(name, clocksPerBit, (int)message.Id, message.Message);
    }
}
