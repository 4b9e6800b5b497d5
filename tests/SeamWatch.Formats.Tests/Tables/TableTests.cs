using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace SeamWatch.Formats.Tests;

public class TableTests : FileTests
{
    private const string Clean = "station,x_m\nŚciana,10127.5\nB,-3\n";

    private static readonly (string, double)[] Rows = [("Ściana", 10127.5), ("B", -3)];

    [Theory]
    [InlineData("station;x_m\r\nŚciana;10 127,5\r\nB;-3\r\n")]
    [InlineData("station\tx_m\rŚciana\t10\u00A0127,5\rB\t\u22123")]
    [InlineData("station,x_m\nŚciana,\"10,127.5\"\nB,-3E0\n")]
    [InlineData("station;x_m\nŚciana;10.127,5\nB;-3,000\n")]
    [InlineData(
        "sep=;\nStations, by x; March\n;\n STATION ; X [m] \n\n Ściana ; 10127.5 \n;\n# moved, in May\nB;-3\n;;\n")]
    [InlineData("id,note,Easting,Name,\n1,\"two\nlines\",10127.5,Ściana,\n2,6\" hole,-3,B\n")]
    [InlineData("station,x_m\nS\u0301ciana,10127.5\nB,-3\n")]
    [InlineData("name|x (km)\nŚciana|10.1275\nB|-0.003\n")]
    public void A_table_reads_the_same_however_it_is_typed(string text) => Assert.Equal(Rows, Stations(Save(text)));

    [Theory]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(1201, false)]
    [InlineData(12000, true)]
    [InlineData(1250, false)]
    public void A_table_reads_the_same_however_it_is_encoded(int codePage, bool marked)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        string path = Save([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)]);

        Assert.Equal(Rows, Stations(path));
        Assert.Equal(Clean, TextFile.ReadAll(path, 1000));
    }

    [Fact]
    public void A_gzipped_table_is_read_whole_or_refused()
    {
        byte[] zipped = Zip(Encoding.UTF8.GetBytes(Clean));

        Assert.Equal(Rows, Stations(Save(zipped)));
        Assert.Contains("cut short", Refusal(() => Stations(Save(zipped[..^12]))));
    }

    [Fact]
    public void The_size_limit_holds_for_what_a_file_unzips_to()
    {
        byte[] large = new byte[2 << 20];

        Assert.Contains("limit of 1 MiB", Refusal(() => TextFile.ReadAll(Save(large), 1 << 20)));
        Assert.Contains("limit of 1 MiB", Refusal(() => TextFile.ReadAll(Save(Zip(large)), 1 << 20)));
    }

    [Theory]
    [InlineData("station,x\nA,1.234\n", 1.234)]
    [InlineData("station;x\nA;1,234\n", 1.234)]
    [InlineData("station;x\nA;1.234\nB;0.5\n", 1.234)]
    [InlineData("station;x\nA;1.234\nB;0,5\n", 1234)]
    [InlineData("station;x;y\nA;1.234;0,5\n", 1234)]
    [InlineData("station,x\nA,\"1,234\"\nB,\"1,234,567\"\n", 1234)]
    [InlineData("station\tx\ty\nA\t1,234\t2,5\n", 1.234)]
    public void Other_cells_settle_a_mark_before_three_digits(string text, double x) =>
        Assert.Equal(x, Stations(Save(text))[0].X);

    [Fact]
    public void Settling_a_cell_deep_in_a_file_loses_no_row()
    {
        string text = "station;x\n" + string.Concat(
            Enumerable.Range(0, 40_000).Select(i => i == 20_000 ? "B;1.234\n" : $"A;{i}\n")) + "C;0,5";

        Assert.Equal((39_999 * 20_000.0) - 20_000 + 1234.5, Stations(Save(text)).Sum(row => row.X));
    }

    [Theory]
    [InlineData("station;x\nA;1.234\n", "line 2, column 'x': '1.234' is ambiguous")]
    [InlineData("station,x\nA,\"1,234\"\n", "'1,234' is ambiguous")]
    [InlineData("station,x,sensors\nA,1.234,\"1,2\"\n", "'1.234' is ambiguous")]
    [InlineData("Title\n\nstation,x\n\nA,1\nB,1O\n", "line 6, column 'x': '1O' is not a number.")]
    [InlineData("station,x\nA,1e999\n", "'1e999' is not a number")]
    [InlineData("station,x\nA,NaN\n", "'NaN' is not a number")]
    [InlineData("station,x\nA,12 34\n", "'12 34' is not a number")]
    [InlineData("station,x\nA\n", "line 2, column 'x': the cell is empty")]
    [InlineData("station,x\nA,1,5\n", "line 2: the row has 3 cells and the header has 2")]
    [InlineData("station,x\n\"A,1\nB,2\n", "line 2: a cell opens with a quote")]
    [InlineData("station,x,X\nA,1,2\n", "columns 2 and 3 are both named 'x'")]
    [InlineData("station,depth\nA,1\n", "there is no column 'x_m'. The header has 'station', 'depth'.")]
    [InlineData("\n\n", "empty")]
    [InlineData("PK\u0003\u0004", "Save the sheet as CSV")]
    public void What_is_bad_or_ambiguous_is_refused_with_its_line(string text, string cause) =>
        Assert.Contains(cause, Refusal(() => Stations(Save(text))));

    [Fact]
    public void An_endless_row_is_refused() =>
        Assert.Contains("over 1 MiB", Refusal(() => Stations(Save("station,x\n" + new string('A', 3 << 20)))));

    [Theory]
    [InlineData("2026-03-01T18:05:07.25Z")]
    [InlineData("2026-03-01 18:05:07.250000000")]
    [InlineData("2026-03-01T19:05:07,25+01:00")]
    [InlineData("2026-03-01 18:05:07.25 UTC")]
    [InlineData("2026/3/1 20:05:07.25 +0200")]
    [InlineData("20260301T180507.25Z")]
    [InlineData("1.03.2026 18:05:07,25")]
    [InlineData("01/03/2026 18:05:07.25\n13/03/2026")]
    [InlineData("3/1/2026 6:05:07.25\u202FPM\n3/13/2026")]
    [InlineData("01-Mar-26 18:05:07.25")]
    [InlineData("Sunday, March 1, 2026, 6:05:07.25 pm")]
    public void A_time_reads_the_same_in_any_spelling_and_locale(string cells)
    {
        CultureInfo.CurrentCulture = new CultureInfo("th-TH");

        DateTime time = FirstTime("time\n" + cells);

        Assert.Equal((Start + new TimeSpan(0, 12, 5, 7, 250), DateTimeKind.Utc), (time, time.Kind));
    }

    [Fact]
    public void A_time_of_day_takes_the_date_beside_it() =>
        Assert.Equal(Start, FirstTime("Date,Time\n01/03/2026,6:00\n25/03/2026,7:00\n"));

    [Theory]
    [InlineData("01/03/2026 06:00", "is ambiguous")]
    [InlineData("01/03/2026\n13/03/2026\n03/14/2026", "is ambiguous")]
    [InlineData("01/03/26", "is not a time")]
    [InlineData("06:00:00", "is not a time")]
    [InlineData("46082.25", "is not a time")]
    [InlineData("2026-02-30", "is not a time")]
    [InlineData("2026-03-01 06:00 CET", "is not a time")]
    public void A_time_that_needs_a_guess_is_refused(string cells, string cause) =>
        Assert.Contains(cause, Refusal(() => FirstTime("time\n" + cells)));

    [Fact]
    public void Text_that_we_guarded_from_a_spreadsheet_reads_back() =>
        Assert.Equal("=A;1", Stations(Save("station,x\n" + Cells.CsvLine(["=A;1", 1])))[0].Name);

    private static byte[] Zip(byte[] bytes)
    {
        using var zipped = new MemoryStream();
        using (var zip = new GZipStream(zipped, CompressionLevel.Fastest))
        {
            zip.Write(bytes);
        }

        return zipped.ToArray();
    }

    private static List<(string Name, double X)> Stations(string path)
    {
        using Table table = Table.Open(path, "station", "x_m");
        (TableColumn name, TableColumn x) = (table.Require("station"), table.Require("x_m"));
        List<(string, double)> rows = [];
        while (table.Read())
        {
            rows.Add((table.Text(name), Math.Round(table.Number(x), 9)));
        }

        return rows;
    }

    private DateTime FirstTime(string text)
    {
        using Table table = Table.Open(Save(text), "time");
        table.Read();
        return table.Time(table.Require("time"));
    }
}
