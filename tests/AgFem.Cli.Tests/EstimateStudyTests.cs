using AgFem.Cli.Studies;

namespace AgFem.Cli.Tests;

public class EstimateStudyTests
{
    [Test]
    public void Estimates_HoldOnTheCoarsestGridOfEachProblem()
    {
        Figure figure = EstimateStudy.Estimates.Figures(false).Single();
        Outcome[] outcomes =
        [
            .. figure.Trials.DistinctBy(trial => trial.Setup)
                .Select(trial => new Outcome(trial, trial.Measure(new Bench(1, default)), "")),
        ];
        (string Name, string Key, double Ratio)[] ratios =
        [
            .. from outcome in outcomes
               from pair in outcome.Values.Chunk(2).Index()
               where double.IsFinite(pair.Item[0])
               select (outcome.Trial.Setup, figure.Quantities[2 * pair.Index].Key, pair.Item[1] / pair.Item[0]),
        ];

        Assert.That(ratios.DistinctBy(each => each.Name).Count(), Is.AtLeast(20));
        Assert.That(ratios.Where(each => each.Ratio < 1 / EstimateStudy.MostUnder), Is.Empty);

        // Values are often far better than estimated, where errors cancel: docs/accuracy.md has the count.
        double[] sharp = [.. ratios.Where(each => each.Key != "value_error").Select(each => each.Ratio)];
        Assert.That(sharp.Count(ratio => ratio > EstimateStudy.MostOver), Is.AtMost(sharp.Length / 10));
        Assert.That(StudyPlot.Png(figure, outcomes), Has.Length.GreaterThan(5000));
    }
}
