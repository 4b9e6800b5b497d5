using Mono.Cecil;

namespace SeamWatch.Node.Tests.Interpreter;

public class FirmwareIlTests
{
    private static readonly (string Offence, IlRule Rule)[] Expected =
    [
        (typeof(Offences.GenericType<>).Name, IlRule.Generic),
        (nameof(Offences.GenericMethod), IlRule.Generic),
        (nameof(Offences.GenericCall), IlRule.Generic),
        (nameof(Offences.GenericDelegate), IlRule.Generic),
        (nameof(Offences.Matrix), IlRule.MultidimensionalArray),
        (nameof(Offences.StackBuffer), IlRule.StackAlloc),
        (nameof(Offences.Pinning), IlRule.Fixed),
        (nameof(Offences.IWithBody), IlRule.DefaultInterfaceMethod),
        (nameof(Offences.EnumToString), IlRule.EnumAsText),
        (nameof(Offences.EnumInFormat), IlRule.EnumAsText),
        (nameof(Offences.StaticFromStatic), IlRule.StaticOrder),
        (nameof(Offences.StaticThroughCall), IlRule.StaticOrder),
        (nameof(Offences.CheckedSum), IlRule.Checked),
        (nameof(Offences.CheckedCast), IlRule.Checked),
        (nameof(Offences.CatchesDivision), IlRule.ArithmeticCatch),
        (nameof(Offences.DoubleCast), IlRule.FloatToInteger),
        (nameof(Offences.WidenedUshort), IlRule.UnsignedWidening),
        (nameof(Offences.WidenedByte), IlRule.UnsignedWidening),
        (nameof(Offences.WidenedUint), IlRule.UnsignedWidening),
        (nameof(Offences.LargeLiteral), IlRule.UnsignedWidening),
        (nameof(Offences.UintShifted), IlRule.UnsignedAsSigned),
        (nameof(Offences.UintReturned), IlRule.UnsignedAsSigned),
        (nameof(Offences.UintPassed), IlRule.UnsignedAsSigned),
        (nameof(Offences.UlongShifted), IlRule.UnsignedAsSigned),
    ];

    private static readonly TypeDefinition OffenceTypes =
        IlRules.Load(typeof(Offences).Assembly.Location).GetType(typeof(Offences).FullName);

    /// <summary>
    /// Taken from the folder, so that a new firmware project fails here until this one references it.
    /// </summary>
    public static TheoryData<string> Firmware => [.. FirmwareNames()];

    public static TheoryData<string> OffenceNames => [.. Expected.Select(each => each.Offence)];

    [Theory]
    [MemberData(nameof(Firmware))]
    public void Firmware_has_nothing_that_the_interpreter_gets_wrong(string assembly)
    {
        string findings = string.Join('\n', IlRules.Check(Load(assembly)).Select(each => $"{each.Rule}: {each.Where}"));

        Assert.True(findings == "", findings);
    }

    [Theory]
    [MemberData(nameof(Firmware))]
    public void Firmware_references_only_CoreLibrary_and_firmware(string assembly)
    {
        AssemblyNameReference core = Assert.Single(
            Load(assembly).AssemblyReferences, reference => !FirmwareNames().Contains(reference.Name));

        Assert.Equal(("mscorlib", 1), (core.Name, core.Version.Major));
    }

    [Theory]
    [MemberData(nameof(Firmware))]
    public void Firmware_fits_the_16_bit_code_offsets_of_a_pe_file(string assembly) => Assert.InRange(
        Load(assembly).GetTypes().SelectMany(type => type.Methods).Sum(method => method.Body?.CodeSize ?? 0),
        0,
        0xFFFF);

    [Theory]
    [MemberData(nameof(OffenceNames))]
    public void An_offence_is_found(string offence) =>
        Assert.Contains(Expected.Single(each => each.Offence == offence).Rule, Broken(offence));

    [Fact]
    public void Every_rule_is_shown_to_fail() =>
        Assert.Equal(Enum.GetValues<IlRule>(), Expected.Select(each => each.Rule).Distinct().Order());

    [Fact]
    public void Safe_code_that_looks_alike_passes() => Assert.Empty(Broken(nameof(Offences.Harmless)));

    private static IEnumerable<IlRule> Broken(string offence) =>
        IlRules.Check(OffenceTypes.NestedTypes.Single(type => type.Name == offence)).Select(finding => finding.Rule);

    private static IEnumerable<string> FirmwareNames() => Directory.GetDirectories(Repository.PathOf("firmware"))
        .SelectMany(folder => Directory.GetFiles(folder, "*.csproj")).Select(Path.GetFileNameWithoutExtension);

    private static ModuleDefinition Load(string assembly) =>
        IlRules.Load(Path.Combine(AppContext.BaseDirectory, assembly + ".dll"));
}
