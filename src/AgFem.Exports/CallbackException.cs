namespace AgFem.Exports;

/// <summary>Unwinds a computation after the caller's own function reported a failure.</summary>
internal sealed class CallbackException(string message) : Exception(message);
