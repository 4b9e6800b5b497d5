using System.Globalization;
using System.Reflection;

// A benchmark is a static class named <Topic>Benchmark with a static Run(), which prints its figures and targets.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
const string Suffix = "Benchmark";
var benchmarks = Assembly.GetExecutingAssembly().GetTypes()
    .Where(type => type.Name.EndsWith(Suffix, StringComparison.Ordinal))
    .OrderBy(type => type.Name, StringComparer.Ordinal)
    .ToDictionary(type => type.Name[..^Suffix.Length].ToLowerInvariant(), type => type.GetMethod("Run"));

if (args.Length == 0 || args.Any(name => name != "all" && !benchmarks.ContainsKey(name)))
{
    Console.Error.WriteLine($"Name the benchmarks to run: all, {string.Join(", ", benchmarks.Keys)}");
    return 2;
}

foreach (string name in args.Contains("all") ? [.. benchmarks.Keys] : args)
{
    Console.WriteLine($"== {name}");
    benchmarks[name].CreateDelegate<Action>()();
}

return 0;
