namespace AgFem.Spaces;

/// <summary>Asks to fix one component on a face of an element that lies on a wall of the grid.</summary>
internal readonly record struct WallCondition(int Element, int Face, int Component, Field Value);
