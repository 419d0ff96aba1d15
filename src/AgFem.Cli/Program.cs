using System.Runtime.InteropServices;
using AgFem.Cli;

AgFem.Distributed.Ranks.KeepOutputPlain();
using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
return CommandLine.Run(args, new Terminal(Console.Out, Console.Error, !Console.IsErrorRedirected, stop.Token)
{
    LogInterval = TimeSpan.FromSeconds(15),
});

// The run gets a second to stop by itself. A factorisation cannot be interrupted, so then the signal takes its course.
void Stop(PosixSignalContext signal)
{
    stop.Cancel();
    Thread.Sleep(TimeSpan.FromSeconds(1));
}
