using SeamWatch.Drivers.Can;

namespace SeamWatch.Drivers;

/// <summary>What both boards have besides their ADC and their flash.</summary>
internal sealed class BoardPorts(IClock clock, ISpi can, ISerial gps, IPin coilDrive, IPin highGain, IPin watchdog)
{
    public readonly IClock Clock = clock;
    public readonly ISpi Can = can;
    public readonly ISerial Gps = gps;

    /// <summary>While high, the calibration current flows through every channel's coil.</summary>
    public readonly IPin CoilDrive = coilDrive;

    /// <summary>While high, the amplifiers' gain is 16 and not 1.</summary>
    public readonly IPin HighGain = highGain;

    /// <summary>The external watchdog restarts the board a minute or more after this pin's last edge.</summary>
    public readonly IPin Watchdog = watchdog;

    /// <summary>Sends in place of the MCP2515, which then only receives.</summary>
    public ICanSender? OtherSender;

    /// <summary>The board restarts by this uptime, if its runtime's clock would wrap.</summary>
    public long LongestUptimeMilliseconds = long.MaxValue;
}
