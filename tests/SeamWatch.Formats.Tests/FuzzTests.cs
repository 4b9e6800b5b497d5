using System.Text;

namespace SeamWatch.Formats.Tests;

/// <summary>
/// A damaged file is read or refused by name; nothing else may happen. SEAMWATCH_FUZZ_ROUNDS sets a longer run.
/// </summary>
public class FuzzTests : FileTests
{
    private static readonly int Rounds =
        int.TryParse(Environment.GetEnvironmentVariable("SEAMWATCH_FUZZ_ROUNDS"), out int rounds) ? rounds : 500;

    private static readonly byte[] Awkward = [0, 1, 0x7F, 0x80, 0xFF, .. "\",;.-e9\n/"u8];

    [Theory]
    [InlineData("a.mseed", true, 1)]
    [InlineData("a.mseed", false, 2)]
    [InlineData("a.mseed3", true, 3)]
    [InlineData("a.mseed3", false, 4)]
    [InlineData("a.sac", false, 5)]
    [InlineData("a.csv", true, 6)]
    public void Damaged_waveforms(string name, bool isCounts, int seed) =>
        Fuzz(Bytes(name, Noise(name == "a.csv" ? 8 : name == "a.sac" ? 20 : 400) with { IsCounts = isCounts }), seed,
            CheckTraces);

    [Fact]
    public void Damaged_columns_of_samples() =>
        Fuzz("t;Z;N\n0;1,5;2\n0,5;2,125;3\n1;3;4\n1,5;4;5\n"u8.ToArray(), 7, CheckTraces);

    [FactNeeds(Needs.SharedData)]
    public void Damaged_SAC_text() =>
        Fuzz(File.ReadAllBytes(Repository.SharedData("formats/obspy-sac/testxy.sac")), 8, CheckTraces);

    [Fact]
    public void Damaged_station_tables() => Fuzz(
        Encoding.UTF8.GetBytes(
            "Sieć\nname,lat,lon,elev,channel,azimuth,dip\n\"A\",50.123,19.1,-600,Z,0,-90\nB,50.2,19.2,1.234,E,90,0\n"),
            9,
        path =>
            Assert.All(
                StationTable.Read(path).Stations, row => Assert.True(double.IsFinite(row.XMetres + row.YMetres))));

    private void CheckTraces(string path) => Assert.All(Read(path), trace =>
    {
        Assert.True(trace.Samples.Length > 0 && trace.Samples.All(double.IsFinite));
        Assert.True(trace.TimeAt(trace.Samples.Length) >= trace.Start);
    });

    private void Fuzz(byte[] original, int seed, Action<string> read)
    {
        var random = new Random(seed);
        int refused = 0;
        for (int round = 0; round < Rounds; round++)
        {
            string path = Save(Damage(original, random));
            try
            {
                read(path);
            }
            catch (InvalidDataException refusal)
            {
                Assert.StartsWith(path, refusal.Message);
                refused++;
            }

            Warnings.Clear();
        }

        Assert.InRange(refused, 1, Rounds - 1);
    }

    private static byte[] Damage(byte[] original, Random random)
    {
        byte[] bytes = original[..(random.Next(8) == 0 ? random.Next(1, original.Length) : original.Length)];
        for (int hits = random.Next(1, 5); hits > 0; hits--)
        {
            // Half of the hits go to the header, where they do the most harm.
            int at = random.Next(random.Next(2) == 0 ? Math.Min(bytes.Length, 80) : bytes.Length);
            bytes[at] = random.Next(2) == 0 ? Awkward[random.Next(Awkward.Length)] : (byte)random.Next(256);
        }

        // With its CRC made good, a damaged record reaches the code behind that check.
        if (MiniSeed3.Matches(bytes) && bytes.Length > MiniSeed3.FixedBytes)
        {
            BitConverter.TryWriteBytes(bytes.AsSpan(MiniSeed3.CrcAt), MiniSeed3.Crc(bytes));
        }

        return bytes;
    }
}
