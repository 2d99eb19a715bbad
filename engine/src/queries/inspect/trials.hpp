// Short trials that show `inspect` whether a method can be expected to answer.
#pragma once

#include "queries/count/prepared.hpp"

namespace lllcount {

struct ExactTrial {
  Verdict verdict;
  std::optional<unsigned> width;
};

ExactTrial try_exact(const Prepared& prepared, Runtime& runtime);

// For annealing, and then for plain sampling.
std::vector<Verdict> try_sampling(const Problem& problem, Quantity quantity, Runtime& runtime);

}  // namespace lllcount
