using System.Globalization;

namespace SeamWatch.Formats;

/// <summary>
/// Gives names the short codes of SEED. A name that fits is its own code; no two names ever share one.
/// </summary>
internal sealed class SeedCodes
{
    private readonly Dictionary<string, string> _codes = [];
    private readonly HashSet<string> _taken;
    private readonly int _letters;

    /// <param name="names">Those known beforehand, so that every file of an archive agrees on their codes.</param>
    public SeedCodes(int letters, IReadOnlyCollection<string> names)
    {
        _letters = letters;
        _taken = [];
        foreach (string name in names.OrderByDescending(Fits))
        {
            Of(name);
        }
    }

    public string Of(string name)
    {
        if (!_codes.TryGetValue(name, out string? code))
        {
            string stem = string.Concat(name.Where(char.IsAsciiLetterOrDigit)).ToUpperInvariant();
            code = Fits(name) ? name : "";
            for (int count = 1; code == "" || !_taken.Add(code); count++)
            {
                string number = count.ToString(CultureInfo.InvariantCulture);
                code = stem[..Math.Clamp(_letters - number.Length, 0, stem.Length)] + number;
            }

            _codes[name] = code;
        }

        return code;
    }

    private bool Fits(string name) => name.Length <= _letters && name.All(char.IsAsciiLetterOrDigit);
}
