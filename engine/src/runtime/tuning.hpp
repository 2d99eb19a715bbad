// The thresholds that decide which paths a call takes. No bound depends on any of them. Tests lower them, so that
// instances with brute-force answers take the paths of huge ones. Other constants are in each folder's tuning.hpp.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <source_location>

#include "base/steps.hpp"

namespace lllcount {

struct Tuning {
  // Up to this many constraints, an instance fits the caches in any order.
  std::size_t cached_constraints = 30'000;

  // The scheduler's first budget, with which correlation decay finishes most instances in the local lemma's range.
  Steps first_budget{2e5, 200};
  // Until the budget is this large nobody waits for an answer, and interim results would be wasted.
  Steps noticeable_budget{2e7, 200};
  // Without a time limit: a few seconds for a good number, once no method promises the accuracy asked.
  Steps last_budget{5e8, 4e3};
  // Bounds that always hold are worth waiting for, so the methods that give them get 8 ms before any sampler.
  double sampling_toll = 1.6e6;

  // The exact counter glances at components up to this size before a count does anything else.
  double glance_size = 1000;
  // With fewer steps than this for each unit of its size, the exact counter would not even plan a larger one.
  double least_exact_steps = 50;
  // The rows of one table of an elimination. A path decomposition goes first if it has no more than the second.
  std::size_t most_rows = std::size_t{1} << 24U;
  std::size_t quick_path_rows = 16'384;
  // A smaller join gains nothing from dense tables.
  std::size_t least_dense_cells = 1024;
  // A path of so many operations may be taken from both ends.
  std::size_t long_path = 16'384;
  // The steps of a search before its branches become tasks, and the fewest of a subtree or a join that is worth any.
  double serial_search = 4e7;
  double least_subtree_task = 2e5;
  double least_join_task = 4e4;
  // The terms of an arithmetic circuit that are kept at a time: 512 MiB.
  std::uint64_t most_terms = std::uint64_t{1} << 25U;

  // A task of correlation decay, and a strip, take under a millisecond: a few hundred times what starting one costs.
  double expansion_task = 0x1p17;
  std::size_t shortest_strip = 1024;
  // The occurrences that a task of the 2-tree estimator reads.
  std::size_t two_tree_task = 1U << 17U;

  // Among more than a few components, samples and marginals compile the tiny ones in batches of about this size.
  std::size_t few_components = 64;
  double tiny_size = 2500;
  double batch_size = 65'536;

  // The first round for the marginals of variables: a tenth of a second, and enough to expand each once or twice.
  double first_round = 2e7;

  // Hears of each stage as it begins, from the thread that begins it.
  std::function<void(std::source_location stage, std::size_t tasks)> on_stage = {};
};

}  // namespace lllcount
