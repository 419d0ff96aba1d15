using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>
/// A triangle by the indices of its vertices, and the index of the solid that the file lists it under.
/// </summary>
internal readonly record struct Facet(int A, int B, int C, int Solid)
{
    public bool RepeatsAVertex => A == B || B == C || C == A;

    public Facet Flipped => new(A, C, B, Solid);

    public int this[int corner] => corner == 0 ? A : corner == 1 ? B : C;

    /// <summary>The normal whose length is twice the area.</summary>
    public Vec3 Normal(Vec3[] vertices) => (vertices[B] - vertices[A]).Cross(vertices[C] - vertices[A]);

    public Vec3 Centroid(Vec3[] vertices) => (vertices[A] + vertices[B] + vertices[C]) / 3;
}
