// The little that the plugin does with MPI. It uses the triangulation's communicator and never starts MPI.
#ifndef AGFEM_DEALII_RANKS_H
#define AGFEM_DEALII_RANKS_H

#include <agfem/dealii/library.h>

#include <deal.II/base/mpi.h>
#include <deal.II/distributed/tria_base.h>

#include <exception>

namespace AgFem::internal {

/// The ranks that share a triangulation. With a serial one, no function here calls MPI.
class Ranks {
public:
  template <int dim>
  explicit Ranks(const dealii::Triangulation<dim> &triangulation) {
    if (dynamic_cast<const dealii::parallel::TriangulationBase<dim> *>(&triangulation) == nullptr)
      return;
    communicator = compatibility::mpi_communicator(triangulation);
    count = dealii::Utilities::MPI::n_mpi_processes(communicator);
    own = dealii::Utilities::MPI::this_mpi_process(communicator);
  }

  bool is_parallel() const { return count > 1; }

  double max(const double value) const {
    return is_parallel() ? dealii::Utilities::MPI::max(value, communicator) : value;
  }

  double min(const double value) const { return -max(-value); }

  double sum(const double value) const {
    return is_parallel() ? dealii::Utilities::MPI::sum(value, communicator) : value;
  }

  template <typename T>
  std::vector<std::vector<T>> gather(const std::vector<T> &values) const {
    return is_parallel() ? dealii::Utilities::MPI::all_gather(communicator, values)
                         : std::vector<std::vector<T>>{values};
  }

  template <typename T>
  std::map<unsigned int, std::vector<T>> exchange(const std::map<unsigned int, std::vector<T>> &parcels) const {
    return is_parallel() ? dealii::Utilities::MPI::some_to_some(communicator, parcels) : parcels;
  }

  /// The text of the lowest rank that has one.
  std::string first_text(const std::string &text) const {
    for (const std::vector<char> &letters : gather(std::vector<char>(text.begin(), text.end())))
      if (!letters.empty())
        return {letters.begin(), letters.end()};
    return {};
  }

  /// Runs local work. If it throws on any rank it throws on all, so that none waits for the others in vain.
  template <typename Work>
  void together(const Work &work) const {
    std::exception_ptr failure;
    std::string message;
    try {
      work();
    } catch (const std::exception &error) {
      failure = std::current_exception();
      message = "Rank " + std::to_string(own) + " failed: " + error.what();
    }
    message = first_text(message);
    if (failure)
      std::rethrow_exception(failure);
    AssertThrow(message.empty(), ExcFailure(message));
  }

  compatibility::mpi::Communicator communicator = compatibility::mpi::self();
  unsigned int count = 1;
  unsigned int own = 0;
};

/// The library's agfem_exchange, with its context.
struct Exchange {
  static std::int32_t call(void *context, const agfem_parcel *sent, agfem_parcel *received) noexcept {
    auto &self = *static_cast<Exchange *>(context);
    try {
      std::map<unsigned int, std::vector<char>> parcels;
      for (unsigned int rank = 0; rank < self.ranks.count; ++rank)
        if (const auto *bytes = static_cast<const char *>(sent[rank].bytes); sent[rank].size > 0)
          parcels[rank].assign(bytes, bytes + sent[rank].size);
      self.arrived = self.ranks.exchange(parcels);
      for (unsigned int rank = 0; rank < self.ranks.count; ++rank)
        received[rank] = {std::int64_t(self.arrived[rank].size()), self.arrived[rank].data()};
      return 0;
    } catch (...) {
      return 1;
    }
  }

  Ranks ranks;
  std::map<unsigned int, std::vector<char>> arrived;
};

} // namespace AgFem::internal

#endif
