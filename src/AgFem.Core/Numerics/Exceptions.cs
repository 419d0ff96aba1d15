namespace AgFem;

/// <summary>The base of every error that AgFem raises on purpose.</summary>
public abstract class AgFemException : Exception
{
    private protected AgFemException(string message, Exception? cause)
        : base(message, cause)
    {
    }
}

/// <summary>The model or a setting is wrong. The message names the cause and the mend.</summary>
public sealed class InputException : AgFemException
{
    internal InputException(string message, string? key = null, Exception? cause = null)
        : base(message, cause) => Key = key;

    /// <summary>The setting at fault as a case file spells it, such as <c>space.roots</c>, when one is.</summary>
    public string? Key { get; }
}

/// <summary>The input was accepted, but the computation gave no answer that can be trusted.</summary>
public sealed class NumericalException : AgFemException
{
    internal NumericalException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
