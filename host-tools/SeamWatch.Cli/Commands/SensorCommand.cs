using System.CommandLine;

namespace SeamWatch.Cli.Commands;

internal static class SensorCommand
{
    public static Command Create() => new(
        "sensor", "Fit, describe and correct for a geophone.\n\nExample: seamwatch sensor fit release.mseed")
    {
        SensorFitCommand.Create(),
        SensorResponseCommand.Create(),
        SensorDeconvolveCommand.Create(),
        SensorBandCommand.Create(),
    };
}
