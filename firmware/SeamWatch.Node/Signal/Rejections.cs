namespace SeamWatch.Node.Signal;

/// <summary>What the channels of one chain have set aside, counted so that nothing is hidden.</summary>
internal sealed class Rejections
{
    public int Glitches;
    public int Steps;
    public int Hums;
}
