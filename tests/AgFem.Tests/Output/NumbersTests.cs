using AgFem.Output;

namespace AgFem.Tests.Output;

public class NumbersTests
{
    [TestCase(4.6789, 0.031, ExpectedResult = "4.68 ± 0.03")]
    [TestCase(36.1356, 0.104, ExpectedResult = "36.14 ± 0.10")]
    [TestCase(1241.266, 34, ExpectedResult = "1240 ± 30")]
    [TestCase(-0.01, 0.4, ExpectedResult = "0 ± 0.4")]
    [TestCase(2.3456e-7, 4e-9, ExpectedResult = "2.35e-7 ± 0.04e-7")]
    [TestCase(0.107037791234, 3e-8, ExpectedResult = "0.10703779 ± 3e-8")]
    [TestCase(0, 0, ExpectedResult = "0 ± 0")]
    public string Earned_ShowsTheDigitsDownToTheError(double value, double error) => Numbers.Earned(value, error);
}
