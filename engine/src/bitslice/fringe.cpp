#include "bitslice/fringe.hpp"

#include <cmath>
#include <numeric>
#include <optional>

namespace lllcount::bitslice {
namespace {

constexpr std::size_t kLargestDomain = 8;  // Keeps the rounding of a new total within that of one nogood.
constexpr double kLeastWeight = 1e-200;    // Far from underflow.

struct Hanger {
  Literal shared;
  double others;  // q
};

std::optional<Hanger> as_hanger(const System& system, ConstraintId id, std::span<const std::uint32_t> degrees) {
  if (system.kind(id) != Kind::nogood) return std::nullopt;
  std::optional<Literal> shared;
  double others = 1;
  for (const Literal literal : system.scope(id)) {
    if (degrees[literal.variable] == 1) {
      others *= system.variables.probability(literal.variable, literal.value);
    } else if (std::exchange(shared, literal)) {
      return std::nullopt;
    }
  }
  // Up to one half, 1 - q is as precise as q.
  if (!shared || others > 0.5 || system.variables.domain_size(shared->variable) > kLargestDomain) return std::nullopt;
  return Hanger{*shared, others};
}

}  // namespace

Fringe sum_out_fringe(const Problem& problem, std::vector<bool>& needed) {
  const System& system = problem.system();
  std::vector<ConstraintId> ids;
  std::ranges::copy_if(id_range(0, system.size()), std::back_inserter(ids),
                       [&](ConstraintId id) { return needed[id]; });
  std::vector<std::uint32_t> degrees(system.variables.size());
  for (const ConstraintId id : ids) {
    for (const Literal literal : system.scope(id)) ++degrees[literal.variable];
  }

  Fringe fringe;
  for (const ConstraintId id : ids) {
    const std::optional<Hanger> hanger = as_hanger(system, id, degrees);
    if (!hanger || fringe.nogoods + 1 == ids.size()) continue;
    const std::span<const double> probabilities = system.variables.probabilities(hanger->shared.variable);
    if (probabilities[hanger->shared.value] < kLeastWeight) continue;
    double& weight = fringe.weights.try_emplace(hanger->shared.variable, probabilities.begin(), probabilities.end())
                         .first->second[hanger->shared.value];
    if (weight < kLeastWeight) continue;
    weight *= 1 - hanger->others;
    needed[id] = false;
    ++fringe.nogoods;
  }
  for (const auto& [variable, weights] : fringe.weights) {
    fringe.neg_log -= std::log(std::accumulate(weights.begin(), weights.end(), 0.0));
  }
  return fringe;
}

}  // namespace lllcount::bitslice
