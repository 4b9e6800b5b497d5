using System.Diagnostics;
using System.Reflection;
using System.Runtime.Loader;
using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace SeamWatch.Benchmarks.Cost;

/// <summary>
/// A second copy of all our assemblies, in which the firmware's report each basic block that they enter to
/// <see cref="IlCounter"/>. The counts are of the instructions as compiled, without the probes.
/// </summary>
internal sealed class CountingContext : AssemblyLoadContext
{
    private static readonly string[] Firmware = ["SeamWatch.Protocol", "SeamWatch.Node", "SeamWatch.Drivers"];

    private readonly List<string> _methods = [];

    /// <summary>Runs a static method of this assembly on the counting firmware.</summary>
    public static void Run(Action job)
    {
        var context = new CountingContext();
        foreach (string name in Firmware)
        {
            Assembly firmware = context.LoadFromStream(context.Instrument(PathOf(name)));
            if (firmware.GetCustomAttribute<DebuggableAttribute>() is { IsJITOptimizerDisabled: true })
            {
                throw new InvalidOperationException($"{name} was compiled without optimisation, unlike a release.");
            }
        }

        Assembly copy = context.LoadFromAssemblyPath(typeof(IlCounter).Assembly.Location);
        copy.GetType(typeof(IlCounter).FullName)
            .GetMethod(nameof(IlCounter.Name))
            .Invoke(null, [context._methods.ToArray()]);
        ((MethodInfo)copy.ManifestModule.ResolveMethod(job.Method.MetadataToken)).CreateDelegate<Action>()();
    }

    protected override Assembly Load(AssemblyName assemblyName) =>
        assemblyName.Name.StartsWith("SeamWatch", StringComparison.OrdinalIgnoreCase)
            ? LoadFromAssemblyPath(PathOf(assemblyName.Name))
            : null;

    private static string PathOf(string assembly) => Path.Combine(AppContext.BaseDirectory, $"{assembly}.dll");

    private static HashSet<Instruction> BlockHeads(Mono.Cecil.Cil.MethodBody body)
    {
        HashSet<Instruction> heads = [body.Instructions[0], .. body.ExceptionHandlers.SelectMany(
            handler => new[] { handler.TryStart, handler.HandlerStart, handler.FilterStart })];
        foreach (Instruction instruction in body.Instructions)
        {
            heads.UnionWith(
                instruction.Operand switch { Instruction one => [one], Instruction[] many => many, _ => [] });
            if (instruction.OpCode.FlowControl is FlowControl.Branch or FlowControl.Cond_Branch
                or FlowControl.Return or FlowControl.Throw)
            {
                heads.Add(instruction.Next);
            }
        }

        return heads;
    }

    private MemoryStream Instrument(string path)
    {
        using var resolver = new DefaultAssemblyResolver();
        resolver.AddSearchDirectory(AppContext.BaseDirectory);
        using ModuleDefinition module =
            ModuleDefinition.ReadModule(path, new ReaderParameters { AssemblyResolver = resolver });
        MethodReference enter = module.ImportReference(typeof(IlCounter).GetMethod(nameof(IlCounter.Enter)));
        foreach (MethodDefinition method in module.GetTypes()
            .SelectMany(type => type.Methods)
            .Where(method => method.HasBody))
        {
            Instrument(method.Body, enter);
            _methods.Add($"{method.DeclaringType.Name}.{method.Name}");
        }

        var image = new MemoryStream();
        module.Write(image);
        image.Position = 0;
        return image;
    }

    private void Instrument(Mono.Cecil.Cil.MethodBody body, MethodReference enter)
    {
        body.SimplifyMacros();
        HashSet<Instruction> heads = BlockHeads(body);
        ILProcessor il = body.GetILProcessor();
        foreach (Instruction head in body.Instructions.Where(heads.Contains).ToList())
        {
            List<OpCode> block = [head.OpCode];
            for (Instruction next = head.Next; next is not null && !heads.Contains(next); next = next.Next)
            {
                block.Add(next.OpCode);
            }

            // The head itself becomes the probe's first instruction, so that branches to it still reach the probe.
            Instruction moved = il.Create(OpCodes.Nop);
            (moved.OpCode, moved.Operand, head.OpCode, head.Operand) =
                (head.OpCode, head.Operand, OpCodes.Ldc_I4, _methods.Count);
            il.InsertAfter(head, moved);
            il.InsertBefore(moved, il.Create(OpCodes.Ldc_I4, block.Count));
            il.InsertBefore(
                moved, il.Create(OpCodes.Ldc_I4, block.Count(code => code.FlowControl == FlowControl.Call)));
            il.InsertBefore(
                moved,
                il.Create(OpCodes.Ldc_I4, block.Count(code => code.Code is Code.Newobj or Code.Newarr or Code.Box)));
            il.InsertBefore(moved, il.Create(OpCodes.Call, enter));
        }
    }
}
