// From nanoFramework.System.Collections 1.5.75. Compiled against, never run.
namespace System.Collections;

internal abstract class Hashtable
{
    public abstract ICollection Keys { get; }

    public abstract object this[object key] { get; set; }
}
