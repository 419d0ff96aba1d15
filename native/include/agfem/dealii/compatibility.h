// One name for each thing that deal.II has renamed since 9.4, so that no version warns of a deprecation.
#ifndef AGFEM_DEALII_COMPATIBILITY_H
#define AGFEM_DEALII_COMPATIBILITY_H

#include <deal.II/base/config.h>

#include <deal.II/base/index_set.h>
#include <deal.II/base/mpi.h>

#if DEAL_II_VERSION_GTE(9, 7, 0)
#include <deal.II/base/enable_observer_pointer.h>
#include <deal.II/base/observer_pointer.h>
#else
#include <deal.II/base/smartpointer.h>
#include <deal.II/base/subscriptor.h>
#endif

namespace AgFem::compatibility {

#if DEAL_II_VERSION_GTE(9, 7, 0)
using dealii::EnableObserverPointer;
using dealii::ObserverPointer;
#else
using EnableObserverPointer = dealii::Subscriptor;

template <typename T>
using ObserverPointer = dealii::SmartPointer<T>;
#endif

// Without MPI, deal.II has stand-ins for its names: in its own namespace or the global one, by version.
namespace mpi {
using namespace dealii;
using Communicator = MPI_Comm;

inline Communicator self() { return MPI_COMM_SELF; }
} // namespace mpi

/// The communicator of a Triangulation or a DoFHandler.
template <typename Mesh>
auto mpi_communicator(const Mesh &mesh) {
#if DEAL_II_VERSION_GTE(9, 7, 0)
  return mesh.get_mpi_communicator();
#else
  return mesh.get_communicator();
#endif
}

/// Empties AffineConstraints that are to hold the lines of the stored dofs only. These include the owned ones.
template <typename Constraints>
void reinit(Constraints &constraints, [[maybe_unused]] const dealii::IndexSet &owned, const dealii::IndexSet &stored) {
#if DEAL_II_VERSION_GTE(9, 6, 0)
  constraints.reinit(owned, stored);
#else
  constraints.reinit(stored);
#endif
}

} // namespace AgFem::compatibility

#endif
