namespace AgFem.Solving;

/// <summary>The matrices of K x = value M x, of which K + <see cref="Shift"/> M is positive definite.</summary>
internal interface IPencil
{
    FreeVectors Vectors { get; }

    double Shift { get; }

    /// <summary>What to try when rounding spoils a mode.</summary>
    string Advice { get; }

    double[] Mass(double[] vector);

    /// <summary>Multiplies by K + <see cref="Shift"/> M.</summary>
    double[] Shifted(double[] vector);

    /// <summary>The inverse of <see cref="Shifted"/>.</summary>
    double[] Solve(double[] vector);
}
