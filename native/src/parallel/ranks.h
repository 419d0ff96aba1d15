// The steps that all ranks take together, outside Trilinos.
#pragma once

#include <agfem/ranks.h>

#include <string>

namespace agfem::internal::ranks {

void join(int &rank, int &n_ranks);
agfem_meeting meet(int news, double patience);
void abort(int exit_code);

// Answers every meeting with AGFEM_NEWS_LEFT until all ranks have left. It does nothing unless they joined.
void leave();

void gather(int item_bytes, const void *sent, void *received, const int *counts);
void exchange(int item_bytes, const void *sent, const int *sent_counts, void *received, const int *received_counts);

double max(double value);

// The text of the first rank that has any.
std::string first_text(std::string text);

agfem_leaf partition(int dimension, int depth, agfem_weigher weigh, void *context);

} // namespace agfem::internal::ranks
