using SeamWatch.Surface.Sites;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing;

/// <summary>
/// Runs the processor on a thread and a connection of its own, so that it never delays an acknowledgement.
/// </summary>
internal sealed class BackgroundProcessor
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan PauseAfterFault = TimeSpan.FromSeconds(15);

    private readonly TaskCompletionSource _stop = new();
    private readonly Thread _thread;
    private volatile string? _fault;

    public BackgroundProcessor(string archivePath, Site site, Action<string> report)
    {
        _thread = new Thread(() => Run(archivePath, site, report)) { IsBackground = true, Name = "processor" };
        _thread.Start();
    }

    /// <summary>Lets it take a last turn.</summary>
    /// <returns>Whether it caught up in time. What it left undone stays pending in the archive.</returns>
    public bool Stop(TimeSpan patience)
    {
        _stop.TrySetResult();
        return _thread.Join(patience) && _fault is null;
    }

    private void Run(string archivePath, Site site, Action<string> report)
    {
        Archive? archive = null;
        for (bool last = false; !last;)
        {
            last = _stop.Task.Wait(_fault is null ? Pause : PauseAfterFault);
            string? fault = null;
            try
            {
                Processor.CatchUp(archive ??= Archive.Open(archivePath), site);
            }
            catch (Exception failure)
            {
                // Whatever went wrong in working results out, the records must go on being collected.
                fault = failure.Message;
            }

            if (fault != _fault)
            {
                report(fault is null
                    ? "processing works again."
                    : $"processing failed, so events and hazard are out of date. {fault}");
            }

            _fault = fault;
        }

        archive?.Dispose();
    }
}
