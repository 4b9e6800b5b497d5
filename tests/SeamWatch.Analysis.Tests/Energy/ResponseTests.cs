using MathNet.Numerics;
using SeamWatch.Analysis.Energy;

namespace SeamWatch.Analysis.Tests.Energy;

public class ResponseTests
{
    // The gain without directivity at L = 150, d = 40, γ = 0.01 is printed as 20.22089, which its own
    // integral contradicts.
    [Theory]
    [InlineData(150, 40, 0, 1.39208, 27.81385, 2.03222, 40.60388)]
    [InlineData(150, 40, 0.01, 0.59607, 11.90972, 1.02015, 20.3828)]
    [InlineData(150, 40, 0.02, 0.27888, 5.57204, 0.55365, 11.06196)]
    [InlineData(150, 110, 0, 0.44064, 24.21104, 1.11666, 61.35508)]
    [InlineData(150, 110, 0.01, 0.10186, 5.59672, 0.29839, 16.39509)]
    [InlineData(150, 110, 0.02, 0.02462, 1.35275, 0.083107, 4.56633)]
    [InlineData(200, 40, 0, 1.72200, 25.80425, 2.31244, 34.65202)]
    [InlineData(200, 40, 0.01, 0.65195, 9.76950, 1.06781, 16.00118)]
    [InlineData(200, 40, 0.02, 0.28852, 4.31928, 0.56186, 8.41950)]
    [InlineData(200, 110, 0, 0.66182, 27.27286, 1.35924, 56.01276)]
    [InlineData(200, 110, 0.01, 0.13008, 5.36045, 0.32950, 13.57833)]
    [InlineData(200, 110, 0.02, 0.02828, 1.16539, 0.08716, 3.58827)]
    public void Table_2_1_of_the_paper_is_reproduced(
        double length, double ahead, double gamma, double integral, double gain, double plainIntegral, double plainGain)
    {
        var face = new Face(length, 2.5);
        Geophone axial = new(ahead), plain = axial with { Axes = [] };
        double euPerFlux = new AresSystem().EuPerFlux(ahead);
        Assert.Equal(1, Response.Integral(face, axial, gamma) / integral, 1e-3);
        Assert.Equal(1, Response.ToFace(face, axial).PerJoule(gamma) * euPerFlux / gain, 1e-3);
        Assert.Equal(1, Response.Integral(face, plain, gamma) / plainIntegral, 1e-3);
        Assert.Equal(1, Response.ToFace(face, plain).PerJoule(gamma) * euPerFlux / plainGain, 1e-3);
    }

    [Fact]
    public void The_quadrature_agrees_with_a_fine_plain_one_for_any_place_and_axis()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 100; trial++)
        {
            double length = 20 + (480 * random.NextDouble()), ahead = Math.Pow(300, random.NextDouble());
            double along = length * random.NextDouble(), gamma = 0.1 * random.NextDouble();
            (double sin, double cos) = double.SinCosPi(2 * random.NextDouble());
            double plain = Integrate.GaussKronrod(
                place =>
                {
                    double x = along - place, r = double.Hypot(x, ahead);
                    return Math.Exp(-gamma * (r - ahead)) * Math.Pow(
                        0.111 + (Math.Abs((x * cos) + (ahead * sin)) / r), 2) / r;
                },
                0, length, 1e-9, 25);
            double ours = Response.Integral(
                new Face(length, 2), new Geophone(ahead, along) { Axes = [new(cos, sin, 0)] }, gamma);
            Assert.Equal(1, ours * Math.Exp(gamma * ahead) / plain, 1e-4);
        }
    }

    [Fact]
    public void Three_components_take_the_whole_flux()
    {
        var geophone = new Geophone(40) { Axes = Geophone.ThreeComponents };
        double closedForm = Math.Asinh(200.0 / 40) / (Math.PI * 200 * 2.5 * 1300 * 1800);
        Assert.Equal(1, Response.ToFace(new Face(200, 2.5), geophone).PerJoule(0) / closedForm, 1e-12);
    }

    [Fact]
    public void A_point_source_follows_equation_2_15a()
    {
        double eu = Response.ToPoint(new Face(200, 2.5), new Geophone(40), 30).PerJoule(0.02) * new AresSystem()
            .EuPerFlux(40);
        Assert.Equal(187.3131 * 40 / (50 * 2.5) * Math.Pow(0.111 + 0.6, 2) * Math.Exp(-1), eu, 1e-4);
    }
}
