using System.Runtime.CompilerServices;
using AgFem.Interop;
using AgFem.Numerics;

namespace AgFem.Distributed;

/// <summary>
/// The processes that share a problem. All of them make the same calls, within <see cref="Together{T}"/>. Each call
/// starts with a meeting, at which a rank that has failed can say so. Alone, nothing is loaded and nothing is sent.
/// </summary>
internal sealed unsafe partial class Ranks : Communicator
{
    private static readonly Lazy<Ranks> Launched = new(Join);

    private Ranks(int rank, int count) => (Rank, Count) = (rank, count);

    /// <summary>The ranks that mpirun started, or this process alone.</summary>
    public static Ranks World => Launched.Value;

    public override int Rank { get; }

    public override int Count { get; }

    public bool IsFirst => Rank == 0;

    /// <summary>How many ranks share this machine's memory.</summary>
    public int OnThisMachine { get; private set; } = 1;

    /// <summary>This rank's share of the processors that it may use, as far as a ulimit leaves room.</summary>
    public int Threads { get; private set; } = SystemMemory.AffordableThreads(Environment.ProcessorCount);

    /// <summary>
    /// mpirun poses as a terminal, to which .NET would send control codes. Call this before the console is used.
    /// </summary>
    public static void KeepOutputPlain()
    {
        if (Launcher.Current is not null)
            Environment.SetEnvironmentVariable("TERM", "dumb");
    }

    /// <summary>This rank by itself, with its share of the machine.</summary>
    public Ranks Apart() => AreSeveral ? new(0, 1) { OnThisMachine = OnThisMachine, Threads = Threads } : this;

    /// <summary>The bytes that this rank may still take, if it solves on so many threads; 0 for no solve.</summary>
    public long MemoryAtHand(int solverThreads) => SystemMemory.Available(solverThreads, OnThisMachine);

    /// <summary>Refuses, on several ranks, something that needs the whole problem in one process.</summary>
    public void RequireOne(string subject)
    {
        if (AreSeveral)
            throw new InputException($"{subject} needs the whole problem in one process. Run it without mpirun.");
    }

    public override T[] Gather<T>(T[] items, [CallerLineNumber] int step = 0)
    {
        Meet(step);
        return AreSeveral ? GatherNow(items) : items;
    }

    public string[] GatherText(string text, [CallerLineNumber] int step = 0)
    {
        Meet(step);
        return AreSeveral ? GatherTextNow(text) : [text];
    }

    public override T[][] Exchange<T>(T[][] parts, [CallerLineNumber] int step = 0)
    {
        if (!AreSeveral)
            return parts;
        T[] sent = [.. parts.SelectMany(part => part)];
        int[] counts = Array.ConvertAll(parts, part => part.Length), ones = [.. parts.Select(_ => 1)];
        Meet(step);
        int[] incoming = ExchangeNow(counts, ones, ones);
        T[] received = ExchangeNow(sent, counts, incoming);
        int end = 0;
        return Array.ConvertAll(incoming, count => received[end..(end += count)]);
    }

    private static Ranks Join()
    {
        KeepOutputPlain();
        if (Launcher.Current is not { Count: not <= 1 } launcher)
            return new Ranks(0, 1);

        Ranks ranks = StartMpi(launcher);
        string machine = Environment.MachineName;
        string processors = machine + File.ReadLines("/proc/self/status")
            .FirstOrDefault(line => line.StartsWith("Cpus_allowed:", StringComparison.Ordinal));
        ranks.OnThisMachine = ranks.GatherText(machine).Count(other => other == machine);
        int sharers = ranks.GatherText(processors).Count(other => other == processors);
        ranks.Threads = Math.Clamp(Environment.ProcessorCount / sharers, 1, ranks.Threads);
        if (!ranks.IsFirst)
            ranks.FallSilent();
        return ranks;
    }

    private static Ranks StartMpi(Launcher launcher)
    {
        NativeLibraries.Load("agfem_solver");
        int rank, count;
        try
        {
            NativeStatus.Check(RanksApi.agfem_ranks_join(&rank, &count));
        }
        catch (ArgumentException refusal)
        {
            throw launcher.CannotJoin(refusal.Message);
        }

        // An MPI that does not know the launcher starts each process as a job of its own.
        return count > 1 || launcher.Count is null
            ? new Ranks(rank, count)
            : throw launcher.CannotJoin(
                "The MPI library that the solver links to does not know this launcher. Use that library's mpirun.");
    }

    private static T[] ExchangeNow<T>(T[] sent, int[] counts, int[] incoming)
        where T : unmanaged
    {
        var received = new T[incoming.Sum()];
        fixed (T* from = sent, to = received)
        fixed (int* fromCounts = counts, toCounts = incoming)
            NativeStatus.Check(RanksApi.agfem_ranks_exchange(sizeof(T), from, fromCounts, to, toCounts));
        return received;
    }

    private static T[] GatherNow<T>(T[] items, int[] counts)
        where T : unmanaged
    {
        var all = new T[counts.Sum()];
        fixed (T* from = items, to = all)
        fixed (int* toCounts = counts)
            NativeStatus.Check(RanksApi.agfem_ranks_gather(sizeof(T), from, to, toCounts));
        return all;
    }

    private T[] GatherNow<T>(T[] items)
        where T : unmanaged => GatherNow(items, GatherNow([items.Length], [.. Enumerable.Repeat(1, Count)]));

    private string[] GatherTextNow(string text)
    {
        char[] all = GatherNow(text.ToCharArray());
        int end = 0;
        return Array.ConvertAll(GatherNow([text.Length]), length => new string(all[end..(end += length)]));
    }
}
