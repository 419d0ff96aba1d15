namespace AgFem.Tests.Compare;

/// <summary>Meshes as a user would make them, with the Gmsh program.</summary>
internal static class TestMeshes
{
    /// <summary>The box from the origin to (2, 1) or (2, 1, 1), in unevenly shaped cells of one kind.</summary>
    public static string Block(string cells) =>
        "SetFactory(\"OpenCASCADE\"); Mesh.MeshSizeMin = 0.7; Mesh.MeshSizeMax = 0.7;\n" + cells switch
        {
            "triangles" => "Rectangle(1) = {0, 0, 0, 2, 1}; ReverseMesh Surface{1};",
            "quadrilaterals" => "Rectangle(1) = {0, 0, 0, 2, 1}; Mesh.SubdivisionAlgorithm = 1;",
            "mixed" =>
                "Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {1, 0, 0, 1, 1}; Coherence; Recombine Surface{1};",
            "tetrahedra" => "Box(1) = {0, 0, 0, 2, 1, 1};",
            _ => "Box(1) = {0, 0, 0, 2, 1, 1}; Mesh.MeshSizeMin = 2; Mesh.MeshSizeMax = 2; "
                + "Mesh.SubdivisionAlgorithm = 2;",
        };

    /// <summary>Meshes a script, and returns the path of the result.</summary>
    public static string Mesh(this Workspace workspace, string script, params string[] options)
    {
        string path = workspace[$"{Guid.NewGuid():N}.msh"];
        (int code, _, string error) =
            workspace.Run("gmsh", [workspace.Write("part.geo", script + "\n"), "-3", "-o", path, .. options]);
        Assert.That(code, Is.Zero, error);
        return path;
    }
}
