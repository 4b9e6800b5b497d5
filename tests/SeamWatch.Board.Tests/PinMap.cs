using System.Globalization;

namespace SeamWatch.Board.Tests;

/// <summary>One board's rows of hardware/pins.csv.</summary>
internal sealed class PinMap(string board)
{
    /// <summary>Each signal's pin, and its name on the header if it has another.</summary>
    public Dictionary<string, (string Pin, string Header)> Rows { get; } = File
        .ReadLines(Repository.PathOf("hardware/pins.csv"))
        .Select(line => line.Split(','))
        .Where(cells => cells[0] == board)
        .ToDictionary(cells => cells[1], cells => (cells[2], cells[3]));

    /// <summary>The runtime's number for a signal's pin: IO26 is 26, and PB3 is 16 + 3.</summary>
    public int this[string signal] =>
        (Rows[signal].Pin[0] == 'P' ? 16 * (Rows[signal].Pin[1] - 'A') : 0)
        + int.Parse(Rows[signal].Pin[2..], CultureInfo.InvariantCulture);
}
