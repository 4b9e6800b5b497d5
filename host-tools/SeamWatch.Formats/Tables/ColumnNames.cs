using System.Text;

namespace SeamWatch.Formats;

/// <summary>A column of a table, under the name that the file gives it.</summary>
/// <param name="Scale">What turns the unit in that name into the unit that was asked for.</param>
internal sealed record TableColumn(int Index, string Name, double Scale = 1);

/// <summary>
/// The names that people give to our columns. Letter case, accents, spaces and punctuation do not count.
/// </summary>
internal static class ColumnNames
{
    /// <summary>Best first, and without the unit.</summary>
    private static readonly Dictionary<string, string[]> Aliases = new()
    {
        ["station"] =
            ["station code", "code", "sta", "station name", "name", "station id", "sensor", "stacja", "nazwa", "id"],
        ["event"] = ["event id", "evid", "event name", "zdarzenie", "id"],
        ["time"] =
        [
            "time utc", "utc", "date time", "date time utc", "timestamp", "origin time", "event time", "arrival time",
            "pick time", "czas", "time of day", "hour", "godzina", "date", "data",
        ],
        ["date"] = ["data"],
        ["phase"] = ["phase hint", "phase type", "faza"],
        ["file"] = ["file name", "path", "plik"],
        ["channel"] = ["channel code", "cha", "chan", "component", "kanał"],
        ["x"] = ["easting", "east"],
        ["y"] = ["northing", "north"],
        ["z"] = ["elevation", "elev", "altitude", "alt", "height"],
        ["elevation"] = ["elev", "altitude", "alt", "height", "z"],
        ["latitude"] = ["lat", "latitude deg", "lat deg"],
        ["longitude"] = ["lon", "long", "lng", "longitude deg", "lon deg"],
        ["energy"] = ["energy total", "total energy", "radiated energy", "seismic energy", "energia"],
        ["uncertainty"] = ["time uncertainty", "sigma"],
        ["sample_rate"] = ["sampling rate", "rate"],
    };

    private static readonly Dictionary<string, (string Suffix, double Scale)[]> Units = new()
    {
        ["m"] = [("m", 1), ("", 1), ("metres", 1), ("meters", 1), ("masl", 1), ("km", 1000), ("ft", 0.3048),
            ("feet", 0.3048)],
        ["s"] = [("s", 1), ("", 1), ("sec", 1), ("seconds", 1), ("ms", 1e-3)],
        ["j"] = [("j", 1), ("", 1), ("joules", 1), ("kj", 1000)],
        ["hz"] = [("hz", 1), ("", 1)],
        ["deg"] = [("deg", 1), ("", 1), ("degrees", 1)],
    };

    /// <summary>
    /// The keys under which a column may stand, best first, each with the factor to the column's unit.
    /// </summary>
    public static IEnumerable<(string Key, double Scale)> Spellings(string name, params string[] aliases)
    {
        int cut = name.LastIndexOf('_');
        (string stem, (string Suffix, double Scale)[] units) =
            cut > 0 && Units.TryGetValue(name[(cut + 1)..], out var known) ? (name[..cut], known) : (name, [("", 1)]);
        string[] stems = [stem, .. aliases, .. Aliases.GetValueOrDefault(stem, [])];
        return stems.SelectMany(each => units.Select(unit => (Key(each) + unit.Suffix, unit.Scale)));
    }

    /// <summary>"Energy [J]" and "energy_j" have one key.</summary>
    public static string Key(string name) =>
        Letters(Letters(name).Normalize(NormalizationForm.FormD)).ToLowerInvariant();

    private static string Letters(string text) => string.Concat(text.Where(char.IsLetterOrDigit));
}
