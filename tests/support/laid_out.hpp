// An instance in the form that the bit-sliced methods take.
#pragma once

#include <optional>

#include "bitslice/network.hpp"
#include "support/analysed.hpp"
#include "support/random_instances.hpp"

namespace lllcount::testing {

struct LaidOut : Analysed {
  explicit LaidOut(Instance built) : Analysed(std::move(built)) {
    if (simplified.contradictory || problem.size() == 0) return;
    network.emplace(problem, Target{0, problem.asserted, 0, {}}, runtime);
  }

  // Takes a probability of the instance to that of what simplification leaves.
  [[nodiscard]] double simplified_probability(long double probability) const {
    return static_cast<double>(probability) * std::exp(simplified.forced.lower.value());
  }

  std::optional<bitslice::Network> network;  // Unless simplification gives the answer.
};

// Small and crowded, so that dependence matters. The seeds run through clauses and all kinds, with weights or none.
inline Instance crowded_instance(std::uint64_t seed) {
  return random_instance(seed, {.variables = 8,
                                .constraints = 7,
                                .max_domain = seed % 3 == 0 ? 2U : 2 + seed % 4,
                                .weighted = seed % 2 == 0,
                                .monotone = seed % 5 == 0,
                                .all_kinds = seed % 3 != 0});
}

}  // namespace lllcount::testing
