namespace AgFem.Equations;

/// <summary>The loads and prescribed values of an equation, as an analysis sees them.</summary>
internal static class AnalysisData
{
    /// <summary>
    /// Modes have no loads. A transient has the data of its last time, which is the one that results are of.
    /// </summary>
    public static Equation Under(this Equation equation, Problem problem)
    {
        RefuseTime(equation.Modulus, equation.ModulusKey);
        RefuseTime(equation.PoissonRatio, equation.RatioKey);
        RefuseTime(equation.Density, equation.DensityKey);
        RefuseTime(equation.Heating?.Expansion, $"{equation.Table}.expansion");
        RefuseTime(equation.Heating?.Temperature, equation.TemperatureKey);
        foreach ((Field coefficient, string key) in equation.Transport)
            RefuseTime(coefficient, key);
        foreach ((int i, BoundaryTerms terms) in equation.Boundaries.Index())
        {
            foreach (Field coefficient in terms.Coefficients)
                RefuseTime(coefficient, $"boundary[{i}].{problem.Boundaries[i].KeyName}");
        }

        if (problem.Analysis is NaturalModes)
        {
            if (equation.Velocity.Length > 0)
            {
                throw new InputException(
                    $"Modes need a symmetric operator, and {equation.VelocityKey} makes it unsymmetric. Leave it out.",
                    equation.VelocityKey);
            }

            Equation unloaded = equation.Unloaded();
            BoundaryTerms[] supports =
                [.. unloaded.Boundaries.Select(terms => terms with { Moment = null, Through = null })];
            return unloaded with { Exact = null, Weight = [], Heating = null, Boundaries = supports };
        }

        if (problem.Analysis is Transient transient)
            return (equation with { InTime = equation }).At(transient.End);
        return equation.WithData((field, key) => field.UsesTime
            ? throw new InputException(
                $"{key} uses the time t, but the analysis is static. Leave t out, or for heat set analysis.type = "
                + "\"transient\".",
                key)
            : field);
    }

    /// <summary>An equation of a transient, with the data of another time.</summary>
    public static Equation At(this Equation equation, double time) =>
        equation.InTime!.WithData((field, _) => field.At(time)) with { InTime = equation.InTime };

    /// <summary>All data is zero, and each condition keeps its kinds of term.</summary>
    public static Equation Unloaded(this Equation equation) => equation.WithData((_, _) => 0);

    public static List<Field> Data(this Equation equation)
    {
        List<Field> data = [];
        equation.WithData((field, _) =>
        {
            data.Add(field);
            return field;
        });
        return data;
    }

    /// <summary>Changes each datum, which comes with its key.</summary>
    private static Equation WithData(this Equation equation, Func<Field, string, Field> change)
    {
        Field[]? All(Field[]? fields, string key) => fields?.Select(field => change(field, key)).ToArray();
        BoundaryTerms Changed(BoundaryTerms terms, string key) => terms with
        {
            Prescribed = Array.ConvertAll(terms.Prescribed, value => value is null ? null : change(value, key)),
            Load = All(terms.Load, key),
            NormalLoad = All(terms.NormalLoad, key),
            Ambient = terms.Ambient is { } ambient ? change(ambient, key) : null,
            Roller = terms.Roller is { } roller ? change(roller, key) : null,
        };
        return equation with
        {
            Exact = All(equation.Exact, "physics.exact"),
            Load = All(equation.Load, equation.LoadKey)!,
            Weight = All(equation.Weight, $"{equation.Table}.gravity")!,
            Boundaries = [.. equation.Boundaries.Select((terms, i) => Changed(terms, $"boundary[{i}]"))],
        };
    }

    private static void RefuseTime(Field? coefficient, string key)
    {
        if (coefficient is { UsesTime: true })
        {
            throw new InputException(
                $"{key} uses the time t, but a coefficient cannot change in time. Only sources, values, fluxes and "
                + "ambient values can.",
                key);
        }
    }
}
