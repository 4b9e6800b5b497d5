using SeamWatch.Protocol;
using SeamWatch.Surface.Bus;

namespace SeamWatch.Cli.Service;

/// <summary>Adds frames to a candump log. If the disk fills, the log ends and collection goes on.</summary>
internal sealed class FrameLog(string path, Action<string> report) : IDisposable
{
    private readonly StreamWriter _text = new(path, append: true) { NewLine = "\n" };
    private bool _failed;

    public void Add(CanFrame frame, DateTime time, int bus) =>
        Try(() => _text.WriteLine(Candump.Format(BusFrame.Of(frame), time, $"can{bus}")));

    public void Flush() => Try(_text.Flush);

    public void Dispose() => Try(_text.Dispose);

    private void Try(Action write)
    {
        try
        {
            if (!_failed)
            {
                write();
            }
        }
        catch (IOException failure)
        {
            _failed = true;
            report($"{path}: the log ends here. {failure.Message}");
        }
    }
}
