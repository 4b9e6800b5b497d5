using System.CommandLine;
using System.Globalization;
using System.Reflection;

namespace SeamWatch.Cli;

internal static class Program
{
    private const int BadData = 1;
    private const int WrongCall = 2;

    /// <summary>How to call this same program again: as an installed tool, or from the checkout.</summary>
    internal static string Invocation =>
        File.Exists("nf.sln") && AppContext.BaseDirectory.StartsWith(Path.GetFullPath("host-tools"), StringComparison.Ordinal)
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
        ParseResult call = Root().Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (call.Errors.Count > 0)
        {
            return Refuse(call, call.Errors.Select(error => error.Message), errors);
        }

        // In a list, a command is its first sentence. Its own help has the rest, and the example.
        foreach (Command listed in call.CommandResult.Command.Subcommands)
        {
            listed.Description = $"{listed.Description!.Split("\n\n")[0].ReplaceLineEndings(" ").Split(". ")[0].TrimEnd('.')}.";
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
        catch (UsageException wrong)
        {
            return Refuse(call, [wrong.Message], errors);
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException or UnauthorizedAccessException
            or ArgumentException or System.Data.Common.DbException)
        {
            errors.WriteLine($"error: {failure.Message}");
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

    internal static RootCommand Root()
    {
        var root = new RootCommand("Seismic and rockburst monitoring for underground mines.");
        var sensor = new Command("sensor", "Fit, describe and correct for a geophone.\n\nExample: seamwatch sensor fit release.mseed");
        foreach (Type type in typeof(Program).Assembly.GetTypes().OrderBy(type => type.Name, StringComparer.Ordinal))
        {
            if (type.Namespace == "SeamWatch.Cli.Commands" && type.Name.EndsWith("Command", StringComparison.Ordinal)
                && type.GetMethod("Create", BindingFlags.Public | BindingFlags.Static)?.Invoke(null, null) is Command command)
            {
                (type.Name.StartsWith("Sensor", StringComparison.Ordinal) ? sensor : root).Add(command);
            }
        }

        root.Add(sensor);
        return root;
    }
}
