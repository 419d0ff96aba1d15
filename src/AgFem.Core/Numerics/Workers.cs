using System.Runtime.ExceptionServices;

namespace AgFem;

/// <summary>Is told, from any thread, how far a long loop has come.</summary>
internal interface IWorkMeter
{
    void Count(int done, int all);
}

/// <summary>The threads that a computation may use, and the token that stops it.</summary>
internal readonly record struct Workers(int Threads, CancellationToken Cancellation = default)
{
    private const int StackBytes = 8 << 20;

    public static Workers All => new(Environment.ProcessorCount);

    public IWorkMeter? Meter { get; init; }

    public void For(int count, Action<int> body) => For(count, () => 0, (index, _) => body(index));

    /// <summary>
    /// Runs the body for each index, with one workspace a thread. The first error is rethrown as it is.
    /// </summary>
    public void For<TWorkspace>(int count, Func<TWorkspace> newWorkspace, Action<int, TWorkspace> body)
    {
        int threads = Math.Clamp(Threads, 1, Math.Max(count, 1));
        int chunk = Math.Clamp(count / (64 * threads), 1, 256);
        long next = 0;
        ExceptionDispatchInfo? failure = null;
        CancellationToken cancellation = Cancellation;
        IWorkMeter? meter = Meter;

        void Work()
        {
            TWorkspace workspace = newWorkspace();
            for (long end; failure is null && (end = Interlocked.Add(ref next, chunk)) - chunk < count;)
            {
                for (long index = end - chunk; index < Math.Min(end, count); index++)
                {
                    cancellation.ThrowIfCancellationRequested();
                    body((int)index, workspace);
                }

                meter?.Count((int)Math.Min(end, count), count);
            }
        }

        if (threads == 1)
        {
            Work();
            return;
        }

        void WorkAndKeepError()
        {
            try
            {
                Work();
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
            }
        }

        // Not the thread pool: in a program that links to deal.II, the thread-local data of its libraries is larger
        // than the stack that the pool gives to its own supervising thread, and starting that ends the process.
        Thread[] others = [.. Enumerable.Range(1, threads - 1).Select(_ => new Thread(WorkAndKeepError, StackBytes))];
        foreach (Thread thread in others)
        {
            thread.IsBackground = true;
            thread.Start();
        }

        WorkAndKeepError();
        foreach (Thread thread in others)
            thread.Join();
        failure?.Throw();
    }
}
