namespace SeamWatch.Board.Stm32;

/// <summary>
/// Pins of the STM32F769I-DISCO's Arduino header. The runtime fixes those of SPI2, SPI5, CAN1 and COM6; see
/// hardware/pins.csv. Two pins with interrupts must differ in their number within the port.
/// </summary>
internal static class Pins
{
    public const int AdcSelect = PortJ + 3;
    public const int AdcWatermark = PortJ + 1;
    public const int AdcPhase = PortJ + 4;
    public const int Pps = PortJ + 0;

    /// <summary>Strapped high to send through the STM32's own CAN controller.</summary>
    public const int CanOnChip = PortC + 2;

    public const int CanSelect = PortA + 11;
    public const int FlashSelect = PortH + 6;
    public const int CoilDrive = PortF + 6;
    public const int HighGain = PortA + 6;
    public const int Watchdog = PortC + 8;

    private const int PortA = 0 * 16;
    private const int PortC = 2 * 16;
    private const int PortF = 5 * 16;
    private const int PortH = 7 * 16;
    private const int PortJ = 9 * 16;
}
