using System.CommandLine;
using System.CommandLine.Parsing;
using System.Data.Common;
using System.Globalization;
using SeamWatch.Cli.Commands;

namespace SeamWatch.Cli;

internal static class Program
{
    private const int BadData = 1;
    private const int WrongCall = 2;
    private const string TraceVariable = "SEAMWATCH_TRACE";

    /// <summary>How to call this same program again: as an installed tool, or from the checkout.</summary>
    internal static string Invocation =>
        File.Exists("nf.sln")
            && AppContext.BaseDirectory.StartsWith(Path.GetFullPath("host-tools"), StringComparison.Ordinal)
            ? "dotnet run --project host-tools/SeamWatch.Cli -c Release --"
            : "seamwatch";

    private static int Main(string[] args)
    {
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;

        // Our transforms are short and many, and spreading each over the cores costs more than it saves.
        MathNet.Numerics.Control.UseSingleThread();
        Console.OutputEncoding = new System.Text.UTF8Encoding(false);
        using var output = new StreamWriter(Console.OpenStandardOutput()) { AutoFlush = !Console.IsOutputRedirected };
        return Run(args, output, Console.Error);
    }

    internal static int Run(string[] args, TextWriter output, TextWriter errors)
    {
        // Without this a file named "@shift.csv" would be read as a list of arguments.
        ParseResult call = Root.Create().Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        string[] faults = [.. MisspeltFlags(call), .. call.Errors.Select(error => error.Message)];
        if (faults.Length > 0)
        {
            return Refuse(call, faults, errors);
        }

        // In a list, a command is its first sentence. Its own help has the rest, and the example.
        foreach (Command listed in call.CommandResult.Command.Subcommands)
        {
            string opening = listed.Description!.Split("\n\n")[0].ReplaceLineEndings(" ");
            listed.Description = $"{opening.Split(". ")[0].TrimEnd('.')}.";
        }

        try
        {
            return call.Invoke(new InvocationConfiguration
            {
                Output = output,
                Error = errors,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            });
        }
        catch (Exception failure)
        {
            return Report(call, failure, errors);
        }
    }

    /// <summary>A command that takes any number of files would otherwise take a misspelt flag for one.</summary>
    private static IEnumerable<string> MisspeltFlags(ParseResult call) => call.CommandResult.Children
        .OfType<ArgumentResult>()
        .SelectMany(argument => argument.Tokens, (_, token) => token.Value)
        .Where(word => word.StartsWith("--", StringComparison.Ordinal) && !Path.Exists(word))
        .Select(word => $"Unrecognized option '{word}'.");

    private static int Report(ParseResult call, Exception failure, TextWriter errors)
    {
        switch (failure)
        {
            case AggregateException { InnerException: { } first }:
                return Report(call, first, errors);
            case UsageException:
                return Refuse(call, [failure.Message], errors);
            case InvalidDataException or IOException or UnauthorizedAccessException or ArgumentException or DbException:
                errors.WriteLine($"error: {failure.Message}");
                return BadData;
            default:
                errors.WriteLine(Environment.GetEnvironmentVariable(TraceVariable) is null
                    ? $"error: SeamWatch failed: {failure.Message} Set {TraceVariable}=1 for details to report."
                    : $"error: {failure}");
                return BadData;
        }
    }

    private static int Refuse(ParseResult call, IEnumerable<string> causes, TextWriter errors)
    {
        foreach (string cause in causes)
        {
            errors.WriteLine($"error: {cause}");
        }

        string path = "";
        for (Command? command = call.CommandResult.Command; command is not (null or RootCommand);
            command = command.Parents.OfType<Command>().FirstOrDefault())
        {
            path = $"{command.Name} {path}";
        }

        errors.WriteLine($"See 'seamwatch {path}--help'.");
        return WrongCall;
    }
}
