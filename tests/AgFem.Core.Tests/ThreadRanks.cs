using AgFem.Numerics;

namespace AgFem.Core.Tests;

/// <summary>Ranks that are threads of this process, so that many partitions can be tried in a moment.</summary>
internal sealed class ThreadRanks(int rank, Barrier barrier, object[] posted) : Communicator
{
    public override int Rank => rank;

    public override int Count => posted.Length;

    public static T[] Run<T>(int count, Func<Communicator, T> work)
    {
        using var barrier = new Barrier(count);
        object[] posted = new object[count];
        Task<T> Start(int rank) => Task.Factory.StartNew(
            () => work(new ThreadRanks(rank, barrier, posted)),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        Task<T>[] tasks = [.. Enumerable.Range(0, count).Select(Start)];
        Task.WaitAll(tasks);
        return Array.ConvertAll(tasks, task => task.Result);
    }

    public override T[] Gather<T>(T[] items, int step = 0) =>
        [.. Exchange([.. Enumerable.Repeat(items, Count)]).SelectMany(part => part)];

    public override T[][] Exchange<T>(T[][] parts, int step = 0)
    {
        posted[rank] = parts;
        Meet();
        T[][] received = Array.ConvertAll(posted, other => ((T[][])other)[rank].ToArray());
        Meet();
        return received;
    }

    private void Meet()
    {
        if (!barrier.SignalAndWait(TimeSpan.FromSeconds(60)))
            throw new TimeoutException("Another rank has failed, or gone a different way.");
    }
}
