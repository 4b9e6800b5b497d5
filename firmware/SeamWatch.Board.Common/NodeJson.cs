using System;
using System.Collections;
using System.IO;
using System.Text;
using nanoFramework.Json;
using SeamWatch.Drivers.Setup;

namespace SeamWatch.Board;

internal static class NodeJson
{
    /// <summary>Null if there is no such file.</summary>
    public static NodeFile? Read(string path) => File.Exists(path) ? Parse(File.ReadAllBytes(path)) : null;

    /// <summary>
    /// Reads into a table and not a class, because the library passes over a misspelt member of a class.
    /// </summary>
    public static NodeFile Parse(byte[] bytes)
    {
        Hashtable members = Members(bytes);
        var file = new NodeFile(bytes);
        foreach (string name in members.Keys)
        {
            file.Add(name, members[name]);
        }

        return file;
    }

    private static Hashtable Members(byte[] bytes)
    {
        try
        {
            int byteOrderMark = bytes[0] == 0xEF ? 3 : 0;
            string text = Encoding.UTF8.GetString(bytes, byteOrderMark, bytes.Length - byteOrderMark);
            return (Hashtable)JsonConvert.DeserializeObject(text, typeof(Hashtable));
        }
        catch (Exception)
        {
            // The library has no one exception for bad text.
            throw NodeFile.Wrong("it is not one JSON object with each name once.");
        }
    }
}
