using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using AgFem.Interop;
using static AgFem.Interop.agfem_news;

namespace AgFem.Distributed;

internal sealed unsafe partial class Ranks
{
    /// <summary>
    /// How long a rank that has failed waits for the others. They may be stuck in the solver, waiting for it.
    /// </summary>
    private const double PatienceSeconds = 30;

    private readonly Lock turn = new();
    private Exception? lastShared;

    /// <summary>Runs work on all ranks. If it throws on one, all throw an error with the same message.</summary>
    public T Together<T>(Func<T> work, [CallerLineNumber] int step = 0)
    {
        if (!AreSeveral)
            return work();
        if (!turn.TryEnter())
            throw new InputException("Under mpirun, the ranks take one problem at a time. Call from one thread.");
        try
        {
            Meet(step);
            T result = work();
            Meet(step);
            return result;
        }
        catch (Exception error)
        {
            lastShared = error is SharedFailureException ? error.InnerException! : Announce(error);
            ExceptionDispatchInfo.Throw(lastShared);
            throw;
        }
        finally
        {
            turn.Exit();
        }
    }

    public void Together(Action work, [CallerLineNumber] int step = 0) => Together(
        () =>
        {
            work();
            return 0;
        },
        step);

    /// <summary>Waits until all ranks are at this step. Call it before native code that communicates.</summary>
    public void Meet([CallerLineNumber] int step = 0)
    {
        if (!AreSeveral)
            return;
        agfem_meeting meeting = Attend(step, 0);
        if (meeting.least != step || meeting.greatest != step)
            throw new SharedFailureException(Outcome(meeting, null));
    }

    private static agfem_meeting Attend(int news, double patience)
    {
        agfem_meeting meeting;
        NativeStatus.Check(RanksApi.agfem_ranks_meet(news, patience, &meeting));
        return meeting;
    }

    private static bool IsBadInput(Exception? error) =>
        error is InputException or IOException or UnauthorizedAccessException;

    private Exception Announce(Exception error)
    {
        // The lowest of several ranks that wait in vain gives up first, so that one message is printed.
        bool isStopped = error is OperationCanceledException;
        agfem_meeting meeting = Attend(
            (int)(isStopped ? AGFEM_NEWS_STOPPED : AGFEM_NEWS_FAILED),
            (PatienceSeconds * (isStopped ? 2 : 1)) + (10.0 * Rank / Count));
        if (meeting.is_complete == 0)
        {
            Console.Error.WriteLine($"error: {error.Message}");
            NativeStatus.Check(RanksApi.agfem_ranks_abort(IsBadInput(error) ? 2 : 3));
        }

        return Outcome(meeting, error);
    }

    /// <summary>The error of the first rank that has one.</summary>
    private Exception Outcome(agfem_meeting meeting, Exception? own)
    {
        const string Mend = "Under mpirun, every rank must make the same calls in the same order.";
        switch ((agfem_news)meeting.least)
        {
            case AGFEM_NEWS_LEFT:
                return own
                    ?? new InputException($"Rank {meeting.first_rank} has ended, but others still need it. {Mend}");
            case AGFEM_NEWS_STOPPED:
                return own ?? new OperationCanceledException();
            case not AGFEM_NEWS_FAILED:
                return new InputException($"The ranks are doing different things. {Mend}");
        }

        string First(string? text) => GatherTextNow(text ?? "")[meeting.first_rank];
        string message = First(own?.Message), key = First((own as InputException)?.Key);
        string kind = First(IsBadInput(own) ? nameof(InputException) : own?.GetType().Name);
        return meeting.first_rank == Rank ? own! : kind switch
        {
            nameof(InputException) => new InputException(message, key.Length > 0 ? key : null),
            nameof(NumericalException) => new NumericalException(message),
            nameof(OutOfMemoryException) => new InsufficientMemoryException(message),
            _ => new InvalidOperationException($"{kind} on rank {meeting.first_rank}: {message}"),
        };
    }

    /// <summary>Leaves the printing of results, and of an error that all ranks have, to the first rank.</summary>
    private void FallSilent()
    {
        Console.SetOut(TextWriter.Null);
        AppDomain.CurrentDomain.UnhandledException += (_, crash) =>
        {
            if (crash.ExceptionObject == lastShared)
                Thread.Sleep(TimeSpan.FromSeconds(PatienceSeconds));
        };
    }

    /// <summary>Carries an error that all ranks know of past the handlers that are meant for a rank's own.</summary>
    private sealed class SharedFailureException(Exception error) : Exception(error.Message, error);
}
