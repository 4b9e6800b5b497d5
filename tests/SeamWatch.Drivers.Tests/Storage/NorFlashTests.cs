using SeamWatch.Drivers.Storage;
using SeamWatch.Simulation;
using SeamWatch.Simulation.Chips;

namespace SeamWatch.Drivers.Tests.Storage;

public sealed class NorFlashTests
{
    private readonly BoardClock _clock = new();
    private readonly FlashModel _cells = new(sectorCount: 4096);
    private readonly NorFlashModel _chip;

    public NorFlashTests() => _chip = new NorFlashModel(_clock, _cells);

    [Theory]
    [InlineData(0, 1)]
    [InlineData(250, 33)]
    [InlineData(4000, 3000)]
    [InlineData((16 << 20) - 700, 700)]
    public void Bytes_land_where_they_were_sent_across_pages_and_sectors(int address, int count)
    {
        byte[] data = new byte[count + 3];
        new Random(count).NextBytes(data);
        var flash = new NorFlash(_chip, _clock);

        flash.Program(address, data, 3, count);

        byte[] inCells = new byte[count];
        byte[] readBack = new byte[count + 5];
        Assert.False(_chip.IsBusy);
        _cells.Read(address, inCells, 0, count);
        flash.Read(address, readBack, 5, count);
        Assert.Equal(data[3..], inCells);
        Assert.Equal(data[3..], readBack[5..]);
        Assert.Equal(count, _cells.BytesWritten);
    }

    [Fact]
    public void The_slowest_erase_is_waited_for_and_clears_one_sector()
    {
        var flash = new NorFlash(_chip, _clock);
        flash.Program((4095 * 4096) - 1, [1, 2], 0, 2);
        _chip.EraseSeconds = 0.4;

        flash.Erase(4095);

        byte[] bytes = new byte[2];
        flash.Read((4095 * 4096) - 1, bytes, 0, 2);
        Assert.Equal([1, 0xFF], bytes);
        Assert.Equal(4096, flash.SectorCount);
    }

    [Fact]
    public void A_pause_of_the_processor_is_not_taken_for_a_stuck_chip()
    {
        var flash = new NorFlash(_chip, _clock);
        _clock.Pause = () => _chip.IsBusy ? 2 : 0;

        flash.Erase(1);

        Assert.Equal(1, _cells.EraseCounts[1]);
    }

    [Theory]
    [InlineData(0x00)]
    [InlineData(0xFF)]
    public void An_absent_chip_is_reported_at_the_start_and_at_a_write(byte level)
    {
        var flash = new NorFlash(_chip, _clock);
        _chip.AbsentLevel = level;

        Assert.Contains("SPI wiring", Assert.Throws<BoardException>(() => new NorFlash(_chip, _clock)).Message);
        Assert.Throws<BoardException>(() => flash.Program(0, [1], 0, 1));
        Assert.Throws<BoardException>(() => flash.Erase(0));
    }

    [Fact]
    public void A_protected_or_small_chip_is_refused()
    {
        var guarded = new NorFlashModel(_clock, _cells) { IsProtected = true };
        var small = new NorFlashModel(_clock, new FlashModel(sectorCount: 1024));

        Assert.Contains("write-protected", Assert.Throws<BoardException>(() => new NorFlash(guarded, _clock)).Message);
        Assert.Contains("8 or 16 MiB", Assert.Throws<BoardException>(() => new NorFlash(small, _clock)).Message);
    }
}
