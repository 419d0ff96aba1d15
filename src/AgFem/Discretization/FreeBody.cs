namespace AgFem.Discretization;

/// <summary>An elastic body without supports.</summary>
/// <param name="Mass">Its mass, with the moments of that.</param>
/// <param name="Acceleration">What its net load gives it.</param>
internal sealed record FreeBody(Inertia Mass, RigidField Acceleration);
