using System.CommandLine;

namespace SeamWatch.Cli.Commands;

/// <summary>Every command, in the order that the help lists them.</summary>
internal static class Root
{
    public static RootCommand Create() => new("Seismic and rockburst monitoring for underground mines.")
    {
        // Trying it out
        DemoCommand.Create(),
        InitCommand.Create(),
        ReplayCommand.Create(),
        SimulateCommand.Create(),

        // Running a mine
        CollectCommand.Create(),
        ServeCommand.Create(),
        ReportCommand.Create(),
        AlarmsCommand.Create(),
        ReprocessCommand.Create(),
        BackupCommand.Create(),

        // Nodes and sensors
        NodeCommand.Create(),
        NodeFileCommand.Create(),
        SelfTestCommand.Create(),
        GpsCommand.Create(),
        SensorCommand.Create(),

        // Events
        DetectionsCommand.Create(),
        EventsCommand.Create(),
        LocateCommand.Create(),
        VelocityCommand.Create(),
        ClusterCommand.Create(),
        MultipletsCommand.Create(),
        DelayCommand.Create(),
        RelocateCommand.Create(),

        // Energy, hazard and shaking
        EnergyCommand.Create(),
        HazardCommand.Create(),
        VibrationCommand.Create(),
        ShakingCommand.Create(),

        // Files
        PickCommand.Create(),
        ScoreCommand.Create(),
        TuneCommand.Create(),
        InfoCommand.Create(),
        ConvertCommand.Create(),
        ImportCommand.Create(),
        ExportCommand.Create(),
    };
}
