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
        (string Name, double Ratio)[] ratios =
        [
            .. from outcome in outcomes
               from pair in outcome.Values.Chunk(2)
               where double.IsFinite(pair[0])
               select (outcome.Trial.Setup, pair[1] / pair[0]),
        ];

        Assert.That(ratios.DistinctBy(each => each.Name).Count(), Is.AtLeast(20));
        Assert.That(ratios.Where(each => each.Ratio < 1 / EstimateStudy.MostUnder), Is.Empty);
        Assert.That(ratios.Count(each => each.Ratio > EstimateStudy.MostOver), Is.AtMost(ratios.Length / 10));
        Assert.That(StudyPlot.Png(figure, outcomes), Has.Length.GreaterThan(5000));
    }
}
