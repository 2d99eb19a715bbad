// Short trials that show `inspect` whether a method can be expected to answer.
#pragma once

#include "prepared/prepared.hpp"

namespace lllcount {

struct ExactTrial {
  Verdict verdict;
  std::optional<unsigned> width;
};

ExactTrial try_exact(const Component& whole);

// For annealing, and then for Monte Carlo.
std::vector<Verdict> try_sampling(const Component& whole);

}  // namespace lllcount
