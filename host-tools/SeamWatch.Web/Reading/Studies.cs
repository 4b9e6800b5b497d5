using Microsoft.Extensions.Caching.Memory;

namespace SeamWatch.Web.Reading;

/// <summary>
/// Results that take seconds to work out from waveforms. They are worked out beside the requests, one at a time, so
/// that
/// a page never waits long and open pages never take more than one core from the collector.
/// </summary>
internal sealed class Studies(IMemoryCache cache)
{
    public const int MostKept = 60;

    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(150);
    private static readonly MemoryCacheEntryOptions Kept =
        new() { Size = 1, SlidingExpiration = TimeSpan.FromMinutes(10) };

    private readonly Lock _gate = new();
    private Task _last = Task.CompletedTask;

    /// <param name="version">Of what the result rests on. When it changes, the work is done again.</param>
    /// <returns>The newest result that there is, if any, and whether a newer one is being worked out.</returns>
    public (T? Result, bool Working) Get<T>(Mine mine, object key, object version, Func<Archive, T> work)
        where T : class
    {
        Study<T>? study;
        lock (_gate)
        {
            study = cache.Get<Study<T>>(key);
            if (study is null || (study.Work.IsCompleted && !study.Version.Equals(version)))
            {
                string path = mine.Archive.Path;
                Task<T> next = _last.ContinueWith(
                    _ =>
                    {
                        using var archive = Archive.Open(path);
                        return Mine.Read(archive, mine.Now, own => work(own.Archive));
                    },
                    TaskScheduler.Default);
                study = cache.Set(key, new Study<T>(version, next, study?.Newest), Kept);
                _last = next;
            }
        }

        if (Task.WaitAny([study.Work], Patience) == 0 && study.Work.IsFaulted)
        {
            // The failure is told to this request, and the next one tries again.
            cache.Remove(key);
            study.Work.GetAwaiter().GetResult();
        }

        bool working = !study.Work.IsCompleted || !study.Version.Equals(version);
        return (study.Newest, working);
    }

    private sealed record Study<T>(object Version, Task<T> Work, T? Before)
        where T : class
    {
        public T? Newest => Work.IsCompletedSuccessfully ? Work.Result : Before;
    }
}
