namespace AgFem;

/// <summary>A finite element function on the active cells of a cut grid. It may be read from several threads.</summary>
internal interface ICellField
{
    /// <summary>Evaluates it in one active cell.</summary>
    /// <param name="active">The cell.</param>
    /// <param name="points">Unit coordinates, one for each dimension.</param>
    /// <param name="values">Receives point q's component c at q * components + c.</param>
    /// <param name="gradients">Receives derivatives in model units, at (q * components + c) * dimension + axis.</param>
    void Evaluate(int active, ReadOnlySpan<double> points, Span<double> values, Span<double> gradients);
}
