#include "preprocess/propagation.hpp"

#include <algorithm>

namespace lllcount {

Propagation::Propagation(const Indexed& indexed, std::size_t count, const Runtime& runtime)
    : system_(indexed.system()),
      values_left_(system_.variables.size()),
      first_flag_(system_.variables.size(), kNothingStruck) {
  const Variables& variables = system_.variables;
  std::vector<std::uint16_t> values_of_distribution;
  for (const DistributionId distribution : id_range(0, variables.distribution_count())) {
    const auto values = std::ranges::count_if(variables.probabilities_in(distribution),
                                              [](double probability) { return probability > 0; });
    values_of_distribution.push_back(static_cast<std::uint16_t>(values));
  }
  for (const Variable variable : id_range(0, variables.size())) {
    values_left_[variable] = values_of_distribution[variables.distribution_of(variable)];
    if (is_fixed(variable)) newly_fixed_.push_back(variable);
  }

  // A nogood is read only when at most one of its literals is not yet known to be true, so twice at most.
  std::vector<std::uint32_t> open(count);
  StopPoll poll(runtime);
  for (const ConstraintId id : id_range(0, count)) {
    open[id] = static_cast<std::uint32_t>(system_.scope(id).size());
    if (open[id] <= 1) examine(id, poll);
    poll.add(1);
  }
  for (std::size_t next = 0; next < newly_fixed_.size() && !contradictory_; ++next) {
    const Variable variable = newly_fixed_[next];
    poll.add(1 + indexed.occurrences()[variable].size());
    for (const Occurrence occurrence : indexed.occurrences()[variable]) {
      const ConstraintId id = occurrence.constraint;
      if (id >= count || system_.kind(id) != Kind::nogood) continue;
      if (is_possible({variable, occurrence.value}) && --open[id] <= 1) examine(id, poll);
    }
  }
}

bool Propagation::is_possible(Literal literal) const {
  const std::size_t first = first_flag_[literal.variable];
  return system_.variables.probability(literal.variable, literal.value) > 0 &&
         (first == kNothingStruck || !struck_[first + literal.value]);
}

void Propagation::examine(ConstraintId id, StopPoll& poll) {
  if (system_.kind(id) != Kind::nogood) return;
  const std::span<const Literal> scope = system_.scope(id);
  if (!std::ranges::all_of(scope, [&](Literal literal) { return is_possible(literal); })) return;
  const auto open = std::ranges::find_if(scope, [&](Literal literal) { return !is_fixed(literal.variable); });
  if (open == scope.end()) {
    contradictory_ = true;
  } else {
    poll.add(scope.size() + system_.variables.domain_size(open->variable) / 64);
    strike(*open);
  }
}

void Propagation::strike(Literal literal) {
  const Variable variable = literal.variable;
  if (first_flag_[variable] == kNothingStruck) {
    first_flag_[variable] = struck_.size();
    struck_.resize(struck_.size() + system_.variables.domain_size(variable));
  }
  struck_[first_flag_[variable] + literal.value] = true;
  if (--values_left_[variable] == 1) newly_fixed_.push_back(variable);
}

Propagation::Narrowed Propagation::narrowed(const Runtime& runtime) const {
  const Variables& before = system_.variables;
  Variables after = before;
  std::vector<NegLog> neg_logs;
  std::vector<double> weights;
  StopPoll poll(runtime);
  for (const Variable variable : id_range(0, before.size())) {
    if (first_flag_[variable] == kNothingStruck) continue;
    poll.add(16 * before.domain_size(variable));
    const std::span<const double> old_weights = before.weights_in(before.distribution_of(variable));
    weights.assign(old_weights.begin(), old_weights.end());
    double kept = 0;
    double lost = 0;
    for (const Value value : id_range(0, weights.size())) {
      const bool struck = struck_[first_flag_[variable] + value];
      (struck ? lost : kept) += before.probability(variable, value);
      if (struck) weights[value] = 0;
    }
    after.set_distribution(variable, after.intern(weights));
    // The smaller of the two sums keeps its precision through the logarithm.
    const ExtendedFloat neg_log = lost < kept ? -std::log1p(-lost) : -std::log(kept);
    neg_logs.push_back(NegLog{neg_log, neg_log}.widened(2 * (static_cast<double>(weights.size()) + 4)));
  }
  return {std::move(after), sum(neg_logs)};
}

}  // namespace lllcount
