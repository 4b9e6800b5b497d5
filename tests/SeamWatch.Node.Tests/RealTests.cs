namespace SeamWatch.Node.Tests;

public class RealTests
{
    [Fact]
    public void The_functions_agree_with_the_frameworks()
    {
        for (double x = -9.99; x < 10; x += 0.07)
        {
            Assert.Equal(1, Real.Sqrt(Math.Exp(30 * x)) / Math.Exp(15 * x), 1e-14);
            Assert.Equal(1, Real.Exp(x) / Math.Exp(x), 1e-10);
            Assert.Equal(Math.Cos(x), Real.CosOfRoot(x * x), 1e-10);
            Assert.Equal(Math.Sin(x) / x, Real.SincOfRoot(x * x), 1e-10);
            Assert.Equal(1, Real.CosOfRoot(-x * x) / Math.Cosh(x), 1e-10);
        }
    }

    [Theory]
    [InlineData(-2.5, -3)]
    [InlineData(2.49, 2)]
    [InlineData(1e300, int.MaxValue)]
    [InlineData(double.NegativeInfinity, -int.MaxValue)]
    [InlineData(double.NaN, 0)]
    public void A_cast_rounds_and_saturates(double x, int expected) => Assert.Equal(expected, Real.ToInt(x));
}
