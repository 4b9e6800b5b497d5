using Mono.Cecil;
using Mono.Cecil.Cil;

namespace SeamWatch.Tests;

/// <summary>
/// Follows the interpreter's run-time tags over a method's evaluation stack. IL has no instruction for a cast between
/// signed and unsigned, and one conv.i4 for every source type, so the instructions alone do not show these faults.
/// </summary>
internal sealed class StackTags
{
    private readonly MethodDefinition _method;
    private readonly Dictionary<Instruction, Tag[]> _atTargets = [];
    private readonly HashSet<IlRule> _broken = [];
    private List<Tag> _stack = [];

    private StackTags(MethodDefinition method) => _method = method;

    [Flags]
    private enum Tag
    {
        None = 0,
        Unsigned = 1,
        Float = 2,
    }

    public static IEnumerable<IlRule> Check(MethodDefinition method)
    {
        var tags = new StackTags(method);
        foreach (ExceptionHandler handler in method.Body.ExceptionHandlers)
        {
            tags._atTargets[handler.HandlerStart] =
                handler.HandlerType == ExceptionHandlerType.Finally ? [] : [Tag.None];
            tags._atTargets[handler.FilterStart ?? handler.HandlerStart] = tags._atTargets[handler.HandlerStart];
        }

        // IL requires that a single forward pass can tell the stack at every instruction.
        foreach (Instruction instruction in method.Body.Instructions)
        {
            tags.Step(instruction);
        }

        return tags._broken;
    }

    private void Step(Instruction instruction)
    {
        if (_atTargets.TryGetValue(instruction, out Tag[]? arriving))
        {
            _stack = [.. Merge(arriving, _stack)];
        }

        int pops = Pops(instruction);
        Tag[] taken = [.. _stack.TakeLast(pops)];
        _stack.RemoveRange(_stack.Count - pops, pops);
        Judge(instruction, taken);
        _stack.AddRange(Enumerable.Repeat(Result(instruction, taken), Pushes(instruction)));
        foreach (Instruction target in instruction.Operand as Instruction[]
            ?? (instruction.Operand is Instruction one ? [one] : []))
        {
            _atTargets[target] = Merge([.. _stack], _atTargets.GetValueOrDefault(target, []));
        }

        if (instruction.OpCode.FlowControl is FlowControl.Branch or FlowControl.Return or FlowControl.Throw)
        {
            _stack = [];
        }
    }

    private void Judge(Instruction instruction, Tag[] taken)
    {
        string name = instruction.OpCode.Name;
        if (taken is [Tag.Float] && (Begins(name, "conv.i") || Begins(name, "conv.u")))
        {
            _broken.Add(IlRule.FloatToInteger);
        }

        bool misread = instruction.OpCode.Code switch
        {
            Code.Shr or Code.Rem or Code.Div or Code.Neg or Code.Conv_R4 or Code.Conv_R8 => taken[0] == Tag.Unsigned,
            Code.Conv_I8 => taken[0] == Tag.Unsigned,
            Code.Ret => taken is [Tag.Unsigned] && TagOf(_method.ReturnType) != Tag.Unsigned,
            Code.Call or Code.Callvirt or Code.Newobj => ((MethodReference)instruction.Operand).Parameters.Reverse()
                .Zip(Enumerable.Reverse(taken), (parameter, tag) =>
                    tag == Tag.Unsigned && TagOf(parameter.ParameterType) != tag)
                .Any(wrong => wrong),
            _ => false,
        };
        if (misread)
        {
            _broken.Add(IlRule.UnsignedAsSigned);
        }
    }

    private Tag Result(Instruction instruction, Tag[] taken)
    {
        string name = instruction.OpCode.Name;
        return instruction.Operand switch
        {
            VariableReference variable when !Begins(name, "ldloca") => TagOf(variable.VariableType),
            ParameterReference parameter when !Begins(name, "ldarga") => TagOf(parameter.ParameterType),
            FieldReference field when name is "ldfld" or "ldsfld" => TagOf(field.FieldType),
            MethodReference called when Begins(name, "call") => TagOf(called.ReturnType),
            TypeReference type when name is "unbox.any" or "ldobj" or "ldelem.any" => TagOf(type),
            null when Begins(name, "ldloc.") => TagOf(_method.Body.Variables[name[^1] - '0'].VariableType),
            null when Begins(name, "ldarg.") =>
                TagOf(_method.Parameters.ElementAtOrDefault(name[^1] - '0' - (_method.HasThis ? 1 : 0))?.ParameterType),
            _ when name.EndsWith(".r4", StringComparison.Ordinal) || name.EndsWith(".r8", StringComparison.Ordinal)
                || name == "conv.r.un" => Tag.Float,
            _ when name is "conv.u4" or "conv.u8" or "ldelem.u4" or "ldind.u4" or "shr.un" or "div.un" or "rem.un" =>
                Tag.Unsigned,

            // Arithmetic keeps the tag of its left operand.
            _ when name is "add" or "sub" or "mul" or "div" or "rem" or "and" or "or" or "xor"
                or "shl" or "shr" or "neg" or "not" or "dup" => taken[0],
            _ => Tag.None,
        };
    }

    private int Pops(Instruction instruction) => instruction.OpCode.StackBehaviourPop switch
    {
        StackBehaviour.Pop0 => 0,
        StackBehaviour.PopAll => _stack.Count,
        StackBehaviour.Varpop when instruction.Operand is IMethodSignature called =>
            called.Parameters.Count + (called.HasThis && instruction.OpCode.Code != Code.Newobj ? 1 : 0),
        StackBehaviour.Varpop => _stack.Count,

        // The others are named for what they take: Popref_popi_popi.
        var named => named.ToString().Split('_').Length,
    };

    private static int Pushes(Instruction instruction) => instruction.OpCode.StackBehaviourPush switch
    {
        StackBehaviour.Push0 => 0,
        StackBehaviour.Push1_push1 => 2,
        StackBehaviour.Varpush =>
            ((IMethodSignature)instruction.Operand).ReturnType.GetElementType().MetadataType == MetadataType.Void
                ? 0
                : 1,
        _ => 1,
    };

    private static Tag[] Merge(Tag[] stack, IReadOnlyList<Tag> other) =>
        [.. stack.Select((tag, depth) => tag | other.ElementAtOrDefault(depth))];

    private static Tag TagOf(TypeReference? type) => type?.MetadataType switch
    {
        MetadataType.UInt32 or MetadataType.UInt64 => Tag.Unsigned,
        MetadataType.Single or MetadataType.Double => Tag.Float,
        _ => Tag.None,
    };

    private static bool Begins(string name, string prefix) => name.StartsWith(prefix, StringComparison.Ordinal);
}
