using System.Reflection;

namespace SeamWatch.Benchmarks.Cost;

/// <summary>
/// Estimates what an object and all that it holds take on nanoCLR's heap. That is counted in blocks of 12 bytes: one
/// for an object and one for each field, two for an array and one for each reference in it. Numbers in
/// arrays are packed.
/// </summary>
internal static class HeapSize
{
    private const int BlockBytes = 12;

    public static long Of(object root) => Of(root, new HashSet<object>(ReferenceEqualityComparer.Instance));

    private static long Of(object value, HashSet<object> seen)
    {
        if (value is null || value.GetType().IsPrimitive || value is Enum || !seen.Add(value))
        {
            return 0;
        }

        Type type = value.GetType();
        FieldInfo[] fields = type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic);
        return value switch
        {
            string text => Blocks(BlockBytes + text.Length + 1),
            Delegate => 3 * BlockBytes,
            Array array when type.GetElementType().IsPrimitive => Blocks((2 * BlockBytes) + Buffer.ByteLength(array)),
            Array array => (BlockBytes * (2 + array.Length)) + array.Cast<object>().Sum(item => Of(item, seen)),

            // The simulated flash stands for a chip.
            _ when type.Namespace == "SeamWatch.Simulation" => 0,
            _ => (BlockBytes * (1 + fields.Length)) + fields.Sum(field => Of(field.GetValue(value), seen)),
        };
    }

    private static long Blocks(long bytes) => (bytes + BlockBytes - 1) / BlockBytes * BlockBytes;
}
