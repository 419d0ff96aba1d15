namespace AgFem.Cases;

/// <summary>A table of a case. Keys match in any letter case.</summary>
internal sealed class CaseTable(string key, int line) : CaseValue(key, line)
{
    public OrderedDictionary<string, CaseValue> Entries { get; } = new(StringComparer.OrdinalIgnoreCase);

    protected override string Description => "a table";

    /// <summary>The value of one of the format's keys, which may also be spelt with "-" for "_"; or null.</summary>
    public CaseValue? this[string name] => Child(name);

    public string KeyOf(string name) => Key.Length == 0 ? name : $"{Key}.{name}";

    /// <summary>How the table spells a key that it holds, or else the name as given.</summary>
    public string SpellingOf(string name) =>
        Entries.ContainsKey(name) || Key.Equals("shapes", StringComparison.OrdinalIgnoreCase)
            ? name
            : Entries.Keys.FirstOrDefault(other => Fold(other) == Fold(name)) ?? name;

    public override CaseValue? Child(string step) => Entries.GetValueOrDefault(SpellingOf(step));

    public CaseValue Required(string name, string meaning) =>
        this[name] ?? throw new CaseException(Line, KeyOf(name), $"This key is missing. Give {meaning}.");

    /// <summary>Refuses any key but these, since a misspelt one would silently leave its default in force.</summary>
    public CaseTable Allowing(params string[] names)
    {
        Accepted = names;
        foreach ((string name, CaseValue value) in Entries)
        {
            if (!names.Any(known => Fold(known) == Fold(name)))
                throw value.Error($"Unknown key. {HomeOf(name) ?? Suggestions.For(name, names)}");
        }

        return this;
    }

    /// <summary>TOML puts a key into the last table opened above it, which is easily overlooked.</summary>
    private string? HomeOf(string name)
    {
        string? home = Fold(name) switch
        {
            "domain" or "format" => "above the first [table]",
            "cells" => "under [grid]",
            "order" or "basis" or "roots" => "under [space]",
            "probes" => "under [output]",
            "on" or "where" => "under a [[boundary]] line",
            _ => null,
        };
        return home is null ? null : $"{name} belongs {home}{(Key.Length == 0 ? "" : $", not in {Key}")}.";
    }
}
