#include "queries/marginals/likeness.hpp"

#include <map>

namespace lllcount::queries {

Likeness::Likeness(const System& system, const Occurrences& occurrences) : system_(system), occurrences_(occurrences) {
  const auto reads_numbers = [](System::Detail detail) {
    switch (detail.kind) {
      case Kind::nogood:
      case Kind::at_most:
      case Kind::not_all_equal:
        return false;
      case Kind::sum:
      case Kind::table:
      case Kind::oracle:
      case Kind::circuit:
        break;
    }
    return true;
  };
  if (!system.only_nogoods() && std::ranges::none_of(system.details, reads_numbers)) find_kin();
}

// Two values can be swapped if no literal names either, and every variable gives them one weight.
void Likeness::find_kin() {
  const Variables& variables = system_.variables;
  const std::vector<std::size_t> usage = variables.distribution_usage();
  std::vector<std::size_t> groups;
  std::size_t made = 0;
  for (const DistributionId distribution : id_range(0, usage.size())) {
    if (usage[distribution] == 0) continue;
    const std::span<const double> weights = variables.weights_in(distribution);
    groups.resize(std::max(groups.size(), weights.size()));
    std::map<std::pair<std::size_t, double>, std::size_t> split;
    for (const Value value : id_range(0, weights.size())) {
      if (weights[value] > 0) groups[value] = split.try_emplace({groups[value], weights[value]}, ++made).first->second;
    }
  }
  for (const Literal literal : system_.literals) {
    if (literal.value != kMixedPolarity) groups[literal.value] = made + 1 + literal.value;
  }
  std::map<std::size_t, Value> least;
  for (const Value value : id_range(0, groups.size()))
    kin_.push_back(least.try_emplace(groups[value], value).first->second);
}

void Likeness::classify(Variable variable, Classes& classes) const {
  const std::span<const double> probabilities = system_.variables.probabilities(variable);
  const std::span<const Occurrence> list = occurrences_[variable];
  const bool only_names_values = std::ranges::all_of(list, [](Occurrence at) { return at.value < kRisingPolarity; });
  classes.of.assign(probabilities.size(), Classes::kNone);
  classes.by_kind.assign(probabilities.size(), Classes::kNone);
  classes.leaders.clear();
  const auto add = [&](Value value, std::uint32_t& found) {
    if (probabilities[value] == 0) return;
    if (found == Classes::kNone) {
      found = static_cast<std::uint32_t>(classes.leaders.size());
      classes.leaders.push_back(value);
    }
    classes.of[value] = found;
  };
  for (const Occurrence at : list) {
    if (at.value < kRisingPolarity) add(at.value, classes.of[at.value]);
  }
  // If the constraints only look for certain values, all the others leave the same of them.
  for (const Value value : id_range(0, probabilities.size())) {
    if (classes.of[value] == Classes::kNone)
      add(value, classes.by_kind[only_names_values ? 0 : kin_.empty() ? value : kin_[value]]);
  }
}

}  // namespace lllcount::queries
