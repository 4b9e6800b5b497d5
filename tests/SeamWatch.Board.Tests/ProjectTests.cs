using System.Xml.Linq;
using Mono.Cecil;

namespace SeamWatch.Board.Tests;

/// <summary>What can be known of the .nfproj projects without their project system.</summary>
public sealed class ProjectTests
{
    // Each package that a namespace needs, with those that it depends on.
    private static readonly Dictionary<string, string[]> PackagesOf = new()
    {
        ["nanoFramework.Device.Can"] = ["Device.Can", "Runtime.Events"],
        ["nanoFramework.Hardware.Esp32"] = ["Hardware.Esp32", "Runtime.Events"],
        ["nanoFramework.Json"] = ["Json", "System.Collections", "System.IO.Streams", "System.Text"],
        ["nanoFramework.Runtime.Events"] = ["Runtime.Events"],
        ["nanoFramework.Runtime.Native"] = ["Runtime.Native"],
        ["nanoFramework.TestFramework"] = ["TestFramework"],
        ["System"] = ["CoreLibrary", "Runtime.Native"],
        ["System.Collections"] = ["System.Collections"],
        ["System.Device.Gpio"] = ["System.Device.Gpio", "Runtime.Events"],
        ["System.Device.I2s"] = ["System.Device.I2s"],
        ["System.Device.Spi"] = ["System.Device.Spi", "System.Device.Gpio"],
        ["System.IO"] = ["System.IO.FileSystem", "Runtime.Events", "System.IO.Streams", "System.Text"],
        ["System.IO.Ports"] = ["System.IO.Ports", "Runtime.Events", "System.IO.Streams", "System.Text"],
        ["System.Text"] = ["System.Text"],
        ["System.Threading"] = ["CoreLibrary"],
    };

    public static TheoryData<string> Projects =>
        ["firmware/SeamWatch.Board.Esp32", "firmware/SeamWatch.Board.Stm32", "tests/SeamWatch.DeviceTests"];

    [Fact]
    public void On_the_real_CoreLibrary_the_sources_have_nothing_that_the_interpreter_gets_wrong()
    {
        string configuration = new DirectoryInfo(AppContext.BaseDirectory).Parent.Name;
        ModuleDefinition module = IlRules.Load(Repository.PathOf(
            $"tests/SeamWatch.Board.OnCoreLibrary/bin/{configuration}/netstandard2.0/"
            + "SeamWatch.Board.OnCoreLibrary.dll"));

        TypeDefinition[] ours = [.. module.GetTypes().Where(type =>
            type.FullName.StartsWith("SeamWatch.", StringComparison.Ordinal) && !type.FullName.Contains(".StandIns."))];

        Assert.Equal(2, ours.Count(type => type.Name == "Program"));
        Assert.Equal(1, module.AssemblyReferences.Single(reference => reference.Name == "mscorlib").Version.Major);
        Assert.Empty(ours.SelectMany(IlRules.Check).Select(finding => $"{finding.Rule}: {finding.Where}"));
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_project_lists_every_source_in_its_folder(string folder)
    {
        Assert.Empty(Directory.GetFiles(Resolve(folder, "."), "*.cs").Except(Sources(folder)));
        Assert.All(Sources(folder), source => Assert.True(File.Exists(source), source));
    }

    // One too many matters as much as one too few: a runtime refuses a program whose native assemblies it lacks.
    [Theory]
    [MemberData(nameof(Projects))]
    public void A_project_has_just_the_packages_that_its_sources_use(string folder)
    {
        IEnumerable<string> needed = Sources(folder).SelectMany(File.ReadLines)
            .Where(line => line.StartsWith("using ", StringComparison.Ordinal) && !line.Contains("SeamWatch"))
            .SelectMany(line => PackagesOf[line["using ".Length..^1]]);

        Assert.Equal(needed.Select(id => $"nanoFramework.{id}").Distinct().Order(), Packages(folder).Keys.Order());
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_project_references_each_package_at_its_version_and_the_libraries_CoreLibrary(string folder)
    {
        Dictionary<string, string> packages = Packages(folder);
        XElement core = XDocument.Load(Repository.PathOf("Directory.Packages.props")).Descendants()
            .Single(package => (string?)package.Attribute("Include") == "nanoFramework.CoreLibrary");

        Assert.Equal(
            packages.Select(package => Resolve("firmware", $"packages/{package.Key}.{package.Value}/lib")).Order(),
            Elements(folder, "HintPath").Select(hint => Path.GetDirectoryName(Resolve(folder, hint.Value)))
                .Distinct()
                .Order());
        Assert.Equal((string)core.Attribute("Version"), packages["nanoFramework.CoreLibrary"]);
    }

    private static Dictionary<string, string> Packages(string folder) =>
        XDocument.Load(Repository.PathOf($"{folder}/packages.config")).Root.Elements()
            .ToDictionary(package => (string)package.Attribute("id"), package => (string)package.Attribute("version"));

    private static IEnumerable<string> Sources(string folder) =>
        Elements(folder, "Compile").Select(item => Resolve(folder, (string)item.Attribute("Include")));

    private static IEnumerable<XElement> Elements(string folder, string name) =>
        XDocument.Load(Repository.PathOf($"{folder}/{Path.GetFileName(folder)}.nfproj")).Descendants()
            .Where(element => element.Name.LocalName == name);

    private static string Resolve(string folder, string path) =>
        Path.GetFullPath(Path.Combine(Repository.PathOf(folder), path.Replace('\\', '/')));
}
