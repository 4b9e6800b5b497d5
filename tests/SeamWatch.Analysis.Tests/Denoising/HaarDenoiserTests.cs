using SeamWatch.Analysis.Denoising;

namespace SeamWatch.Analysis.Tests.Denoising;

public class HaarDenoiserTests
{
    [Fact]
    public void Noise_falls_fivefold_and_a_pulse_keeps_its_peak_even_across_two_stretches()
    {
        double[] clean = new double[70_000];
        clean.AddRinging(34_990, 300, 20, 40);
        double[] denoised = HaarDenoiser.Apply(Records.Noise(clean.Length, 10, 1).Plus(at => clean[at] + 1e6));

        Assert.InRange(
            Math.Sqrt(denoised.Zip(clean).Average(pair => Math.Pow(pair.First - 1e6 - pair.Second, 2))), 0, 2);
        Assert.Equal(clean.Max(), denoised.Max() - 1e6, 20.0);
    }

    [Fact]
    public void A_record_without_noise_comes_back_as_it_was()
    {
        double[] record = new double[3000];
        record.AddRinging(1, 1e-9, 7, 10);
        record.AddRinging(2950, 1e-9, 7, 10);

        Assert.All(HaarDenoiser.Apply(record).Zip(record), pair => Assert.Equal(pair.Second, pair.First, 1e-22));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(5)]
    public void A_short_flat_record_stays_flat(int length) =>
        Assert.Equal(Enumerable.Repeat(7.0, length), HaarDenoiser.Apply([.. Enumerable.Repeat(7.0, length)]));
}
