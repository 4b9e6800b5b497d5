namespace SeamWatch.Node;

/// <summary>
/// The node's one storage port, with the rules of NOR flash: erasing a sector sets its bytes to 0xFF, and programming
/// can only clear bits. Power may fail inside any call, leaving the bytes that it covers in any state.
/// </summary>
internal interface IFlash
{
    int SectorBytes { get; }

    int SectorCount { get; }

    void Read(int address, byte[] into, int offset, int count);

    void Program(int address, byte[] from, int offset, int count);

    void Erase(int sector);
}
