using SeamWatch.Drivers.Can;
using SeamWatch.Protocol;
using SeamWatch.Simulation.Chips;

namespace SeamWatch.Drivers.Tests.Can;

public sealed class Mcp2515Tests
{
    private const int Mask = 0x1F0000FF;
    private const int Own = 0x06000007;
    private const int Broadcast = 0x060000FF;

    private readonly BoardClock _clock = new();
    private readonly Mcp2515Model _chip;
    private readonly Mcp2515 _driver;

    public Mcp2515Tests()
    {
        _chip = new Mcp2515Model(_clock);
        _driver = Started(_chip, 50_000);
    }

    [Theory]
    [InlineData(10_000, 0.875)]
    [InlineData(20_000, 0.875)]
    [InlineData(50_000, 0.875)]
    [InlineData(100_000, 0.875)]
    [InlineData(125_000, 0.875)]
    [InlineData(250_000, 0.875)]
    [InlineData(500_000, 0.875)]
    [InlineData(800_000, 0.8)]
    [InlineData(1_000_000, 0.75)]
    public void Every_bit_rate_is_exact_and_keeps_the_datasheets_rules(int bitRate, double samplePoint)
    {
        Started(_chip, bitRate);

        (int propagation, int phase1, int phase2, int jumpWidth) = _chip.Segments;
        Assert.Equal(bitRate, _chip.BitRate, 1e-6);
        Assert.Equal(samplePoint, (1.0 + propagation + phase1) / (1 + propagation + phase1 + phase2), 1e-9);
        Assert.True(phase2 >= 2 && phase2 > jumpWidth && propagation + phase1 >= phase2);
    }

    [Theory]
    [InlineData(8_000_000, 1_000_000)]
    [InlineData(16_000_000, 33_333)]
    [InlineData(16_000_000, 5_000)]
    [InlineData(16_000_000, 0)]
    public void A_rate_that_the_crystal_cannot_make_is_refused(int crystalHz, int bitRate) =>
        Assert.Contains(
            $"{bitRate} bit/s", Assert.Throws<BoardException>(() => new BitTiming(crystalHz, bitRate)).Message);

    [Fact]
    public void Identifier_length_and_data_survive_both_ways()
    {
        var random = new Random(1);
        for (int length = 0; length <= 8; length++)
        {
            var sent = new CanFrame { Id = random.Next(CanFrame.MaxId + 1), Length = length };
            random.NextBytes(sent.Data.AsSpan(0, length));
            Assert.True(_driver.HasRoom());
            _driver.Send(sent);
            Assert.Equivalent(sent, _chip.Transmit());

            sent.Id = (sent.Id & ~Mask) | Own;
            _chip.Hear(sent);
            var heard = new CanFrame();
            Assert.True(_driver.TryReceive(heard));
            Assert.Equal((sent.Id, sent.Length), (heard.Id, heard.Length));
            Assert.Equal(sent.Data, heard.Data);
        }
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.3)]
    [InlineData(0.9)]
    public void Frames_leave_in_order_whenever_the_bus_takes_them(double busShare)
    {
        var random = new Random(2);
        var left = new List<int>();
        _chip.AfterTransfer = () =>
        {
            if (random.NextDouble() < busShare && _chip.Transmit() is { } frame)
            {
                left.Add(frame.Id);
            }
        };

        for (int next = 0, turn = 0; turn < 100_000 && left.Count < 500; turn++)
        {
            if (_driver.HasRoom() && next < 500)
            {
                _driver.Send(new CanFrame { Id = next++ });
            }
        }

        Assert.Equal(Enumerable.Range(0, 500), left);
    }

    [Fact]
    public void All_three_transmit_buffers_are_used_and_a_full_chip_says_so()
    {
        int queued = 0;
        for (; queued < 10 && _driver.HasRoom(); queued++)
        {
            _driver.Send(new CanFrame());
        }

        Assert.Equal(3, queued);
    }

    [Fact]
    public void Frames_are_received_in_order_though_they_come_between_any_two_transfers()
    {
        var random = new Random(3);
        int next = 0;
        _chip.AfterTransfer = () =>
        {
            if (random.Next(3) == 0)
            {
                _chip.Hear(Numbered(next++));
            }
        };

        List<int> numbers = [.. Enumerable.Range(0, 3000).SelectMany(_ => Receive())];

        Assert.InRange(numbers.Count, next * 0.7, next);
        Assert.Equal(numbers.Order(), numbers);
    }

    [Fact]
    public void A_third_frame_is_lost_and_counted_once()
    {
        Enumerable.Range(0, 3).ToList().ForEach(number => _chip.Hear(Numbered(number)));
        _driver.Check();
        _driver.Check();

        Assert.Equal([0, 1], [.. Receive(), .. Receive(), .. Receive()]);
        Assert.Equal(1, _driver.Overflows);
    }

    [Theory]
    [InlineData(0x06085507, true, true)]
    [InlineData(0x060855FF, true, true)]
    [InlineData(0x06085508, true, false)]
    [InlineData(0x0A105507, true, false)]
    [InlineData(0, true, false)]
    [InlineData(0x06085507, false, false)]
    [InlineData(0, false, false)]
    public void Only_frames_for_this_node_pass_the_filters(int id, bool extended, bool passes)
    {
        _chip.Hear(new CanFrame { Id = id }, extended);

        Assert.Equal(passes, _driver.TryReceive(new CanFrame()));
    }

    [Fact]
    public void A_remote_request_is_dropped_and_a_long_length_code_means_eight()
    {
        var frame = new CanFrame();
        _chip.Hear(Numbered(1), lengthCode: 0x48);
        _chip.Hear(Numbered(2), lengthCode: 15);

        Assert.False(_driver.TryReceive(frame));
        Assert.True(_driver.TryReceive(frame));
        Assert.Equal(8, frame.Length);
    }

    [Fact]
    public void Error_counters_are_read_and_a_bus_off_that_passes_loses_nothing()
    {
        SendAndFail(times: 5);
        _chip.FailReception();
        _driver.Check();
        Assert.Equal((40, 1, 0), (_driver.TransmitErrors, _driver.ReceiveErrors, _driver.BusOffs));

        SendAndFail(times: 27);
        _driver.Check();
        _driver.Check();
        Assert.Null(_chip.Offered());

        _chip.SeeRecessiveBus();
        _driver.Check();
        Assert.Equal((0, 1, 0), (_driver.TransmitErrors, _driver.BusOffs, _driver.Restarts));
        Assert.Equal([5, 27], [_chip.Transmit().Id, _chip.Transmit().Id]);
    }

    [Fact]
    public void A_bus_off_that_lasts_restarts_the_chip()
    {
        SendAndFail(times: 32);
        _driver.Check();
        _clock.Advance(4);
        _driver.Check();
        Assert.False(_chip.IsOnBus);

        _clock.Advance(2);
        _driver.Check();
        Assert.True(_chip.IsOnBus);
        Assert.Equal((1, 1), (_driver.BusOffs, _driver.Restarts));
    }

    [Fact]
    public void A_chip_that_has_reset_is_set_up_again()
    {
        _chip.Reset();
        _driver.Check();
        _chip.Hear(Numbered(9));

        Assert.Equal(50_000, _chip.BitRate);
        Assert.Equal([9], Receive());
    }

    [Fact]
    public void A_chip_whose_crystal_is_slow_to_start_joins_the_bus_at_the_next_check()
    {
        var slow = new Mcp2515Model(_clock) { OscillatorStartMilliseconds = 100 };
        var driver = new Mcp2515(slow, _clock, new BitTiming(slow.CrystalHz, 50_000), Mask, Own, Broadcast);
        Assert.False(driver.Start());

        _clock.Advance(0.25);
        driver.Check();

        Assert.True(slow.IsOnBus && driver.HasRoom());
        Assert.Equal((50_000, 0), (slow.BitRate, driver.Restarts));
    }

    [Theory]
    [InlineData(0x00)]
    [InlineData(0xFF)]
    public void An_absent_chip_gives_and_takes_nothing_until_it_is_back(byte level)
    {
        _chip.AbsentLevel = level;
        _driver.Check();
        Assert.False(_driver.HasRoom());
        Assert.Empty(Receive());

        _chip.AbsentLevel = null;
        _driver.Check();
        Assert.True(_driver.HasRoom());
    }

    private static CanFrame Numbered(int number) => new() { Id = Own | (number << 8), Length = 8 };

    private Mcp2515 Started(Mcp2515Model chip, int bitRate)
    {
        var driver = new Mcp2515(chip, _clock, new BitTiming(chip.CrystalHz, bitRate), Mask, Own, Broadcast);
        Assert.True(driver.Start());
        return driver;
    }

    private int[] Receive()
    {
        var frame = new CanFrame();
        return _driver.TryReceive(frame) ? [(frame.Id >> 8) & 0xFFFF] : [];
    }

    private void SendAndFail(int times)
    {
        Assert.True(_driver.HasRoom());
        _driver.Send(new CanFrame { Id = times });
        for (int time = 0; time < times; time++)
        {
            _chip.FailTransmission();
        }
    }
}
