using System.Text.Json;

namespace AgFem.Cases;

internal static class Spelling
{
    /// <summary>A choice as case files and results spell it: "moment-fitted" for MomentFitted.</summary>
    public static string Of<T>(T choice)
        where T : struct, Enum =>
        JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());
}
