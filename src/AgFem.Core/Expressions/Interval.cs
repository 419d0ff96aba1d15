namespace AgFem.Expressions;

/// <summary>A closed range of numbers. Its ends may be infinite, and are never NaN.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public static Interval Everything => new(double.NegativeInfinity, double.PositiveInfinity);

    public bool IsFinite => double.IsFinite(Low) && double.IsFinite(High);

    public double Width => Low == High ? 0 : High - Low;

    /// <summary>Whether it holds numbers of both signs.</summary>
    public bool ChangesSign => Low < 0 && High > 0;

    public static Interval operator -(Interval a) => new(-a.High, -a.Low);

    public static Interval operator +(Interval a, Interval b) => Between(a.Low + b.Low, a.High + b.High);

    public static Interval operator -(Interval a, Interval b) => a + -b;

    public static Interval operator *(Interval a, Interval b) =>
        Between(Times(a.Low, b.Low), Times(a.Low, b.High)).Union(Between(Times(a.High, b.Low), Times(a.High, b.High)));

    public static Interval operator /(Interval a, Interval b) => b switch
    {
        { Low: 0, High: > 0 } => a * new Interval(1 / b.High, double.PositiveInfinity),
        { Low: < 0, High: 0 } => a * new Interval(double.NegativeInfinity, 1 / b.Low),
        { Low: <= 0, High: >= 0 } => Everything,
        { IsFinite: false } => a * Between(1 / b.Low, 1 / b.High),
        _ => Between(a.Low / b.Low, a.Low / b.High).Union(Between(a.High / b.Low, a.High / b.High)),
    };

    /// <summary>The range between two numbers in either order; everything when one is NaN.</summary>
    public static Interval Between(double a, double b) => a <= b ? new(a, b) : b < a ? new(b, a) : Everything;

    public bool Contains(double value) => Low <= value && value <= High;

    public Interval Union(Interval other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));

    public Interval Abs() => Low >= 0 ? this : High <= 0 ? -this : new Interval(0, Math.Max(-Low, High));

    /// <summary>An infinite end stands for large finite numbers, which zero annuls.</summary>
    private static double Times(double a, double b) => a == 0 || b == 0 ? 0 : a * b;
}
