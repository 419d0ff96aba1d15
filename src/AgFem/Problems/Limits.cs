namespace AgFem;

/// <summary>The sizes past which input is refused. docs/errors.md states them.</summary>
internal static class Limits
{
    public const int Order = 8;
    public const int Threads = 1024;
    public const int CaseFileBytes = 4 << 20;
    public const int NameLength = 100;
    public const int Subdivisions = 16;
    public const int Modes = 200;
    public const int Frames = 1000;
    public const int TimeSteps = 100_000;
    public const int Nesting = 100;
    public const int ShapeUses = 100_000;
}
