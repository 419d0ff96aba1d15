using System.Runtime.CompilerServices;

namespace AgFem.Numerics;

/// <summary>
/// The processes that share a problem. All of them make the same calls in the same order; the step names the call, so
/// that ranks which have gone different ways can be told.
/// </summary>
internal abstract class Communicator
{
    /// <summary>One process that has the whole problem.</summary>
    public static Communicator Alone { get; } = new Single();

    public abstract int Rank { get; }

    public abstract int Count { get; }

    public bool AreSeveral => Count > 1;

    /// <summary>The items of all ranks, in the order of the ranks.</summary>
    public abstract T[] Gather<T>(T[] items, [CallerLineNumber] int step = 0)
        where T : unmanaged;

    /// <summary>Sends each rank its part, and returns the part that each has sent.</summary>
    public abstract T[][] Exchange<T>(T[][] parts, [CallerLineNumber] int step = 0)
        where T : unmanaged;

    /// <summary>Combines arrays of one length, entry by entry. All ranks get the same bits.</summary>
    public T[] Reduce<T>(T[] values, Func<T, T, T> combine, [CallerLineNumber] int step = 0)
        where T : unmanaged
    {
        T[] all = Gather(values, step), result = all[..values.Length];
        for (int i = values.Length; i < all.Length; i++)
            result[i % values.Length] = combine(result[i % values.Length], all[i]);
        return result;
    }

    public double[] Sum(double[] values, [CallerLineNumber] int step = 0) => Reduce(values, (a, b) => a + b, step);

    public long Sum(long value, [CallerLineNumber] int step = 0) => Gather([value], step).Sum();

    public T Max<T>(T value, [CallerLineNumber] int step = 0)
        where T : unmanaged => Gather([value], step).Max();

    public bool[] Any(bool[] flags, [CallerLineNumber] int step = 0) => Reduce(flags, (a, b) => a || b, step);

    /// <summary>Sorts items into one part for each rank, in their order.</summary>
    public T[][] ByRank<T>(IEnumerable<T> items, Func<T, int> rankOf)
    {
        ILookup<int, T> parts = items.ToLookup(rankOf);
        return [.. Enumerable.Range(0, Count).Select(rank => parts[rank].ToArray())];
    }

    /// <summary>Has each rank answer the questions that are put to it, and returns the answers of each.</summary>
    public TAnswer[][] Ask<TQuestion, TAnswer>(
        TQuestion[][] questions, Func<TQuestion[], IEnumerable<TAnswer>> answer, [CallerLineNumber] int step = 0)
        where TQuestion : unmanaged
        where TAnswer : unmanaged =>
        Exchange(Array.ConvertAll(Exchange(questions, step), asked => answer(asked).ToArray()), step);

    private sealed class Single : Communicator
    {
        public override int Rank => 0;

        public override int Count => 1;

        public override T[] Gather<T>(T[] items, int step = 0) => items;

        public override T[][] Exchange<T>(T[][] parts, int step = 0) => parts;
    }
}
