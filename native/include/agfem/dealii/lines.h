// Constraints while they are being put together.
#ifndef AGFEM_DEALII_LINES_H
#define AGFEM_DEALII_LINES_H

#include <agfem/dealii/ranks.h>

#include <deal.II/base/index_set.h>

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <utility>

namespace AgFem::internal {

using Dof = dealii::types::global_dof_index;

struct Line {
  std::vector<std::pair<Dof, double>> entries;
  double value = 0;

  /// The dof hangs on prescribed ones, which give it this value. It counts only on a face that is prescribed all over.
  bool is_implied = false;
};

using Lines = std::map<Dof, Line>;

/// Whether a dof has a value that depends on no other.
inline bool is_prescribed(const Lines &lines, const Dof dof) {
  const auto line = lines.find(dof);
  return line != lines.end() && line->second.entries.empty();
}

/// The value of a line, if all its dofs are prescribed.
inline std::optional<double> implied_value(const Lines &lines, const Line &line) {
  double value = line.value;
  for (const auto &[other, weight] : line.entries) {
    if (!is_prescribed(lines, other))
      return std::nullopt;
    value += weight * lines.at(other).value;
  }
  return value;
}

/// Appends a dof's line, if it has one: the dof, the value, whether that is implied, the number of entries, and those.
inline void pack_line(const Lines &lines, const Dof dof, std::vector<double> &numbers) {
  const auto line = lines.find(dof);
  if (line == lines.end())
    return;
  numbers.insert(numbers.end(), {double(dof), line->second.value, double(line->second.is_implied),
                                 double(line->second.entries.size())});
  for (const auto &[other, weight] : line->second.entries)
    numbers.insert(numbers.end(), {double(other), weight});
}

inline Lines unpack_lines(const std::vector<double> &numbers, const std::size_t start = 0) {
  Lines lines;
  for (auto next = numbers.begin() + start; next != numbers.end();) {
    Line &line = lines[Dof(next[0])];
    line = {std::vector<std::pair<Dof, double>>(std::size_t(next[3])), next[1], next[2] != 0};
    next += 4;
    for (auto &entry : line.entries) {
      entry = {Dof(next[0]), next[1]};
      next += 2;
    }
  }
  return lines;
}

/// Collective. Takes from their owners the lines of some dofs, and of all on which those depend.
inline void fetch_lines(const Ranks &ranks, const dealii::IndexSet &owned, std::set<Dof> wanted, Lines &lines) {
  for (std::set<Dof> fetched; ranks.is_parallel() && ranks.max(wanted.size()) > 0;) {
    dealii::IndexSet foreign(owned.size());
    for (const Dof dof : std::exchange(wanted, {}))
      if (!owned.is_element(dof) && fetched.insert(dof).second)
        foreign.add_index(dof);
    foreign.compress();
    const std::vector<unsigned int> owners =
        dealii::Utilities::MPI::compute_index_owner(owned, foreign, ranks.communicator);

    std::map<unsigned int, std::vector<Dof>> questions;
    auto owner = owners.begin();
    for (const Dof dof : foreign) {
      questions[*owner++].push_back(dof);
      lines.erase(dof);
    }
    std::map<unsigned int, std::vector<double>> answers;
    for (const auto &[rank, asked] : ranks.exchange(questions))
      for (const Dof dof : asked)
        pack_line(lines, dof, answers[rank]);
    for (const auto &answer : ranks.exchange(answers)) {
      for (const auto &[dof, line] : unpack_lines(answer.second)) {
        lines[dof] = line;
        for (const auto &entry : line.entries)
          wanted.insert(entry.first);
      }
    }
  }
}

/// Whether a line depends on itself, by way of others. AffineConstraints::close() would never end on it.
inline bool has_cycle(const Lines &lines) {
  std::map<Dof, bool> is_on_path;
  const auto leads_back = [&](const auto &self, const Dof dof) -> bool {
    const auto line = lines.find(dof);
    if (line == lines.end())
      return false;
    const auto [visit, is_first] = is_on_path.try_emplace(dof, true);
    if (is_first)
      visit->second = std::any_of(line->second.entries.begin(), line->second.entries.end(),
                                  [&](const auto &entry) { return self(self, entry.first); });
    return visit->second;
  };
  return std::any_of(lines.begin(), lines.end(), [&](const auto &line) { return leads_back(leads_back, line.first); });
}

} // namespace AgFem::internal

#endif
