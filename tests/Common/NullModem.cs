namespace SeamWatch.Tests;

/// <summary>Two pseudo-terminals joined back to back, under names that outlive them as a USB adapter's does.</summary>
internal sealed class NullModem : IDisposable
{
    private const string Relay = """
        import os, select, sys, tty
        masters = []
        for name in sys.argv[1:]:
            master, slave = os.openpty()
            tty.setraw(slave)
            os.set_blocking(master, False)
            os.symlink(os.ttyname(slave), name)
            masters.append(master)
        print("ready", flush=True)
        while True:
            for source in select.select(masters, [], [])[0]:
                try:
                    os.write(masters[1 - masters.index(source)], os.read(source, 4096))
                except BlockingIOError:
                    pass  # Nobody is reading, and a serial line keeps nothing for them.
        """;

    private readonly RunningPeer _relay;

    public NullModem(ScratchFolder folder)
    {
        (HostEnd, AdapterEnd) = (folder.PathOf("host"), folder.PathOf("adapter"));
        _relay = new RunningPeer("/usr/bin/python3", "-c", Relay, HostEnd, AdapterEnd);
        _relay.ReadLine();
    }

    public string HostEnd { get; }

    public string AdapterEnd { get; }

    public void Dispose()
    {
        File.Delete(HostEnd);
        File.Delete(AdapterEnd);
        _relay.Dispose();
    }
}
