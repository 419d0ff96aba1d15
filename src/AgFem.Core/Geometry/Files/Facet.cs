using AgFem.Numerics;

namespace AgFem.Geometry;

/// <summary>
/// A triangle by the indices of its vertices, the index of the solid that the file lists it under, and that of the CAD
/// face that it is on, or -1.
/// </summary>
internal readonly record struct Facet(int A, int B, int C, int Solid, int CadFace = -1)
{
    public bool RepeatsAVertex => A == B || B == C || C == A;

    public Facet Flipped => this with { B = C, C = B };

    /// <summary>The vertices in ascending order, which is the same for either winding.</summary>
    public (int Low, int Middle, int High) Corners
    {
        get
        {
            (int low, int high) = (Math.Min(A, Math.Min(B, C)), Math.Max(A, Math.Max(B, C)));
            return (low, A ^ B ^ C ^ low ^ high, high);
        }
    }

    public int this[int corner] => corner == 0 ? A : corner == 1 ? B : C;

    /// <summary>The normal whose length is twice the area.</summary>
    public Vec3 Normal(Vec3[] vertices) => (vertices[B] - vertices[A]).Cross(vertices[C] - vertices[A]);

    public Vec3 Centroid(Vec3[] vertices) => (vertices[A] + vertices[B] + vertices[C]) / 3;
}
