// What a method is asked for: a sum of negative log probabilities.
#pragma once

#include <boost/dynamic_bitset.hpp>
#include <cmath>
#include <functional>
#include <lllcount/options.hpp>
#include <vector>

#include "lll/problem.hpp"

namespace lllcount {

// The sum of -ln(1 - r(c | E)) over some roots c, where E is the other constraints below limit(c). Over whole
// components, with E the earlier constraints, that is their -ln P.
struct Target {
  ConstraintId first = 0;
  ConstraintId last = 0;
  ConstraintId least_limit = 0;
  boost::dynamic_bitset<> components;  // Those whose roots count; empty for all.

  [[nodiscard]] std::size_t size() const { return last - first; }
  [[nodiscard]] ConstraintId limit(ConstraintId root) const { return std::max(root, least_limit); }
  [[nodiscard]] bool has(ComponentId component) const { return components.empty() || components[component]; }

  [[nodiscard]] std::vector<ComponentId> component_ids(const Problem& problem) const;

  // Whether the sum is the -ln P of its components, and not a marginal.
  [[nodiscard]] bool is_whole(const Problem& problem) const {
    return first == 0 && last == problem.size() && least_limit == 0 && problem.asserted == last;
  }
  [[nodiscard]] bool has_opaque(const Problem& problem) const;

  [[nodiscard]] bool is_empty() const { return size() == 0 || (!components.empty() && components.none()); }

  // The part in the components for which keep(component) is true. That is called in parallel.
  [[nodiscard]] Target where(const Problem& problem, const std::function<bool(ComponentId)>& keep,
                             Runtime& runtime) const;
  // What is left without one of its parts.
  [[nodiscard]] Target without(const Target& part) const;

  // The roots in one block of Blocks(size()).
  [[nodiscard]] auto roots(const Problem& problem, const Block& block) const {
    return id_range(first + block.first, first + block.last) |
           std::views::filter([this, &problem](ConstraintId id) { return has(problem.component_of(id)); });
  }

  [[nodiscard]] Interval ratio_bounds(const Problem& problem, ConstraintId root) const {
    return problem.ratio_bounds(root, limit(root) == root);
  }
};

// The closed-form bounds on each block's sum.
std::vector<NegLog> closed_form_bounds(const Problem& problem, const Target& target, const Blocks& blocks,
                                       Runtime& runtime);
NegLog closed_form_bounds(const Problem& problem, const Target& target, Runtime& runtime);

// All that the analysis alone shows.
NegLog opening_bounds(const Problem& problem, const Target& target, Runtime& runtime);

}  // namespace lllcount
