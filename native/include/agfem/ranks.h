// The part of libagfem_solver that lets its caller work on all ranks of MPI_COMM_WORLD.
//
// Every rank makes the same calls in the same order, from one thread at a time.
#ifndef AGFEM_RANKS_H
#define AGFEM_RANKS_H

#include <agfem/solver.h>

#ifdef __cplusplus
extern "C" {
#endif

// Why a rank meets the others, when not to go on. A rank that goes on gives a number from zero up for its next step.
typedef enum agfem_news {
  AGFEM_NEWS_LEFT = -3, // its process is ending
  AGFEM_NEWS_FAILED = -2,
  AGFEM_NEWS_STOPPED = -1 // it was interrupted, perhaps by the failure of another
} agfem_news;

typedef struct agfem_meeting {
  int32_t is_complete; // 0 if the patience ran out
  int32_t least;       // of the news of all ranks
  int32_t greatest;
  int32_t first_rank; // the first to have given the least
} agfem_meeting;

// A box of an octree, or a quadtree: its lower corner and its side count the boxes of the deepest level.
typedef struct agfem_leaf {
  int32_t corner[3];
  int32_t side;
} agfem_leaf;

typedef void (*agfem_weigher)(void *context, int32_t n_leaves, const agfem_leaf *leaves, double *work);

// Starts MPI. From then on a process that ends tells the others, so that none waits for it.
agfem_solver_status agfem_ranks_join(int32_t *rank, int32_t *n_ranks);

// Waits for all ranks, for at most so many seconds if that is positive. After an incomplete meeting, abort.
agfem_solver_status agfem_ranks_meet(int32_t news, double patience, agfem_meeting *meeting);
agfem_solver_status agfem_ranks_abort(int32_t exit_code);

// MPI_Allgatherv and MPI_Alltoallv. Parts lie end to end, and counts are of items, one count for each rank.
agfem_solver_status agfem_ranks_gather(int32_t item_bytes, const void *sent, void *received, const int32_t *counts);
agfem_solver_status agfem_ranks_exchange(int32_t item_bytes, const void *sent, const int32_t *sent_counts,
                                         void *received, const int32_t *received_counts);

// Refines a p4est tree, down to a depth of at most 18, until no leaf holds much of a rank's work, and shares out the
// leaves by their work. A rank's leaves follow each other in Morton order; this gives its first, or a side of 0.
agfem_solver_status agfem_ranks_partition(int32_t dimension, int32_t depth, agfem_weigher weigh, void *context,
                                          agfem_leaf *first);

#ifdef __cplusplus
}
#endif

#endif
