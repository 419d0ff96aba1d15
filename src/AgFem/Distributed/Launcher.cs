using System.Globalization;

namespace AgFem.Distributed;

/// <summary>What mpirun, srun or their like says, in the environment, about the processes that it started.</summary>
/// <param name="Variable">The variable that holds the count.</param>
/// <param name="Count">How many processes it started, or null where only MPI can tell.</param>
internal sealed record Launcher(string Variable, int? Count)
{
    /// <summary>The launcher of this process, or null.</summary>
    public static Launcher? Current { get; } = Find(Environment.GetEnvironmentVariable);

    /// <summary>mpirun within a Slurm step inherits the step's variables, so its own come first.</summary>
    public static Launcher? Find(Func<string, string?> environment)
    {
        Launcher? ShownBy(string variable, string counter) => string.IsNullOrEmpty(environment(variable)) ? null
            : new(counter, int.TryParse(environment(counter), CultureInfo.InvariantCulture, out int n) ? n : null);

        return ShownBy("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_SIZE")
            ?? ShownBy("PMI_SIZE", "PMI_SIZE")
            ?? ShownBy("PMIX_RANK", "SLURM_STEP_NUM_TASKS");
    }

    /// <summary>The error for processes that would each solve alone, and write over each other's results.</summary>
    public InputException CannotJoin(string cause) => new(
        $"{(Count is null ? "Several" : Count)} processes were started together, but cannot be joined. {cause} "
        + $"For each to solve alone, set {Variable}=1 and give each its own output folder.");
}
