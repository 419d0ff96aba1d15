using AgFem.Cad;
using AgFem.Geometry;

namespace AgFem;

/// <summary>Adds <c>Shape.Cad</c>, which needs a native library, as no other shape does.</summary>
public static class CadShapes
{
    extension(Shape)
    {
        /// <summary>
        /// The solids of a STEP, IGES or BREP file. Its faces are each solid, and <c>face1</c>, <c>face2</c> and so on
        /// in the file's order.
        /// </summary>
        /// <param name="path">The file.</param>
        /// <param name="unit">What the file's lengths are converted to: "mm" by default, "m", "in" and so on.</param>
        /// <param name="deflection">
        /// The greatest distance of a triangle from its face, in that unit. By default the triangles are fine enough
        /// for the volume and for stresses in fillets.
        /// </param>
        /// <param name="fillHoles">Whether to close holes, in place of refusing an open surface.</param>
        public static Shape Cad(string path, string? unit = null, double? deflection = null, bool fillHoles = false) =>
            new PartShape(CadReader.Read(Ensure.Given(path, "file"), unit, deflection, fillHoles));
    }
}
