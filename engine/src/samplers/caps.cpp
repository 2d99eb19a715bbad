#include "samplers/caps.hpp"

#include <algorithm>

#include "model/kinds.hpp"
#include "model/residual.hpp"
#include "samplers/tuning.hpp"

namespace lllcount::samplers {
namespace {

// A bound this close to the largest mass so far is not worth making exact.
constexpr double kCloseEnough = 1.25;

Buffer<double> find_probabilities(const System& system, Runtime& runtime) {
  Buffer<double> probabilities(system.size());
  runtime.for_each(Blocks(system.size(), system.only_nogoods() ? 8192 : 16), [&](const Block& block) {
    StopPoll poll(runtime);
    for (const ConstraintId id : block.ids()) {
      const double probability = violation_probability(system[id], system.variables, poll).value();
      probabilities[id] = open_probability(system.kind(id) == Kind::oracle ? kOracleSlack * probability : probability);
    }
  });
  return probabilities;
}

// For each variable, the sum of the probabilities of its constraints.
Buffer<double> find_masses(const Indexed& indexed, std::span<const double> probabilities, Runtime& runtime) {
  Buffer<double> masses(indexed.system().variables.size());
  runtime.for_each(Blocks(masses.size(), 1U << 15U), [&](const Block& block) {
    for (const Variable variable : block.ids()) {
      masses[variable] = 0;
      for (const Occurrence at : indexed.occurrences()[variable]) masses[variable] += probabilities[at.constraint];
    }
  });
  return masses;
}

// At least the mass of any of these constraints together with its neighbours.
double most_mass(const Indexed& indexed, std::span<const double> probabilities, std::span<const double> masses,
                 const Block& block) {
  const System& system = indexed.system();
  const std::size_t most_visits =
      tuning::kVisits + tuning::kVisitsPerLiteral * (system.starts[block.last] - system.starts[block.first]);
  std::size_t visits = 0;
  double most = 0;
  StackSet seen;
  for (const ConstraintId id : block.ids()) {
    // This counts a neighbour once for each shared variable.
    double mass = probabilities[id];
    for (const Literal literal : system.scope(id)) mass += masses[literal.variable] - probabilities[id];
    if (mass > std::min(kCloseEnough * most, kRoom) && visits < most_visits) {
      seen.clear();
      double listed = 0;
      for (const Literal literal : system.scope(id)) {
        visits += indexed.occurrences()[literal.variable].size();
        for (const Occurrence at : indexed.occurrences()[literal.variable]) {
          if (seen.insert(at.constraint).second) listed += probabilities[at.constraint];
        }
      }
      mass = listed;
    }
    most = std::max(most, mass);
    if (most > kRoom) break;
  }
  return most;
}

}  // namespace

std::optional<Caps> find_caps(const Indexed& indexed, Runtime& runtime) {
  Buffer<double> probabilities = find_probabilities(indexed.system(), runtime);
  const Buffer<double> masses = find_masses(indexed, probabilities, runtime);
  const double most = std::ranges::max(runtime.map(Blocks(indexed.size(), 1U << 14U), [&](const Block& block) {
    return most_mass(indexed, probabilities, masses, block);
  }));
  if (most > kRoom) return std::nullopt;
  return Caps{std::move(probabilities), kRoom / most};
}

}  // namespace lllcount::samplers
