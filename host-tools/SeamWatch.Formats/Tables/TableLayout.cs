using System.Text;
using CsvHelper;

namespace SeamWatch.Formats;

/// <summary>Where a table's header is, below any title, and what separates its cells.</summary>
internal sealed record TableLayout(Encoding Encoding, int LinesAbove, char Separator)
{
    private const int SearchedLines = 100;
    private const int SearchedLetters = 1 << 16;

    // On a tie the first wins, and a table of one column is then not split at its decimal commas.
    private const string Separators = "\t,;|";

    /// <summary>The header is the line with the most expected names, then the most cells.</summary>
    public static TableLayout Find(FileStream file, string name, string[] expected)
    {
        Encoding encoding = TextFile.EncodingOf(file, name);
        using StreamReader text = TextFile.FromStart(file, encoding);
        char[] head = new char[SearchedLetters];
        using var lines = new StringReader(new string(head, 0, text.ReadBlock(head)));
        HashSet<string>[] wanted =
            [.. expected.Select(column => ColumnNames.Spellings(column).Select(each => each.Key).ToHashSet())];
        TableLayout? best = null;
        (int Names, int Cells) bestScore = (0, 0);
        for (int above = 0; above < SearchedLines && lines.ReadLine() is { } line; above++)
        {
            foreach (char separator in Separators)
            {
                string[] keys = Keys(line, separator);
                (int, int) score = (wanted.Count(names => names.Overlaps(keys)), keys.Length);
                if (score.CompareTo(bestScore) > 0)
                {
                    (best, bestScore) = (new TableLayout(encoding, above, separator), score);
                }
            }
        }

        return best ?? throw new InvalidDataException(
            $"{name}: the file is empty, or has no header in its first {SearchedLines} lines.");
    }

    private static string[] Keys(string line, char separator)
    {
        using var csv = CsvReader.FromText(
            line, new CsvReaderOptions { Separator = separator, HasHeader = false, TrimWhitespace = true });
        return csv.Read() ? [.. csv.Current.ToArray().Select(ColumnNames.Key).Where(key => key.Length > 0)] : [];
    }
}
