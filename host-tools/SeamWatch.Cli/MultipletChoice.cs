using System.CommandLine;
using SeamWatch.Surface.Processing.Multiplets;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Cli;

/// <summary>Which of an archive's multiplets a command is about.</summary>
internal static class MultipletChoice
{
    public static Option<long?> Option() =>
        new("--multiplet") { Description = "Only this multiplet.", HelpName = "ID" };

    /// <summary>One multiplet, or with null all of them, each relocated as it is asked for.</summary>
    public static IEnumerable<(ListedMultiplet Listed, RelocatedMultiplet Relocated)> Relocated(
        Archive archive, long? multiplet, long? master, Action<string> warn)
    {
        long? current = multiplet is long id
            ? archive.CurrentMultiplet(id)
                ?? throw new InvalidDataException($"{archive.Path}: there is no multiplet {id}.")
            : null;
        if (current != multiplet)
        {
            warn($"multiplet {multiplet} has merged into multiplet {current}.");
        }

        List<ListedMultiplet> chosen = archive.Multiplets().FindAll(listed => listed.Id == (current ?? listed.Id));
        if (chosen.Count == 0)
        {
            warn($"{archive.Path}: there are no multiplets.");
            return [];
        }

        var relocator = new Relocator(archive, archive.ReadSite()
            ?? throw new InvalidDataException(
                $"{archive.Path}: the archive holds no site, so the stations' places are unknown."));
        return chosen.Select(listed => (listed, relocator.Relocate(listed.Id, master)));
    }
}
