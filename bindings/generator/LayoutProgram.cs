using ClangSharp;

namespace AgFem.Bindings;

/// <summary>A C program that prints each struct's size and offsets, for a test to hold against the C# ones.</summary>
internal sealed class LayoutProgram
{
    private readonly List<string> _includes = [];
    private readonly List<string> _statements = [];

    public void Add(Header header, HeaderSpec spec)
    {
        _includes.Add($"#include <agfem/{spec.File}>\n");
        foreach (RecordDecl type in header.Declarations.OfType<RecordDecl>().Where(r => r.IsThisDeclarationADefinition))
        {
            _statements.Add($"  SIZE({type.Name});\n");
            _statements.AddRange(type.Fields.Select(field => $"  OFFSET({type.Name}, {field.Name});\n"));
        }
    }

    public override string ToString() => $$"""
        // Written by bindings/generator.
        {{string.Concat(_includes)}}
        #include <stddef.h>
        #include <stdio.h>

        #define SIZE(type) printf(#type " %zu\n", sizeof(struct type))
        #define OFFSET(type, field) printf(#type "." #field " %zu\n", offsetof(struct type, field))

        int main(void) {
        {{string.Concat(_statements)}}  return 0;
        }

        """;
}
