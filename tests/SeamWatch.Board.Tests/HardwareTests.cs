using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using SeamWatch.Board.StandIns;
using SeamWatch.Drivers.Setup;

namespace SeamWatch.Board.Tests;

/// <summary>Holds hardware/ to the code, and its files to each other.</summary>
public sealed partial class HardwareTests
{
    [Theory]
    [InlineData("Esp32")]
    [InlineData("Stm32")]
    public void The_code_has_the_pins_of_the_pin_map(string board)
    {
        var map = new PinMap(board);
        FieldInfo[] pins = typeof(Hardware).Assembly.GetType($"SeamWatch.Board.{board}.Pins").GetFields();

        Assert.All(pins, pin => Assert.Equal((pin.Name, map[pin.Name]), (pin.Name, (int)pin.GetRawConstantValue())));
        Assert.Equal(pins.Length, pins.DistinctBy(pin => map[pin.Name]).Count());

        // The STM32's runtime fixes its SPI, CAN and serial pins; booting on the bench checks those.
        Assert.All(
            map.Rows.Keys.Except(pins.Select(pin => pin.Name)),
            signal => Assert.Matches("^Stm32 .*(Clock|Mosi|Miso|Receive|Transmit)$", $"{board} {signal}"));
    }

    [Theory]
    [InlineData("Esp32", "sheet-2-esp32.svg")]
    [InlineData("Stm32", "sheet-3-stm32.svg")]
    public void The_schematic_puts_each_signal_on_its_pins_line(string board, string sheet)
    {
        (string Text, int Y)[] labels = [.. Labels(Repository.PathOf($"hardware/{sheet}"))];

        Assert.All(new PinMap(board).Rows.Where(row => row.Key != "GpsTransmit"), row =>
        {
            int pinY = labels.Single(label => label.Text == $"{row.Value.Pin} {row.Value.Header}".Trim()).Y;
            Assert.Contains(
                labels, label => label.Text.Split(", ").Contains(row.Key) && Math.Abs(label.Y - pinY) <= 10);
        });
    }

    [Fact]
    public void The_parts_list_has_each_part_of_each_sheet_and_no_other()
    {
        IEnumerable<string> listed = File.ReadLines(Repository.PathOf("hardware/parts.csv")).Skip(1)
            .Select(line => line.Split(','))
            .SelectMany(cells => cells[1].Split(' ').Select(part => $"sheet-{cells[0]} {part}"));
        IEnumerable<string> drawn = Directory.GetFiles(Repository.PathOf("hardware"), "sheet-*.svg")
            .SelectMany(sheet => Labels(sheet).Select(label => Reference().Match(label.Text))
                .Where(match => match.Success)
                .Select(match => $"{Path.GetFileName(sheet)[..7]} {match.Groups[1]}"));

        Assert.Equal(listed.Order(), drawn.Distinct().Order());
    }

    [FactNeeds(Needs.NgSpice)]
    public void The_circuit_gives_the_gain_and_current_that_the_firmware_assumes_and_the_budget_that_is_stated()
    {
        const double AdcNoiseVolts = 5.5e-6;
        const double FullScaleRmsVolts = 2.5 / 1.41421356;
        ILookup<string, double> printed = Printed()
            .Matches(Peer.Run(Needs.NgSpice, "-b", Repository.PathOf("hardware/front-end.cir")))
            .ToLookup(
                line => line.Groups[1].Value, line => double.Parse(line.Groups[2].Value, CultureInfo.InvariantCulture));
        double[] gains = [.. printed["gain"]];
        double[] noise =
            [.. printed["onoise_total"].Zip(gains, (volts, gain) => double.Hypot(volts, AdcNoiseVolts) / gain)];
        string page = File.ReadAllText(Repository.PathOf("hardware/README.md"));

        Assert.Equal(1, gains[1] / gains[0] / BoardSettings.HighGain, 0.003);
        Assert.Equal(1, printed["coil_a"].Single() * 1e6 / BoardSettings.CoilMicroamps, 0.01);
        Assert.All(
            new FormattableString[]
            {
                $"| {gains[0]:F3} | {gains[1]:F2} |",
                $"| {noise[0] * 1e6:F2} µV | {noise[1] * 1e6:F2} µV |",
                $"| {Decibels(0, 0):F1} dB | {Decibels(1, 1):F1} dB |",
                $"{Decibels(0, 1):F0} dB",
            },
            figures => Assert.Contains(figures.ToString(CultureInfo.InvariantCulture), page));

        double Decibels(int loud, int quiet) => 20 * Math.Log10(FullScaleRmsVolts / gains[loud] / noise[quiet]);
    }

    private static IEnumerable<(string Text, int Y)> Labels(string sheet) => XDocument.Load(sheet).Descendants()
        .Where(element => element.Name.LocalName == "text" && (string?)element.Attribute("class") != "note")
        .Select(text => (text.Value, (int)text.Attribute("y")));

    [GeneratedRegex(@"^((?:[RCDUXJ]|JP|PS|FB)\d+)[AB]?(?: |$)")]
    private static partial Regex Reference();

    [GeneratedRegex(@"^(\w+) = (\S+)$", RegexOptions.Multiline)]
    private static partial Regex Printed();
}
