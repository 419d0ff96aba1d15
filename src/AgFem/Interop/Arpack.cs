namespace AgFem.Interop;

/// <summary>ARPACK's implicitly restarted Lanczos method, which comes with deal.II.</summary>
internal static unsafe class Arpack
{
    private const int MostRestarts = 500, ShiftAndInvert = 3;

    /// <summary>ARPACK keeps its state in static variables, so whoever uses it holds this.</summary>
    public static Lock Turn { get; } = new();

    /// <summary>The lowest eigenvalues of A x = value M x, ascending, with vectors of unit length under M.</summary>
    /// <param name="count">How many to find.</param>
    /// <param name="basis">How many Lanczos vectors to keep.</param>
    /// <param name="tolerance">The relative residual to reach. It is absolute for values far above 1.</param>
    /// <param name="start">The first vector, which is overwritten.</param>
    /// <param name="inverse">Solves with A, which is positive definite.</param>
    /// <param name="mass">Multiplies by M, which may be singular.</param>
    public static (double Value, double[] Vector)[] Lowest(
        int count,
        int basis,
        double tolerance,
        double[] start,
        Func<double[], double[]> inverse,
        Func<double[], double[]> mass)
    {
        var iterate = (delegate* unmanaged<
            int*, byte*, int, byte*, int, double, double*, int, double*, int, int*, int*, double*, double*, int, int*,
            void>)NativeLibraries.Export("agfem_solver", "dsaupd_c");
        var extract = (delegate* unmanaged<
            int, byte*, int*, double*, double*, int, double, byte*, int, byte*, int, double, double*, int, double*, int,
            int*, int*, double*, double*, int, int*, void>)NativeLibraries.Export("agfem_solver", "dseupd_c");
        int n = start.Length, request = 0, info = 1, room = basis * (basis + 8);
        double[] lanczos = new double[n * basis], work = new double[3 * n], vectors = new double[n * count];
        double[] values = new double[basis];
        int[] settings = [1, 0, MostRestarts, 1, 0, 0, ShiftAndInvert, 0, 0, 0, 0], places = new int[11];
        double[] Operand(int which) => work.AsSpan(places[which] - 1, n).ToArray();

        using Lock.Scope turn = Turn.EnterScope();
        fixed (byte* general = "G"u8, largest = "LM"u8, all = "A"u8)
        fixed (int* options = settings, at = places, chosen = new int[basis])
        fixed (double* r = start, v = lanczos, w = work, small = new double[room], d = values, z = vectors)
        {
            while (true)
            {
                iterate(
                    &request, general, n, largest, count, tolerance, r, basis, v, n, options, at, w, small, room,
                    &info);
                if (request is not (-1 or 1 or 2))
                    break;
                double[] answer = request == 1 ? Operand(2) : mass(Operand(0));
                (request == 2 ? answer : inverse(answer)).CopyTo(work, places[1] - 1);
            }

            if (info == 0)
            {
                extract(
                    1, all, chosen, d, z, n, 0, general, n, largest, count, tolerance, r, basis, v, n, options, at, w,
                    small, room, &info);
            }
        }

        if (info != 0 || settings[4] < count)
        {
            throw new NumericalException(
                $"ARPACK did not find the modes (its code is {info}). Raise grid.cells, or change analysis.count.");
        }

        return [.. vectors.Chunk(n).Select((vector, i) => (values[i], vector)).OrderBy(pair => pair.Item1)];
    }
}
