// The C functions. Each checks its arguments, and turns any exception into a status and a message.
#include "kernels/errors.h"
#include "parallel/ranks.h"
#include "parallel/runtime.h"
#include "system.h"

#include <cstdio>

using namespace agfem::internal;

namespace {

// Not a std::string: reporting a lack of memory must need none.
thread_local char last_error[2048] = "";

agfem_solver_status fail(const agfem_solver_status status, const char *message) {
  std::snprintf(last_error, sizeof(last_error), "%s", message);
  return status;
}

template <typename Body>
agfem_solver_status guard(const std::initializer_list<const void *> pointers, const Body &body) noexcept {
  try {
    for (const void *pointer : pointers)
      require(pointer != nullptr, "An argument is a null pointer.");
    body();
    return AGFEM_SOLVER_OK;
  } catch (const std::invalid_argument &error) {
    return fail(AGFEM_SOLVER_BAD_ARGUMENT, error.what());
  } catch (const NumericalFailure &error) {
    return fail(AGFEM_SOLVER_NUMERICAL_FAILURE, error.what());
  } catch (const TooLarge &error) {
    return fail(AGFEM_SOLVER_TOO_LARGE, error.what());
  } catch (const std::bad_alloc &) {
    return fail(AGFEM_SOLVER_TOO_LARGE, "The solver ran out of memory.");
  } catch (const Interrupted &error) {
    return fail(AGFEM_SOLVER_INTERRUPTED, error.what());
  } catch (const std::exception &error) {
    return fail(AGFEM_SOLVER_INTERNAL_ERROR, error.what());
  } catch (...) {
    return fail(AGFEM_SOLVER_INTERNAL_ERROR, "Trilinos failed without a message."); // Epetra throws plain integers
  }
}

} // namespace

agfem_solver_status agfem_solver_last_error(const char **message) {
  return guard({message}, [&] { *message = last_error; });
}

agfem_solver_status agfem_solver_start() { return guard({}, start_runtime); }

agfem_solver_status agfem_system_assemble(const agfem_model *model, const agfem_share *share,
                                          const agfem_operator *weights, const agfem_resources *resources,
                                          agfem_system **system) {
  return guard({model, weights, resources, system}, [&] {
    *system = nullptr;
    *system = std::make_unique<agfem_system>(*model, share, *weights, *resources).release();
  });
}

agfem_solver_status agfem_system_load(agfem_system *system, const agfem_data *data) {
  return guard({system, data}, [&] { system->load(*data); });
}

agfem_solver_status agfem_system_right_hand_side(agfem_system *system, double *vector) {
  return guard({system}, [&] { system->copy_right_hand_side(vector); });
}

agfem_solver_status agfem_system_multiply(agfem_system *system, const double *vector, double *product) {
  return guard({system}, [&] { system->multiply(vector, product); });
}

agfem_solver_status agfem_system_solve(agfem_system *system, const agfem_solve_options *options,
                                       const double *right_hand_side, double *solution, agfem_solve_report *report) {
  return guard({system, options, report}, [&] { *report = system->solve(*options, right_hand_side, solution); });
}

agfem_solver_status agfem_system_release_solver(agfem_system *system) {
  return guard({system}, [&] { system->release_solver(); });
}

agfem_solver_status agfem_system_results(agfem_system *system, const double *solution, agfem_field **field,
                                         agfem_totals *totals, double *resultants, double *energies) {
  return guard({system, field, totals}, [&] {
    *field = nullptr;
    *field = system->results(solution, *totals, resultants, energies).release();
  });
}

agfem_solver_status agfem_system_spectrum(agfem_system *system, const int32_t condensed, agfem_spectrum *spectrum) {
  return guard({system, spectrum}, [&] { *spectrum = system->spectrum(condensed != 0); });
}

agfem_solver_status agfem_system_matrix(agfem_system *system, const int32_t condensed, agfem_matrix *matrix) {
  return guard({system, matrix}, [&] { *matrix = system->copy_matrix(condensed != 0); });
}

agfem_solver_status agfem_system_destroy(agfem_system *system) {
  return guard({}, [&] { delete system; });
}

agfem_solver_status agfem_field_evaluate(const agfem_field *field, const int32_t cell, const int32_t n_points,
                                         const double *points, double *values, double *gradients) {
  return guard({field}, [&] {
    require(cell >= 0 && cell < field->n_cells, "The cell is out of range.");
    require(n_points == 0 || (n_points > 0 && points != nullptr && values != nullptr && gradients != nullptr),
            "The count of points is negative, or an array is null.");
    field->evaluate(cell, n_points, points, values, gradients);
  });
}

agfem_solver_status agfem_field_destroy(agfem_field *field) {
  return guard({}, [&] { delete field; });
}

agfem_solver_status agfem_ranks_join(int32_t *rank, int32_t *n_ranks) {
  return guard({rank, n_ranks}, [&] { ranks::join(*rank, *n_ranks); });
}

agfem_solver_status agfem_ranks_meet(const int32_t news, const double patience, agfem_meeting *meeting) {
  return guard({meeting}, [&] { *meeting = ranks::meet(news, patience); });
}

agfem_solver_status agfem_ranks_abort(const int32_t exit_code) {
  return guard({}, [&] { ranks::abort(exit_code); });
}

agfem_solver_status agfem_ranks_gather(const int32_t item_bytes, const void *sent, void *received,
                                       const int32_t *counts) {
  return guard({counts}, [&] { ranks::gather(item_bytes, sent, received, counts); });
}

agfem_solver_status agfem_ranks_exchange(const int32_t item_bytes, const void *sent, const int32_t *sent_counts,
                                         void *received, const int32_t *received_counts) {
  return guard({sent_counts, received_counts},
               [&] { ranks::exchange(item_bytes, sent, sent_counts, received, received_counts); });
}

agfem_solver_status agfem_ranks_partition(const int32_t dimension, const int32_t depth, const agfem_weigher weigh,
                                          void *context, agfem_leaf *first) {
  return guard({first}, [&] { *first = ranks::partition(dimension, depth, weigh, context); });
}
