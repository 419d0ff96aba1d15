using AgFem.Interop;

namespace AgFem.Solving;

/// <summary>What follows from a vector of free unknowns.</summary>
/// <param name="Field">The function, which the receiver disposes of.</param>
/// <param name="Totals">Its energy, and the uncertainty of the last solve.</param>
/// <param name="Resultants">For each condition, its components and then its moments.</param>
/// <param name="Energies">For each element; zero on those of other ranks.</param>
internal sealed record SystemResults(NativeField Field, agfem_totals Totals, double[] Resultants, double[] Energies);
