using System.CommandLine;
using System.Reflection;
using SeamWatch.Analysis;
using SeamWatch.Cli.Commands;

namespace SeamWatch.Cli.Tests;

public class ReleasedSurfaceTests
{
    [Fact]
    public void Every_released_command_flag_and_public_member_is_still_there()
    {
        string[] today = [.. Flags(Root.Create(), "seamwatch"), .. Members(typeof(Point3).Assembly)];
        Assert.Empty(File.ReadLines(Repository.PathOf("tests/Released/1/surface.txt")).Except(today));
    }

    private static IEnumerable<string> Flags(Command command, string path) =>
    [
        path,
        .. command.Options.Select(option => $"{path} {option.Name}"),
        .. command.Subcommands.SelectMany(child => Flags(child, $"{path} {child.Name}")),
    ];

    private static IEnumerable<string> Members(Assembly library) =>
        from type in library.GetExportedTypes()
        from member in type.GetMembers()
        where member.DeclaringType == type && member is not MethodInfo { IsVirtual: true }
        select $"{type}: {member}".Replace("SeamWatch.Analysis.", "").Replace("System.", "");
}
