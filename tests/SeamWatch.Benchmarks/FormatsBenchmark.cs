using System.Diagnostics;
using System.Globalization;
using SeamWatch.Formats;

namespace SeamWatch.Benchmarks;

/// <summary>Steim 2 decoding beside Debian's libmseed, and the table reader on a real catalogue.</summary>
internal static class FormatsBenchmark
{
    private const int RecordBytes = 512, HeaderBytes = 64;
    private const int Samples = 6_000_000;

    public static void Run()
    {
        using var folder = new ScratchFolder();
        Console.WriteLine("Steim 2, million samples a second (target: at least libmseed's)");
        var random = new Random(1);
        Compare("quiet noise", folder, [.. Enumerable.Range(0, Samples).Select(_ => (double)random.Next(-3, 4))]);
        Compare(
            "loud noise",
            folder,
            [.. Enumerable.Range(0, Samples).Select(_ => (double)random.Next(-1 << 20, 1 << 20))]);
        if (Repository.HasSharedData)
        {
            string[] paths = Directory.GetFiles(Repository.SharedData("continuous-rutford"), "*.mseed");
            Compare("Rutford", folder, [.. paths.Order()
                .SelectMany(path => WaveformFile.Read(path, Console.WriteLine)).SelectMany(trace => trace.Samples)]);
            int rows = 0;
            double seconds = Best(() => rows = ReadCatalogue(Repository.SharedData("mine-elk-creek/catalogue.csv.gz")));
            Console.WriteLine(
                $"Elk Creek catalogue, gzipped, a time and four numbers a row: {rows} rows in {seconds:0.00} s");
        }
    }

    private static void Compare(string name, ScratchFolder folder, double[] samples)
    {
        string path = folder.PathOf("steim2.mseed");
        WaveformWriter.Write(
            path, [new(new("", "A", "", "Z"), DateTime.UnixEpoch, 1000, samples, true)], Console.WriteLine);
        byte[] records = File.ReadAllBytes(path);
        double[] peer = Array.ConvertAll(
            LibMseed.Run("time", path, $"{RecordBytes}").Split(' '),
            word => double.Parse(word, CultureInfo.InvariantCulture));

        string Speeds(double ours, double theirs) =>
            $"{samples.Length / ours / 1e6,5:0} against {samples.Length / theirs / 1e6,4:0}";
        Console.WriteLine($"  {name,-12} frames: {Speeds(Best(() => DecodeFrames(records)), peer[0])}"
            + $"   whole file: {Speeds(Best(() => ReadFile(path)), peer[1])}");
    }

    private static void DecodeFrames(ReadOnlySpan<byte> records)
    {
        int[] samples = new int[1 << 12];
        for (; !records.IsEmpty; records = records[RecordBytes..])
        {
            int count = new Fields(records, bigEndian: true).UInt16(MiniSeed2.CountAt);
            var coding = new SampleCoding(SampleEncoding.Steim2, BigEndian: true);
            if (Steim.Decode(records[HeaderBytes..RecordBytes], coding, count, samples) is { } fault)
            {
                throw new InvalidDataException(fault);
            }
        }
    }

    /// <summary>With the index, and with every sample turned into a double, neither of which the peer does.</summary>
    private static void ReadFile(string path)
    {
        using var file = WaveformFile.Open(path, Console.WriteLine);
        SegmentReader reader = file.OpenReader(file.Segments.Single());
        while (!reader.Take(int.MaxValue).IsEmpty)
        {
        }
    }

    private static int ReadCatalogue(string path)
    {
        using Table table = Table.Open(path, "time");
        TableColumn time = table.Require("time");
        TableColumn[] numbers =
            [table.Require("x_m"), table.Require("y_m"), table.Require("z_m"), table.Require("energy_j")];
        int rows = 0;
        for (; table.Read(); rows++)
        {
            table.Time(time);
            foreach (TableColumn column in numbers)
            {
                table.OptionalNumber(column);
            }
        }

        return rows;
    }

    /// <summary>The best of at least ten rounds and two seconds, by which time the code is fully compiled.</summary>
    private static double Best(Action work)
    {
        double best = double.PositiveInfinity;
        var total = Stopwatch.StartNew();
        for (int round = 0; round < 10 || total.Elapsed.TotalSeconds < 2; round++)
        {
            long start = Stopwatch.GetTimestamp();
            work();
            best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        return best;
    }
}
