namespace SeamWatch.Formats;

/// <summary>Finds what a misspelt name was meant to be.</summary>
internal static class Spelling
{
    private const int LongestName = 64;

    public static string? Nearest(string typed, IEnumerable<string> names)
    {
        string name = typed[..Math.Min(typed.Length, LongestName)].ToLowerInvariant();

        // Leaving off the unit is the commonest slip, and costs more edits than a typo does.
        return names.MinBy(known => known.StartsWith(name + "_", StringComparison.Ordinal) ? 0 : Edits(name, known));
    }

    private static int Edits(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                int changed = diagonal + (letter == b[j - 1] ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(changed, Math.Min(row[j], row[j - 1]) + 1);
            }
        }

        return row[^1];
    }
}
