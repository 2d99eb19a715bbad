// Which policy expands which component's marginals.
#pragma once

#include <vector>

#include "lll/target.hpp"
#include "methods/correlation_decay/expansion.hpp"

namespace lllcount {

// Every component ranks the policies for itself, the likely best first. A choice is one rank in all of those lists.
struct Choice {
  std::uint32_t rank;
  bool mostly_assigns;           // Whether it is a conditioning policy for the target's heaviest component.
  bool has_small_balls = false;  // As in ExpansionCache.
};

Policy policy_for(const ComponentFacts& facts, Choice choice);

// By rank. They give each component the paper's policy too, and so every run converges under the paper's condition.
std::vector<Choice> choices_for(const Problem& problem, const Target& target, bool has_small_balls = false);

}  // namespace lllcount
