namespace SeamWatch.Cli.Tests;

public sealed class InfoAndConvertTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly string _input;

    public InfoAndConvertTests() => _input = _folder.Write("in.txt", """
        time,SW.G1..GPZ,SW.G1..GPE
        2026-03-01T06:00:00.000Z,5,0.5
        2026-03-01T06:00:00.002Z,-7,0.25
        2026-03-01T06:00:00.004Z,9,0
        """);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("out.mseed")]
    [InlineData("out.mseed3")]
    [InlineData("out.SAC")]
    [InlineData("out.csv")]
    public void Info_lists_what_convert_wrote(string name)
    {
        string path = _folder.PathOf(name);

        Assert.Equal(new Tool(0, "", ""), Tool.Run("convert", _input, path, "--channel", "gpz"));
        Assert.Equal(
            [path, "SW.G1..GPZ", "2026-03-01T06:00:00.000000Z", "500", "3", "-7", "9", "0.006"],
            Assert.Single(Tool.Rows("info", path)).Values);
    }

    [Fact]
    public void Several_segments_go_to_a_SAC_file_each_and_replace_nothing()
    {
        Tool call = Tool.Run("convert", _input, _folder.PathOf("out.sac"));

        string[] written = [_folder.PathOf("out.1.SW.G1..GPZ.sac"), _folder.PathOf("out.2.SW.G1..GPE.sac")];
        Assert.Equal(written, call.Output.Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries));
        Assert.Equal(["9", "0.5"], Tool.Rows(["info", .. written]).Select(row => row["max"]));
        Assert.Equal(1, Tool.Run("convert", _input, _folder.PathOf("out.sac")).ExitCode);
    }

    [Fact]
    public void A_pick_in_a_SAC_header_is_not_dropped_in_silence()
    {
        string sac = _folder.PathOf("picked.sac");
        Tool.Run("convert", _input, sac, "--channel", "*Z");
        Assert.Equal("", Tool.Run("convert", sac, _folder.PathOf("out.mseed")).Errors);
        byte[] bytes = File.ReadAllBytes(sac);
        BitConverter.TryWriteBytes(bytes.AsSpan(32), 0.002f);
        File.WriteAllBytes(sac, bytes);

        Assert.Contains("(picks) are not carried over", Tool.Run("convert", sac, _folder.PathOf("out.mseed")).Errors);
    }

    [Fact]
    public void A_bad_file_fails_the_call_and_does_not_hide_the_others()
    {
        Tool call = Tool.Run("info", _folder.PathOf("absent"), _input);

        Assert.Equal(1, call.ExitCode);
        Assert.Contains("absent: there is no such file", call.Errors);
        Assert.Contains("SW.G1..GPE", call.Output);
    }

    [FactNeeds("/proc/self")]
    public void A_folder_that_takes_no_file_is_named_as_the_user_gave_it() => Assert.Contains(
        "/proc/out.mseed: no file can be made in its folder",
        Tool.Run("convert", _folder.Write("in.csv", "time,Z\n0,1\n1,2\n"), "/proc/out.mseed").Errors);

    [Fact]
    public void An_unknown_extension_or_the_input_itself_is_a_wrong_call()
    {
        string csv = _folder.Write("same.csv", "kept");

        Assert.Equal(2, Tool.Run("convert", _input, _folder.PathOf("out.wav")).ExitCode);
        Assert.Equal(2, Tool.Run("convert", csv, csv).ExitCode);
    }
}
