using System.CommandLine;
using SeamWatch.Cli.Output;
using SeamWatch.Protocol;
using SeamWatch.Surface.Bus;
using SeamWatch.Surface.Collection;

namespace SeamWatch.Cli.Nodes;

internal static class CalibrateCommand
{
    public static readonly string[] Columns =
    [
        "node", "input", "time", "verdict", "natural_hz", "damping", "sensitivity_v_per_m_per_s", "resistance_ohm",
        "noise_counts", "offset_counts", "hum_counts", "hum_hz", "misfit", "change",
    ];

    public static Command Create()
    {
        Argument<int> id = NodeOptions.Id();
        Option<int?> input = NodeOptions.Input();
        Option<BusAddress> bus = Options.Bus();
        Option<OutputFormat> format = Options.Format();
        var command = new Command(
            "calibrate",
            "Have a node test its geophones. It detects nothing meanwhile, for some seconds an input."
            + "\n\nExample: seamwatch node calibrate 7 --bus slcan:/dev/ttyACM0") { id, input, bus, format };
        command.SetAction(call =>
        {
            int node = call.GetValue(id);
            List<CalibrationRun> runs = NodeOptions.OnBus(call.GetRequiredValue(bus), client =>
                NodeOptions.InputsOf(node, client.StatusOf(node), call.GetValue(input)).Select(each =>
                {
                    call.Errors().WriteLine($"Calibrating input {each} of node {node}...");
                    return client.Calibrate(node, each);
                }).ToList());
            Listing.Write(call.Output(), call.GetValue(format), Columns, runs.Select(Row));
            foreach (CalibrationRun run in runs.Where(run => run.Verdict != SensorVerdict.Good))
            {
                call.Warn($"input {run.Input} needs attention: its verdict is '{Formats.Cells.Text(run.Verdict)}'.");
            }
        });
        return command;
    }

    public static object?[] Row(CalibrationRun run) =>
    [
        run.Node, run.Input, run.Time, run.Verdict, run.NaturalHz, run.Damping, run.SensitivityVoltsPerMetrePerSecond,
        run.ResistanceOhms, run.NoiseCounts, run.OffsetCounts, run.HumCounts, run.HumHz, run.Misfit, run.Change,
    ];
}
