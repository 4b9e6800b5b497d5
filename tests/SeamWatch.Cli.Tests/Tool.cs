using System.Globalization;
using Microsoft.VisualBasic.FileIO;

namespace SeamWatch.Cli.Tests;

/// <summary>The outcome of one call of the tool, made in this process.</summary>
internal sealed record Tool(int ExitCode, string Output, string Errors)
{
    public static Tool Run(params string[] args)
    {
        using var output = new StringWriter();
        using var errors = new StringWriter();
        return new Tool(Program.Run(args, output, errors), output.ToString(), errors.ToString());
    }

    /// <summary>Runs a listing command as CSV, requires success, and returns the rows by column name.</summary>
    public static List<Dictionary<string, string>> Rows(params string[] args)
    {
        Tool call = Run([.. args, "--format", "csv"]);
        Assert.True(call.ExitCode == 0, call.Errors);
        using var csv = new TextFieldParser(new StringReader(call.Output)) { Delimiters = [","] };
        string[] columns = csv.ReadFields();
        List<Dictionary<string, string>> rows = [];
        while (csv.ReadFields() is { } cells)
        {
            rows.Add(columns.Zip(cells).ToDictionary());
        }

        return rows;
    }
}

internal static class RowCells
{
    public static double Number(this Dictionary<string, string> row, string column) =>
        double.Parse(row[column], CultureInfo.InvariantCulture);

    public static DateTime Time(this Dictionary<string, string> row, string column) =>
        DateTime.Parse(row[column], CultureInfo.InvariantCulture, DateTimeStyles.RoundtripKind);
}
