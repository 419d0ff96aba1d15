using AgFem.Numerics;

namespace AgFem.Estimates;

/// <summary>
/// A solution at some points, laid out as <see cref="ICellField"/> gives it. The flux is as the gradient.
/// </summary>
internal readonly ref struct Samples(
    int dimension, int components, Span<double> values, Span<double> gradients, Span<double> flux, Span<Moduli> moduli)
{
    private readonly Span<Moduli> moduli = moduli;

    public Span<double> Values { get; } = values;

    public Span<double> Gradients { get; } = gradients;

    public Span<double> Flux { get; } = flux;

    /// <summary>Entry by entry, if the conductivity is a matrix.</summary>
    public Span<double> Conductivities { get; init; }

    public int Count => Values.Length / components;

    public ref readonly Moduli LawAt(int q) => ref moduli[moduli.Length == 1 ? 0 : q];

    /// <summary>
    /// The mean conductivity over that along a direction. A flux that is left over there stores so many times the
    /// energy that it would with the mean.
    /// </summary>
    public double Softness(int q, Vec3 direction)
    {
        double along = 0;
        for (int k = 0; k < dimension * dimension && !Conductivities.IsEmpty; k++)
            along += Conductivities[(k * Count) + q] * direction[k / dimension] * direction[k % dimension];
        return along > 0 ? LawAt(q).Stiffness * direction.Dot(direction) / along : 1;
    }

    /// <summary>The value itself, or the length of the displacement.</summary>
    public double Size(int q) =>
        components == 1 ? Values[q] : Math.Sqrt(Square(Values.Slice(q * components, components)));

    /// <summary>The length of the flux, or the von Mises stress.</summary>
    public double Intensity(int q)
    {
        ReadOnlySpan<double> s = Flux.Slice(q * components * dimension, components * dimension);
        double square = Square(s);
        if (components == 1)
            return Math.Sqrt(square);
        double across = dimension == 2 ? Across(q) : s[8];
        double trace = s[0] + s[dimension + 1] + across;
        square += dimension == 2 ? across * across : 0;
        return Math.Sqrt(double.MaxNative((1.5 * square) - (0.5 * trace * trace), 0));
    }

    /// <summary>Flux times gradient, or stress times elastic strain, which is twice the density of energy.</summary>
    public double Work(int q)
    {
        double sum = 0;
        for (int k = q * components * dimension, end = k + (components * dimension); k < end; k++)
            sum += Flux[k] * Gradients[k];
        if (LawAt(q).Strain is not 0 and double strain)
        {
            int first = q * dimension * dimension;
            sum -= strain
                * (Flux[first] + Flux[first + dimension + 1] + (dimension == 2 ? Across(q) : Flux[first + 8]));
        }

        return sum;
    }

    private double Across(int q) =>
        (LawAt(q).Across * (Gradients[4 * q] + Gradients[(4 * q) + 3])) - LawAt(q).PressureAcross;

    private static double Square(ReadOnlySpan<double> vector)
    {
        double sum = 0;
        foreach (double x in vector)
            sum += x * x;
        return sum;
    }
}
