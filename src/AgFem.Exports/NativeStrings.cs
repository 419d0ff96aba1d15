using System.Runtime.InteropServices;
using AgFem.Interop;

namespace AgFem.Exports;

/// <summary>Lists of strings in native memory, until it is disposed.</summary>
internal sealed unsafe class NativeStrings : IDisposable
{
    private readonly List<nint> blocks = [];

    public agfem_strings List(IReadOnlyList<string> texts)
    {
        nint* items = Allocate<nint>(texts.Count);
        for (int i = 0; i < texts.Count; i++)
            blocks.Add(items[i] = Marshal.StringToCoTaskMemUTF8(texts[i]));
        return new agfem_strings { count = texts.Count, items = (byte**)items };
    }

    public agfem_strings* Lists(IReadOnlyList<IReadOnlyList<string>> lists)
    {
        agfem_strings* items = Allocate<agfem_strings>(lists.Count);
        for (int i = 0; i < lists.Count; i++)
            items[i] = List(lists[i]);
        return items;
    }

    public void Dispose() => blocks.ForEach(Marshal.FreeCoTaskMem);

    private T* Allocate<T>(int count)
        where T : unmanaged
    {
        blocks.Add(Marshal.AllocCoTaskMem(count * sizeof(T)));
        return (T*)blocks[^1];
    }
}
