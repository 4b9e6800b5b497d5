using SeamWatch.Analysis.Multiplets;
using SeamWatch.Surface.Storage;

namespace SeamWatch.Surface.Processing.Multiplets;

/// <summary>
/// The part of the archive's links that an update touches. A multiplet is a connected piece of it. Whenever an event is
/// in the graph, so are all the members and links of the multiplet that it was stored in.
/// </summary>
internal sealed class LinkGraph(Archive archive)
{
    private readonly DisjointSets _pieces = new(0);
    private readonly Dictionary<long, int> _nodes = [];
    private readonly Dictionary<long, long> _storedIn = [];
    private readonly HashSet<long> _multiplets = [];
    private readonly List<(long, long)> _newLinks = [];

    public void Include(long id)
    {
        if (!_nodes.ContainsKey(id)
            && archive.Integer("SELECT multiplet FROM multiplet_members WHERE event = ?1", id) is long multiplet)
        {
            IncludeMultiplet(multiplet);
        }

        Node(id);
    }

    public void IncludeMultiplet(long multiplet)
    {
        if (!_multiplets.Add(multiplet))
        {
            return;
        }

        foreach ((long member, long? other) in archive.Query(
            "SELECT event, other FROM multiplet_members LEFT JOIN multiplet_links USING (event) WHERE multiplet = ?1",
            row => (row.Integer(0), row.IntegerOrNull(1)), multiplet))
        {
            _storedIn[member] = multiplet;
            _pieces.Join(Node(member), Node(other ?? member));
        }
    }

    public bool AreJoined(long id, long other) => _nodes.ContainsKey(other) && Piece(id) == Piece(other);

    public void Link(long id, long other)
    {
        Include(other);
        _pieces.Join(Node(id), Node(other));
        _newLinks.Add((id, other));
    }

    /// <summary>
    /// The members that are no longer joined to the bulk of their multiplet, looked for one at a time.
    /// </summary>
    public IEnumerable<long> Strays()
    {
        foreach (long[] members in _storedIn.GroupBy(member => member.Value, member => member.Key)
            .Select(group => group.ToArray()).ToList())
        {
            long bulk = members.GroupBy(Piece).MaxBy(piece => piece.Count())!.First();
            foreach (long stray in members.Where(member => !AreJoined(member, bulk)))
            {
                yield return stray;
            }
        }
    }

    /// <summary>
    /// An id stays with the piece that has most of its members. Where pieces have merged, the oldest lives on.
    /// </summary>
    public void Store()
    {
        _newLinks.ForEach(link =>
            archive.Execute("INSERT INTO multiplet_links (event, other) VALUES (?1, ?2)", link.Item1, link.Item2));
        ILookup<int, long> claims = _storedIn.GroupBy(member => member.Value, member => member.Key).ToLookup(
            members =>
                members.Order().GroupBy(Piece).MaxBy(piece => (_pieces.SizeOf(piece.Key) > 1, piece.Count()))!.Key,
            members => members.Key);
        foreach (IGrouping<int, long> piece in _nodes.Keys.GroupBy(Piece))
        {
            if (piece.Count() == 1)
            {
                archive.Execute("DELETE FROM multiplet_members WHERE event = ?1", piece.First());
                continue;
            }

            long multiplet = claims[piece.Key].Min(claim => (long?)claim)
                ?? archive.Integer("INSERT INTO multiplets DEFAULT VALUES RETURNING id")!.Value;
            foreach (long merged in claims[piece.Key].Where(claim => claim != multiplet))
            {
                archive.Execute(
                    "UPDATE multiplets SET merged_into = ?2 WHERE id = ?1 OR merged_into = ?1", merged, multiplet);
            }

            foreach (long member in piece.Where(member => _storedIn.GetValueOrDefault(member) != multiplet))
            {
                archive.Execute(
                    "INSERT OR REPLACE INTO multiplet_members (event, multiplet) VALUES (?1, ?2)", member, multiplet);
            }
        }

        foreach (long multiplet in _multiplets)
        {
            archive.Execute("UPDATE multiplets SET unsettled = 0 WHERE id = ?1 AND unsettled", multiplet);
        }
    }

    private int Piece(long id) => _pieces.Find(_nodes[id]);

    private int Node(long id) => _nodes.TryGetValue(id, out int node) ? node : _nodes[id] = _pieces.Add();
}
