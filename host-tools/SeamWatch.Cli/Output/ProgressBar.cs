using System.Globalization;
using Spectre.Console;

namespace SeamWatch.Cli.Output;

/// <summary>
/// Shows how far a long job has come: a live bar on a terminal, and a line for each tenth anywhere else.
/// </summary>
internal static class ProgressBar
{
    /// <param name="job">Reports the share that it has done, from 0 to 1.</param>
    public static void Show(TextWriter errors, string title, Action<Action<double>> job)
    {
        if (errors != Console.Error || Console.IsErrorRedirected)
        {
            int shown = 0;
            job(share =>
            {
                if ((int)(10 * share) is var tenths && tenths > shown)
                {
                    shown = tenths;
                    errors.WriteLine(string.Create(
                        CultureInfo.InvariantCulture, $"{title} [{new string('#', tenths),-10}] {10 * tenths}%"));
                }
            });
            return;
        }

        AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(errors) }).Progress().AutoClear(true)
            .Columns(
                new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(context =>
            {
                ProgressTask task = context.AddTask(Markup.Escape(title), maxValue: 1);
                job(share => task.Value = share);
            });
    }
}
