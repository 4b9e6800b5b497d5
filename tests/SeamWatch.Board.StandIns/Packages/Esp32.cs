// From nanoFramework.Hardware.Esp32 1.6.40.
namespace nanoFramework.Hardware.Esp32;

internal enum DeviceFunction
{
    SPI1_MOSI = 0x10100, SPI1_MISO, SPI1_CLOCK,
    SPI2_MOSI = 0x10200, SPI2_MISO, SPI2_CLOCK,
    COM2_TX = 0x30200, COM2_RX,
    I2S1_MCK = 0x60100, I2S1_BCK, I2S1_WS, I2S1_DATA_OUT, I2S1_MDATA_IN,
}

internal class Configuration
{
    public static void SetPinFunction(int pin, DeviceFunction value) =>
        SeamWatch.Board.StandIns.Hardware.Current.RoutePin(pin, value.ToString());
}
