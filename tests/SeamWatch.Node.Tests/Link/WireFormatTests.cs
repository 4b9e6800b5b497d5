using System.Numerics;
using SeamWatch.Node.Link;
using SeamWatch.Protocol;
using SeamWatch.Simulation;

namespace SeamWatch.Node.Tests.Link;

public class WireFormatTests
{
    [Fact]
    public void The_check_is_the_published_crc_32()
    {
        byte[] message = [.. "123456789"u8, 0, 0, 0, 0];
        MessageCheck.Seal(message, message.Length, 0);
        Assert.Equal(0xCBF43926, BitConverter.ToUInt32(message, 9));
    }

    [Theory]
    [InlineData(-5, 0)]
    [InlineData(255, 255)]
    [InlineData(257, 256)]
    [InlineData(1_000_000, 244 << 12)]
    [InlineData(long.MaxValue, 255 << 15)]
    public void A_scaled_field_keeps_the_leading_bits_and_saturates(long value, long expected)
    {
        var fields = new BitCursor(new byte[2]);
        fields.PutScaled(value, 8, 4);
        fields.Put(0, 4);
        fields.Rewind();
        Assert.Equal(expected, fields.TakeScaled(8, 4));
    }

    [Theory]
    [InlineData(1L << 30, 0.0)]
    [InlineData(1L << 61, 1e-13)]
    public void A_sum_of_energies_matches_unbounded_arithmetic(long largest, double tolerance)
    {
        var random = new Random(2);
        (var sum, var pulse, BigInteger exact) = (new ScaledEnergy(), new ScaledEnergy(), 0);
        for (int count = 0; count < 1000; count++)
        {
            long countsSquared = random.NextInt64(largest) >> random.Next(50);
            pulse.SetPulse(countsSquared, 50_000);
            Assert.InRange(
                Math.ScaleB(pulse.Mantissa, pulse.Exponent), countsSquared * 2e4 * (1 - 3e-7), countsSquared * 2e4);
            sum.Add(pulse);
            exact += new BigInteger(pulse.Mantissa) << pulse.Exponent;
        }

        Assert.InRange((double)(exact - (new BigInteger(sum.Mantissa) << sum.Exponent)), 0, tolerance * (double)exact);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(6)]
    [InlineData(24)]
    public void Samples_come_out_of_a_segment_as_they_went_in(int bits)
    {
        var random = new Random(bits);
        var transfer = new Transfer(WaveformSegment.MaxBytes);
        var segment = new WaveformSegment { SampleRateMilliHz = 500_000, Ticks = DateTime.UnixEpoch.Ticks };
        List<int> sent = [];
        segment.WriteHead(transfer.Begin(), -(1 << 23));
        while (WaveformSegment.HasRoom(transfer.Fields) && sent.Count < 4000)
        {
            int[] group = [.. Enumerable.Range(0, random.Next(1, 17)).Select(_ => random.Next(1 << bits) - (1 << 23))];
            segment.WriteGroup(transfer.Fields, group, group.Length);
            sent.AddRange(group);
        }

        WaveformSegment.WriteEnd(transfer.Fields);
        transfer.End(0);
        transfer.Fields.Rewind();
        int[] samples = new int[WaveformSegment.MaxSamples];
        int length = 8 * transfer.Fields.TakeInt(8);
        Assert.Equal(sent, samples.Take(new WaveformSegment().Read(transfer.Fields, length, samples)));
    }

    [Fact]
    public void A_frame_takes_as_many_bits_as_stuffing_it_bit_by_bit_gives()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 500; trial++)
        {
            var frame = new CanFrame { Id = trial < 9 ? 0 : random.Next(CanFrame.MaxId), Length = trial % 9 };
            random.NextBytes(frame.Data.AsSpan(0, trial / 60));
            string id = frame.Id.ToString("B29", null);
            string bits = $"0{id[..11]}11{id[11..]}000{frame.Length:B4}"
                + string.Concat(frame.Data[..frame.Length].Select(each => $"{each:B8}"));

            // Long division by x^15 + x^14 + x^10 + x^8 + x^7 + x^4 + x^3 + 1.
            int remainder = (bits + new string('0', 15)).Aggregate(
                0, (rest, bit) => ((rest << 1) | (bit - '0')) is var next && next >= 0x8000 ? next ^ 0xC599 : next);
            string wire = "";
            foreach (char bit in $"{bits}{remainder:B15}")
            {
                wire += bit;
                wire += wire[Math.Max(0, wire.Length - 5)..] switch { "00000" => "1", "11111" => "0", _ => "" };
            }

            Assert.Equal(wire.Length + 13, CanWire.BitsOf(frame));
        }
    }

    [Fact]
    public void The_firmware_reports_the_version_that_it_was_built_as()
    {
        Version built = typeof(SeismicNode).Assembly.GetName().Version;
        Assert.Equal(StatusReporter.FirmwareVersion, (built.Major << 16) | (built.Minor << 8) | built.Build);
    }
}
