using Mono.Cecil;
using Mono.Cecil.Cil;

namespace SeamWatch.Tests;

/// <summary>
/// What compiles against CoreLibrary, and then crashes the interpreter or gives another answer than .NET.
/// </summary>
internal enum IlRule
{
    Generic,
    MultidimensionalArray,
    StackAlloc,
    Fixed,
    DefaultInterfaceMethod,

    /// <summary>The interpreter prints the number, not the name.</summary>
    EnumAsText,

    /// <summary>Static constructors run at start-up in no dependable order, so none may need another's.</summary>
    StaticOrder,

    /// <summary>Checked arithmetic wraps.</summary>
    Checked,

    /// <summary>Division by zero throws a plain Exception, which a narrower catch misses.</summary>
    ArithmeticCatch,

    /// <summary>An out-of-range cast wraps, where .NET saturates. Real has the casts that are guarded.</summary>
    FloatToInteger,

    /// <summary>
    /// conv.u8 tags a long as unsigned for all that follows. A literal from 2³¹ to 2³² - 1 compiles to it too.
    /// </summary>
    UnsignedWidening,

    /// <summary>
    /// A cast of uint or ulong to signed keeps the tag until the value is stored in a signed variable.
    /// </summary>
    UnsignedAsSigned,
}

internal sealed record IlFinding(IlRule Rule, string Where);

/// <summary>Reads compiled firmware, and finds each breach of an <see cref="IlRule"/>.</summary>
internal static class IlRules
{
    private const string GuardedCasts = "SeamWatch.Node.Real";

    /// <summary>Loads an assembly whose references lie beside it, or in the running framework.</summary>
    public static ModuleDefinition Load(string path)
    {
        var resolver = new DefaultAssemblyResolver();
        resolver.AddSearchDirectory(Path.GetDirectoryName(path));
        return ModuleDefinition.ReadModule(path, new ReaderParameters { AssemblyResolver = resolver, InMemory = true });
    }

    public static IEnumerable<IlFinding> Check(ModuleDefinition module) =>
        module.GetTypes().SelectMany(Check).Distinct();

    public static IEnumerable<IlFinding> Check(TypeDefinition type)
    {
        TypeReference?[] used =
        [
            type, type.BaseType, .. type.Interfaces.Select(each => each.InterfaceType),
            .. type.Fields.Select(field => field.FieldType),
        ];
        return used.SelectMany(InType).Select(rule => new IlFinding(rule, type.FullName))
            .Concat(
                type.Methods.SelectMany(method =>
                    InMethod(method).Select(rule => new IlFinding(rule, method.FullName))));
    }

    private static List<IlRule> InMethod(MethodDefinition method)
    {
        List<IlRule> broken = [.. InSignature(method)];
        if (!method.HasBody)
        {
            return broken;
        }

        MethodBody body = method.Body;
        broken.AddRange(body.Variables.SelectMany(variable => InType(variable.VariableType)));
        broken.AddRange(body.Instructions.SelectMany(InInstruction));
        broken.AddRange(StackTags.Check(method)
            .Where(rule => rule != IlRule.FloatToInteger || method.DeclaringType.FullName != GuardedCasts));
        if (method.DeclaringType.IsInterface)
        {
            broken.Add(IlRule.DefaultInterfaceMethod);
        }

        if (method is { IsConstructor: true, IsStatic: true } && NeedsOtherStatics(method, method.DeclaringType, []))
        {
            broken.Add(IlRule.StaticOrder);
        }

        if (body.ExceptionHandlers.Any(handler =>
            handler.CatchType?.Name is nameof(DivideByZeroException) or nameof(ArithmeticException)
                or nameof(OverflowException)))
        {
            broken.Add(IlRule.ArithmeticCatch);
        }

        return broken;
    }

    private static IEnumerable<IlRule> InInstruction(Instruction instruction)
    {
        IlRule[] ofCode = instruction.OpCode.Code switch
        {
            Code.Localloc => [IlRule.StackAlloc],
            Code.Conv_U8 => [IlRule.UnsignedWidening],
            Code.Box or Code.Constrained when IsEnum((TypeReference)instruction.Operand) => [IlRule.EnumAsText],
            _ when instruction.OpCode.Name.Contains(".ovf", StringComparison.Ordinal) => [IlRule.Checked],
            _ => [],
        };
        return ofCode.Concat(instruction.Operand switch
        {
            TypeReference type => InType(type),
            FieldReference field => InType(field.DeclaringType).Concat(InType(field.FieldType)),
            MethodReference method => InType(method.DeclaringType).Concat(InSignature(method)),
            _ => [],
        });
    }

    private static IEnumerable<IlRule> InSignature(MethodReference method) => method.Parameters
        .Select(parameter => parameter.ParameterType).Append(method.ReturnType).SelectMany(InType)
        .Concat(method.HasGenericParameters || method.IsGenericInstance ? [IlRule.Generic] : []);

    private static IEnumerable<IlRule> InType(TypeReference? type) => type switch
    {
        GenericInstanceType or GenericParameter or { HasGenericParameters: true } => [IlRule.Generic],
        ArrayType { IsVector: false } => [IlRule.MultidimensionalArray],
        PinnedType or PointerType => [IlRule.Fixed],
        TypeSpecification wrapper => InType(wrapper.ElementType),
        _ => [],
    };

    private static bool IsEnum(TypeReference type) => type.Resolve() is { IsEnum: true };

    /// <summary>Follows the calls of a static constructor through our own code.</summary>
    private static bool NeedsOtherStatics(
        MethodDefinition method, TypeDefinition owner, HashSet<MethodDefinition> seen) =>
        method is { HasBody: true } && seen.Add(method)
            && method.Body.Instructions.Any(instruction => instruction.Operand switch
        {
            FieldReference field when instruction.OpCode.Code is Code.Ldsfld or Code.Ldsflda && IsOurs(field) =>
                field.DeclaringType.Resolve() is var other && other != owner
                && other.Methods.Any(each => each is { IsConstructor: true, IsStatic: true }),
            MethodReference called when IsOurs(called) => NeedsOtherStatics(called.Resolve(), owner, seen),
            _ => false,
        });

    private static bool IsOurs(MemberReference member) =>
        member.DeclaringType.Scope.Name.StartsWith("SeamWatch.", StringComparison.Ordinal);
}
