using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using SeamWatch.Cli.Commands;

namespace SeamWatch.Cli.Tests;

public partial class HelpTests
{
    public static TheoryData<string> Commands() => [.. Paths(Root.Create(), "")];

    [Theory]
    [MemberData(nameof(Commands))]
    public void Every_command_has_help_with_an_example_that_parses(string path)
    {
        Tool help = Tool.Run([.. path.Split(' '), "--help"]);
        Assert.Equal(0, help.ExitCode);
        Assert.Contains($"Example: seamwatch {path}", help.Output);

        string description = Root.Create().Parse(path).CommandResult.Command.Description;
        Assert.All(Call().Matches(description), example => Assert.Empty(Faults(example.Groups[1].Value)));
    }

    [Fact]
    public void Every_call_in_the_manual_parses()
    {
        string[] calls =
        [
            .. Directory.GetFiles(Repository.PathOf("docs"), "*.md").Append(Repository.PathOf("README.md"))
                .SelectMany(page => File.ReadAllText(page).Replace("\\\n", " ").Split('\n'))
                .Where(line => line.TrimStart().StartsWith("seamwatch ", StringComparison.Ordinal))
                .Select(line => Call().Match(line).Groups[1].Value),
        ];
        Assert.NotEmpty(calls);
        Assert.Empty(calls.SelectMany(Faults));
    }

    private static IEnumerable<string> Faults(string call) =>
        Root.Create().Parse([.. CommandLineParser.SplitCommandLine(call)]).Errors
            .Select(error => $"{call}: {error.Message}");

    private static IEnumerable<string> Paths(Command parent, string prefix) => parent.Subcommands
        .SelectMany(command => Paths(command, $"{prefix}{command.Name} ").Prepend(prefix + command.Name));

    [GeneratedRegex(@"(?:Example: |^\s*)seamwatch ([^\n#>|]+)", RegexOptions.Multiline)]
    private static partial Regex Call();
}
