namespace AgFem.Cases;

/// <summary>A fault at a place in a case, on its way to <see cref="CaseFile"/>, which knows the file.</summary>
/// <param name="line">The line, from 1; or <see cref="CaseValue.NoLine"/> or <see
/// cref="CaseValue.FromSetting"/>.</param>
/// <param name="key">The dotted key, or "".</param>
/// <param name="message">The cause and the mend.</param>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1064", Justification = "It never leaves CaseFile.")]
internal sealed class CaseException(int line, string key, string message) : Exception(message)
{
    public int Line { get; } = line;

    public string Key { get; } = key;
}
