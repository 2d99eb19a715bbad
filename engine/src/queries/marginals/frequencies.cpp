#include "queries/marginals/frequencies.hpp"

#include <cmath>

#include "model/kinds/rules.hpp"
#include "queries/marginals/tuning.hpp"

namespace lllcount::queries {
namespace {

// Whether find_blocked() knows the kind. Variables of the others score only the value that was drawn.
bool finds_blocked(Kind kind) {
  switch (kind) {
    case Kind::nogood:
    case Kind::at_most:
    case Kind::sum:
    case Kind::not_all_equal:
      return true;
    case Kind::table:
    case Kind::oracle:
    case Kind::circuit:
      break;
  }
  return false;
}

// The two values of a Boolean variable miss together.
double ends_of(const Variables& all, std::span<const Variable> variables) {
  double ends = 0;
  for (const Variable variable : variables) {
    const std::size_t values = all.domain_size(variable);
    ends += static_cast<double>(values == 2 ? 2 : 2 * values);
  }
  return std::max(ends, 1.0);
}

}  // namespace

// The best stake is about the radius over the variance, which is at most 1/4.
MeanBound::MeanBound(double delta, double epsilon) {
  for (double size = tuning::marginals::kLargestStake; stakes_.empty() || size > std::max(2 * epsilon, 1e-6);
       size /= tuning::marginals::kStakeRatio) {
    stakes_.push_back({size, (-size - std::log1p(-size)) * (1 + 1e-6)});
  }
  ln_target_ = (std::log(static_cast<double>(stakes_.size())) - std::log(delta)) * (1 + 1e-9);
}

// A mean at the distance d is refuted once size * d - penalty * (variance + d^2) reaches the target over the count.
double MeanBound::radius(double count, double variance) const {
  double least = 1;
  for (const auto [size, penalty] : stakes_) {
    const double needed = penalty * variance + ln_target_ / count;
    const double discriminant = size * size * (1 - 1e-9) - 4 * penalty * needed;
    if (discriminant >= 0) least = std::min(least, 2 * needed / (size + std::sqrt(discriminant)));
  }
  return least;
}

double MeanBound::sufficient_count(double epsilon) const {
  double count = 16;
  while (radius(count, 0.26) > 0.99 * epsilon && count < 1e18) count *= tuning::marginals::kBetweenLooks;
  return std::ceil(count);
}

Frequencies::Frequencies(const System& system, bool counts_failures, std::vector<Variable> variables, double epsilon,
                         double delta)
    : system_(system),
      variables_(std::move(variables)),
      bound_(delta / ends_of(system_.variables, variables_), epsilon),
      first_value_(system_.variables.size(), kUntracked),
      is_touched_(system_.variables.size()) {
  std::size_t values = 0;
  for (const Variable variable : variables_) {
    first_value_[variable] = std::exchange(values, values + system_.variables.domain_size(variable));
  }
  sums_.resize(values);
  is_blocked_.resize(values);

  std::vector<bool> is_held(system_.variables.size(), counts_failures);
  for (const ConstraintId id : id_range(0, counts_failures ? 0 : system_.size())) {
    const std::span<const Literal> scope = system_.scope(id);
    if (!finds_blocked(system_.kind(id))) {
      for (const Literal literal : scope) is_held[literal.variable] = true;
    } else if (std::ranges::any_of(scope, [&](Literal at) { return first_value_[at.variable] != kUntracked; })) {
      watched_.push_back(id);
    }
  }
  std::ranges::copy_if(variables_, std::back_inserter(held_), [&](Variable variable) { return is_held[variable]; });
}

void Frequencies::add(std::span<const Value> draw, StopPoll& poll) {
  for (const Variable variable : held_) {
    poll.add(system_.variables.domain_size(variable));
    for (const Value value : id_range(0, system_.variables.domain_size(variable))) {
      if (value != draw[variable]) block(variable, value);
    }
  }
  for (const ConstraintId id : watched_) find_blocked(system_[id], draw, poll);
  // No stop may come between the sums and their count.
  for (const Variable variable : touched_) score(variable);
  touched_.clear();
  ++count_;
}

// The draw satisfies the constraint. This finds the changes of one variable that would violate it.
inline void Frequencies::find_blocked(const Constraint& constraint, std::span<const Value> draw, StopPoll& poll) {
  switch (constraint.kind) {
    case Kind::nogood:
      break;
    case Kind::at_most:
    case Kind::sum:
      return block_by_threshold(constraint, draw, poll);
    case Kind::not_all_equal:
      return block_by_equality(constraint.literals, draw);
    case Kind::table:  // These are never watched.
    case Kind::oracle:
    case Kind::circuit:
      return;
  }
  std::size_t differing = 0;
  std::size_t places = 0;
  for (std::size_t place = 0; place < constraint.literals.size(); ++place) {
    const auto differs =
        static_cast<std::size_t>(draw[constraint.literals[place].variable] != constraint.literals[place].value);
    differing += differs;
    places += differs * place;
  }
  if (differing == 1) block(constraint.literals[places].variable, constraint.literals[places].value);
}

void Frequencies::block_by_threshold(const Constraint& constraint, std::span<const Value> draw, StopPoll& poll) {
  std::uint64_t room = constraint.bound;
  for (const Literal literal : constraint.literals) room -= kinds::Threshold::score(literal, draw[literal.variable]);
  for (const Literal literal : constraint.literals) {
    const Value drawn = draw[literal.variable];
    if (literal.value != kRisingPolarity) {
      if (room == 0 && drawn != literal.value) block(literal.variable, literal.value);
      continue;
    }
    poll.add(system_.variables.domain_size(literal.variable));
    for (std::uint64_t value = drawn + room + 1; value < system_.variables.domain_size(literal.variable); ++value) {
      block(literal.variable, static_cast<Value>(value));
    }
  }
}

// If all values but one are equal, their value is the first or the second.
void Frequencies::block_by_equality(std::span<const Literal> scope, std::span<const Value> draw) {
  for (const Literal model : scope.first(2)) {
    const Value common = draw[model.variable];
    const auto differs = [&](Literal literal) { return draw[literal.variable] != common; };
    const auto odd = std::ranges::find_if(scope, differs);
    if (std::any_of(odd + 1, scope.end(), differs)) continue;
    if (common < system_.variables.domain_size(odd->variable)) block(odd->variable, common);
  }
}

inline void Frequencies::block(Variable variable, Value value) {
  if (first_value_[variable] == kUntracked) return;
  is_blocked_[first_value_[variable] + value] = 1;
  if (std::exchange(is_touched_[variable], 1) == 0) touched_.push_back(variable);
}

void Frequencies::score(Variable variable) {
  const std::span<const double> probabilities = system_.variables.probabilities(variable);
  const std::size_t first = first_value_[variable];
  double allowed = 0;
  for (const Value value : id_range(0, probabilities.size()))
    allowed += is_blocked_[first + value] == 0 ? probabilities[value] : 0;
  for (const Value value : id_range(0, probabilities.size())) {
    const double shift =
        (std::exchange(is_blocked_[first + value], 0) == 0 ? probabilities[value] / allowed : 0) - probabilities[value];
    sums_[first + value].shifts += shift;
    sums_[first + value].squares += shift * shift;
  }
  is_touched_[variable] = 0;
}

void Frequencies::estimate(Variable variable, std::vector<Estimate>& probabilities) const {
  const std::span<const double> plain = system_.variables.probabilities(variable);
  const auto count = static_cast<double>(count_);
  // Covers the rounding of each score and of the sums, none of whose terms is above 1.
  const double slack = 4 * (count + static_cast<double>(plain.size()) + 16) * kRoundoff;
  probabilities.clear();
  for (const Value value : id_range(0, plain.size())) {
    const Sums& sums = sums_[first_value_[variable] + value];
    const double shift = sums.shifts / count;
    const double radius = bound_.radius(count, sums.squares / count - shift * shift + 4 * slack) + slack;
    const double average = std::clamp(plain[value] + shift, 0.0, 1.0);
    probabilities.push_back({average, std::max(average - radius, 0.0), std::min(average + radius, 1.0)});
  }
}

}  // namespace lllcount::queries
