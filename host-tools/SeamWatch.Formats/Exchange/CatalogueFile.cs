namespace SeamWatch.Formats;

/// <summary>Reads a catalogue that is a table or QuakeML, told apart by content.</summary>
internal static class CatalogueFile
{
    public const int MostEvents = 5_000_000;

    public static List<CatalogueEvent> Read(string path, Action<string> warn)
    {
        using FileStream file = InputFile.Open(path, Table.LargestBytes);
        bool isXml = InputFile.Head(file, 256).FirstOrDefault(letter => letter is > 32 and < 127) == '<';
        List<CatalogueEvent> events =
            [.. (isXml ? QuakeMlReader.Read(file, path, warn) : ReadTable(file, path)).Take(MostEvents + 1)];
        return events.Count <= MostEvents
            ? events
            : throw new InvalidDataException($"{path}: a catalogue holds at most {MostEvents} events. Split it.");
    }

    private static IEnumerable<CatalogueEvent> ReadTable(FileStream file, string path)
    {
        using var table = new Table(file, path, "time", "energy_j", "x_m", "y_m", "latitude", "longitude", "magnitude");
        TableColumn time = table.Require("time");
        TableColumn? kind = table.Find("kind", "event type");
        TableColumn? flag = table.Find("flag");
        TableColumn? x = table.Find("x_m");
        TableColumn? y = table.Find("y_m");
        TableColumn? z = table.Find("z_m");
        TableColumn? latitude = table.Find("latitude");
        TableColumn? longitude = table.Find("longitude");
        TableColumn? stations = table.Find("stations", "sensors used", "num sensors used");
        TableColumn? rms = table.Find("rms_s");
        TableColumn? energy = table.Find("energy_j");
        TableColumn? magnitude = table.Find("magnitude", "local mag", "local magnitude", "ml", "mag");
        TableColumn? moment = table.Find("moment_n_m", "moment total", "seismic moment", "moment");

        // A bare "depth" is in kilometres as often as in metres, so only one that names its unit is taken.
        TableColumn? depth = z is null ? table.Find("depth_m") : null;
        if (depth is not null && ColumnNames.Key(depth.Name) == "depth")
        {
            throw table.Lacks("'depth_m' or 'depth_km', and 'depth' does not say which it is");
        }

        while (table.Read())
        {
            var read = new CatalogueEvent(table.Time(time))
            {
                Kind = table.OptionalText(kind),
                XMetres = table.OptionalNumber(x),
                YMetres = table.OptionalNumber(y),
                ZMetres = table.OptionalNumber(z) ?? -table.OptionalNumber(depth),
                Latitude = table.OptionalNumber(latitude),
                Longitude = table.OptionalNumber(longitude),
                Stations = (long?)table.OptionalNumber(stations),
                RmsSeconds = table.OptionalNumber(rms),
                EnergyJoules = table.OptionalNumber(energy),
                Magnitude = table.OptionalNumber(magnitude),
                MomentNewtonMetres = table.OptionalNumber(moment),
                Flag = table.OptionalText(flag),
            };
            yield return read.Fault() is { } fault ? throw table.Bad(fault) : read;
        }
    }
}
