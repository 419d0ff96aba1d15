using System.Globalization;
using System.Text.RegularExpressions;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace AgFem.Cases;

/// <summary>Turns TOML text into a tree of case values, and applies <c>key=value</c> settings to it.</summary>
internal sealed partial class TomlTree(bool isSetting)
{
    private readonly HashSet<CaseTable> opened = [];

    public static CaseTable Parse(string text)
    {
        var tree = new TomlTree(isSetting: false);
        DocumentSyntax document = tree.Syntax(text, "");
        var root = new CaseTable("", CaseValue.NoLine);
        tree.Fill(root, document.KeyValues);
        foreach (TableSyntaxBase table in document.Tables)
            tree.Fill(tree.Open(root, table), table.Items);
        return root;
    }

    /// <summary>Applies a setting such as <c>space.order=5</c> or <c>boundary[1].on=hole</c>.</summary>
    public static void Set(CaseTable root, string setting)
    {
        string[] parts = setting.Split('=', 2, StringSplitOptions.TrimEntries);
        string[] steps = Steps(parts[0]);
        if (parts is not [_, { Length: > 0 } text] || steps.Length is 0 or > Limits.Nesting)
            throw new CaseException(CaseValue.FromSetting, parts[0], "A setting is key=value, such as space.order=3.");

        var tree = new TomlTree(isSetting: true);
        CaseValue parent = root;
        for (int i = 0; i < steps.Length - 1; i++)
        {
            bool isList = char.IsAsciiDigit(steps[i + 1][0]) && CaseValue.Fold(steps[i]) != "shapes";
            parent = parent.Child(steps[i]) ?? Put(parent, steps[i], key => Empty(isList, key, CaseValue.FromSetting));
        }

        // Only a key called file keeps the backslashes of its value.
        string line = $"{(CaseValue.Fold(steps[^1]) == "file" ? "file" : "value")} = {text}";
        Put(parent, steps[^1], key => TypedToml.Plain(text[0]) is '"' or '\'' or '[' or '{'
            ? tree.Convert(tree.Syntax(line, key).KeyValues.First().Value!, key)
            : new CaseScalar(key, CaseValue.FromSetting, text));
    }

    /// <summary>The parts of a dotted key. An index may stand after a dot or in brackets.</summary>
    public static string[] Steps(string key) =>
        key.Split(['.', '[', ']', '"'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    private static CaseValue Empty(bool isList, string key, int line) =>
        isList ? new CaseList(key, line) : new CaseTable(key, line);

    private static CaseValue Put(CaseValue parent, string step, Func<string, CaseValue> make)
    {
        if (parent is CaseTable table)
            return table.Entries[table.SpellingOf(step)] = make(table.KeyOf(step));
        if (parent is not CaseList list)
            throw new CaseException(
                CaseValue.FromSetting, parent.Key, $"This is a single value, with no key {step} in it.");
        if (!int.TryParse(step, NumberStyles.None, CultureInfo.InvariantCulture, out int index)
            || index > list.Items.Count)
        {
            throw new CaseException(
                CaseValue.FromSetting,
                list.Key,
                $"This is a list of {list.Items.Count}, so \"{step}\" is no place in it. "
                + $"Count from {list.Key}[0]; {list.NextKey} adds an entry.");
        }

        CaseValue value = make($"{list.Key}[{index}]");
        if (index == list.Items.Count)
            list.Items.Add(value);
        return list.Items[index] = value;
    }

    private static string[] Names(KeySyntax key) =>
    [
        .. key.DotKeys.Select(item => item.Key).Prepend(key.Key)
            .Select(name => (name is BareKeySyntax bare ? bare.Key!.Text! : ((StringValueSyntax)name!).Value!).Trim()),
    ];

    [GeneratedRegex(@"\w")]
    private static partial Regex Word();

    private DocumentSyntax Syntax(string text, string key)
    {
        DocumentSyntax document = SyntaxParser.Parse(Strict(text, key), sourceName: null, validate: false);
        if (document.Diagnostics.FirstOrDefault(d => d.Kind == DiagnosticMessageKind.Error) is not { } fault)
            return document;

        string[] lines = text.Split('\n');
        int line = Math.Clamp(fault.Span.Start.Line, 0, lines.Length - 1);
        while (line > 0 && !Word().IsMatch(lines[line]))
            line--;
        string shown = lines[line].Trim() is { Length: > 100 } tooLong ? tooLong[..100] + ".." : lines[line].Trim();
        throw new CaseException(
            isSetting ? CaseValue.FromSetting : line + 1,
            key,
            $"This is not valid TOML: {fault.Message.ReplaceLineEndings(" ").TrimEnd('.')}. Write key = value, part "
            + "the items of a list by commas, and close every quote and bracket."
            + (isSetting ? "" : $"\n    {shown}"));
    }

    private string Strict(string text, string key)
    {
        try
        {
            return TypedToml.ToStrict(text);
        }
        catch (CaseException fault) when (isSetting)
        {
            throw new CaseException(CaseValue.FromSetting, key, fault.Message);
        }
    }

    private int LineOf(SyntaxNode node) => isSetting ? CaseValue.FromSetting : node.Span.Start.Line + 1;

    private CaseException Twice(CaseValue first, SyntaxNode again) => new(
        LineOf(again), first.Key,
        $"This is given twice{(first.Line > 0 ? $", first on line {first.Line}" : "")}. Keep one.");

    /// <summary>The table that a dotted name leads to, up to its last part.</summary>
    private CaseTable Descend(CaseTable table, string[] names, SyntaxNode node)
    {
        if (names.Length > Limits.Nesting)
            throw new CaseException(LineOf(node), "", "This key has too many parts.");
        foreach (string name in names[..^1])
        {
            CaseValue next = table[name] ?? Put(table, name, key => new CaseTable(key, LineOf(node)));
            table = (next is CaseList { Items: [.., var last] } ? last : next) as CaseTable ?? throw Twice(next, node);
        }

        return table;
    }

    private CaseTable Open(CaseTable root, TableSyntaxBase header)
    {
        string[] names = Names(header.Name!);
        int line = LineOf(header.Name!);
        CaseTable parent = Descend(root, names, header.Name!);
        CaseValue value = parent[names[^1]]
            ?? Put(parent, names[^1], key => Empty(header is TableArraySyntax, key, line));
        if (header is TableArraySyntax && value is CaseList list)
        {
            list.Items.Add(new CaseTable(list.NextKey, line));
            return (CaseTable)list.Items[^1];
        }

        if (header is TableSyntax && value is CaseTable table && opened.Add(table))
            return table;
        throw CaseValue.Fold(value.Key) == "boundary"
            ? new CaseException(line, value.Key, "Start each boundary condition with [[boundary]], in double brackets.")
            : Twice(value, header.Name!);
    }

    private CaseTable Fill(CaseTable table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            string[] names = Names(pair.Key!);
            CaseTable parent = Descend(table, names, pair.Key!);
            if (parent[names[^1]] is { } first)
                throw Twice(first, pair.Key!);
            if (parent.Entries.Count > 100 && !parent.Key.Equals("shapes", StringComparison.OrdinalIgnoreCase))
                throw parent.Error("This table has far more keys than any in a case. Shapes go under [shapes].");
            Put(parent, names[^1], key => Convert(pair.Value!, key));
        }

        return table;
    }

    private CaseValue Convert(ValueSyntax value, string key)
    {
        switch (value)
        {
            case InlineTableSyntax table:
                return Fill(new CaseTable(key, LineOf(value)), table.Items.Select(item => item.KeyValue!));
            case ArraySyntax array:
                var list = new CaseList(key, LineOf(value));
                foreach (ArrayItemSyntax item in array.Items)
                    list.Items.Add(Convert(item.Value!, list.NextKey));
                return list;
            default:
                return new CaseScalar(key, LineOf(value), (value as StringValueSyntax)?.Value ?? value.ToString());
        }
    }
}
