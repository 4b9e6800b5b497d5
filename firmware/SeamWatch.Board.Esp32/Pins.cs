namespace SeamWatch.Board.Esp32;

/// <summary>GPIO numbers on an ESP32-WROVER-E, whose PSRAM takes 16 and 17. See hardware/pins.csv.</summary>
internal static class Pins
{
    public const int AdcBitClock = 26;
    public const int AdcWordClock = 25;
    public const int AdcData = 35;
    public const int AdcFrameClock = 34;

    public const int CanClock = 18;
    public const int CanMosi = 23;
    public const int CanMiso = 19;
    public const int CanSelect = 21;

    public const int FlashClock = 14;
    public const int FlashMosi = 13;
    public const int FlashMiso = 27;
    public const int FlashSelect = 22;

    public const int GpsReceive = 33;

    /// <summary>Not wired, but the runtime will not open a port without it.</summary>
    public const int GpsTransmit = 32;

    public const int CoilDrive = 4;
    public const int HighGain = 2;
    public const int Watchdog = 5;
}
