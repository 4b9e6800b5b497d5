// From nanoFramework.System.Text 1.3.42. Compiled against, never run.
namespace System.Text;

internal abstract class Encoding
{
    public static Encoding UTF8 => throw new NotSupportedException();

    public abstract byte[] GetBytes(string s);

    public abstract string GetString(byte[] bytes, int index, int count);
}
