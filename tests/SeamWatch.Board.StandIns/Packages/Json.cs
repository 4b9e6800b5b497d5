// From nanoFramework.Json 2.2.213.
using System;
using System.Collections;

namespace nanoFramework.Json;

internal static class JsonConvert
{
    public static object DeserializeObject(string value, Type type) => type == typeof(Hashtable)
        ? SeamWatch.Board.StandIns.Hardware.Current.ParseJson(value)
        : throw new NotSupportedException();
}
