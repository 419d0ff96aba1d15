using AgFem.Bases;
using AgFem.Discretization;
using AgFem.Grids;
using AgFem.Mesh;
using AgFem.Numerics;
using AgFem.Spaces;

namespace AgFem.Analyses;

/// <summary>Carries a solution over to a refinement of its grid, for the iterative solver to start from.</summary>
internal static class AdaptGuess
{
    /// <summary>The free unknowns of the finer space. All ranks call it together.</summary>
    public static double[] From(Solution earlier, DiscreteProblem model)
    {
        (AggregatedSpace space, DiscreteProblem coarse) = (model.Space, earlier.Discretization);
        int[] elements = [.. Enumerable.Range(0, space.FreeCount).Select(space.ElementOf).Distinct()];
        Request[] requests = Array.ConvertAll(elements, element => RequestFor(model.Mesh, element, coarse.Mesh.Tree));
        double[] coefficients;
        if (model.Ranks.AreSeveral)
        {
            // The cells have been shared out anew, so each is asked of the rank that had it.
            Request[][] asked = coarse.Aggregates.Ghosted.Directory.ByOwner(requests, request => request.Source);
            coefficients =
                [.. model.Ranks.Ask(asked, some => Interpolate(earlier, [.. some])).SelectMany(part => part)];
            requests = [.. asked.SelectMany(part => part)];
        }
        else
        {
            coefficients = Interpolate(earlier, requests);
        }

        int[] placeOf = new int[model.Mesh.Count];
        foreach ((int place, Request request) in requests.Index())
            placeOf[request.Element] = place;
        return Unknowns(space, coefficients, placeOf);
    }

    private static Request RequestFor(ElementMesh mesh, int element, CellTree coarse)
    {
        CellId cell = mesh.CellOf(element), source = cell;
        while (source.Level > 0 && !coarse.IsSplit(source.Parent))
            source = source.Parent;
        return new Request(
            element, mesh.Ids[element], source, mesh.Grid.ToModel(cell, mesh[element].PhysicalBox.Center));
    }

    /// <summary>For each request, the coefficients of its cell's plain functions, component after component.</summary>
    private static double[] Interpolate(Solution earlier, Request[] requests)
    {
        (ElementMesh mesh, CellBasis basis) = (earlier.Discretization.Mesh, earlier.Discretization.Space.Basis);
        (int dimension, int n, int components) = (basis.Dimension, basis.Line.Count, earlier.Equation.Components);
        int count = dimension == 2 ? n * n : n * n * n;
        double[] shares = basis.Line.Interpolation();
        double[] coefficients = new double[requests.Length * components * basis.Count];
        earlier.Discretization.Workers.For(requests.Length, () => new Solving.Scratch(), (i, scratch) =>
        {
            scratch.Reset();
            Span<double> points = scratch.Take(count * dimension), values = scratch.Take(count * components);
            Box3 box = requests[i].Id.Cell.InUnitsOf(requests[i].Source, Box3.Unit);
            for (int q = 0; q < count; q++)
            {
                var node = new Vec3(basis.Nodes[q % n], basis.Nodes[q / n % n], basis.Nodes[q / n / n]);
                (box.Min + (node * box.Size)).CopyTo(points.Slice(q * dimension, dimension));
            }

            earlier.Values.Evaluate(
                SourceOf(mesh, requests[i]), points, values, scratch.Take(values.Length * dimension));
            for (int stride = components; stride < values.Length; stride *= n)
                values = AlongAxis(shares, n, stride, values, scratch.Take(values.Length));
            for (int slot = 0; slot < components * basis.Count; slot++)
            {
                (int x, int y, int z) = basis.Factors[slot % basis.Count];
                coefficients[(i * components * basis.Count) + slot] =
                    values[((x + (n * (y + (n * z)))) * components) + (slot / basis.Count)];
            }
        });
        return coefficients;
    }

    /// <summary>Of the elements in the source cell, the piece of the same material that is nearest.</summary>
    private static int SourceOf(ElementMesh mesh, Request request)
    {
        ElementRange elements = mesh.ElementsIn(request.Source);
        foreach (int element in elements)
        {
            if (mesh.Ids[element].Material == request.Id.Material && mesh.IsNearestPiece(element, request.Inside))
                return element;
        }

        return elements.First;
    }

    private static Span<double> AlongAxis(double[] matrix, int n, int stride, Span<double> values, Span<double> result)
    {
        result.Clear();
        for (int first = 0; first < values.Length; first += n * stride)
        {
            for (int entry = 0; entry < matrix.Length; entry++)
            {
                (int to, int from) = (first + (entry / n * stride), first + (entry % n * stride));
                for (int k = 0; k < stride; k++)
                    result[to + k] += matrix[entry] * values[from + k];
            }
        }

        return result;
    }

    /// <summary>
    /// An unknown is the coefficient of a plain function, or of a stretched one. A stretched mode holds no plain one of
    /// a higher degree, so those are found from the highest down.
    /// </summary>
    private static double[] Unknowns(AggregatedSpace space, double[] coefficients, int[] placeOf)
    {
        int perElement = space.Components * space.Basis.Count;
        double[] unknowns = new double[space.FreeCount + space.FixedCount];
        for (int unknown = space.FreeCount - 1; unknown >= 0; unknown--)
        {
            long slot = space.Slots[unknown];
            double plain = coefficients[((long)placeOf[slot / perElement] * perElement) + (slot % perElement)];
            if (space.CellDofs[slot] - unknowns.Length is not (>= 0 and int row))
            {
                unknowns[unknown] = plain;
                continue;
            }

            double higher = space.Constraints.Apply(row, unknowns);
            unknowns[unknown] = 1;
            double own = space.Constraints.Apply(row, unknowns) - higher;
            unknowns[unknown] = own != 0 ? (plain - higher) / own : 0;
        }

        return unknowns[..space.FreeCount];
    }

    /// <summary>
    /// An element of the finer mesh, the cell of the coarser one that holds it, and a point about its middle.
    /// </summary>
    private readonly record struct Request(int Element, ElementId Id, CellId Source, Vec3 Inside);
}
