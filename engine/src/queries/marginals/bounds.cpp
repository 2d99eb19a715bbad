#include "queries/marginals/bounds.hpp"

#include <algorithm>

#include "model/kinds/probabilities.hpp"
#include "runtime/stop_poll.hpp"

namespace lllcount::queries {
namespace {

// False, and no change, if they have nothing in common. That takes a sampler that has missed, or that nothing is
// counted.
bool narrow(Estimate& probability, double lower, double upper) {
  if (!(lower <= upper && lower <= probability.upper && probability.lower <= upper)) return false;
  probability.lower = std::max(probability.lower, lower);
  probability.upper = std::min(probability.upper, upper);
  return true;
}

}  // namespace

MarginalBounds::MarginalBounds(const Variables& variables, std::optional<Variable> only, double epsilon,
                               const Runtime& runtime)
    : only_(only), epsilon_(epsilon) {
  constexpr std::size_t kAlwaysListed = 1U << 21U;  // Values, which take a tenth of a second.
  const std::size_t rows = only ? 1 : variables.size();
  rows_.reserve(rows);
  StopPoll poll(runtime);
  std::size_t listed = 0;
  for (const Row row : id_range(0, rows)) {
    VariableMarginal& marginal = rows_.emplace_back();
    marginal.variable = only.value_or(row);
    const std::span<const double> probabilities = variables.probabilities(marginal.variable);
    marginal.values.reserve(probabilities.size());
    for (const double probability : probabilities)
      marginal.values.push_back({probability, 0, probability > 0 ? 1.0 : 0.0});
    listed += probabilities.size();
    if (listed > kAlwaysListed) poll.add(8 + probabilities.size());
  }
  guarantees_.assign(rows, Guarantee::none);
  is_open_.assign(rows, 1);
}

void MarginalBounds::mark(Row row, Guarantee guarantee) {
  const auto is_wide = [&](const Estimate& probability) {
    return probability.upper - probability.lower > allowed_width();
  };
  guarantees_[row] = guarantee;
  is_open_[row] = guarantee != Guarantee::exact && std::ranges::any_of(rows_[row].values, is_wide) ? 1 : 0;
}

void MarginalBounds::finish(Row row, std::span<const ExtendedFloat> weights, double roundoffs) {
  ExtendedFloat total;
  for (const ExtendedFloat weight : weights) total += weight;
  const double error = 1.001 * (2 * roundoffs + static_cast<double>(weights.size()) + 1);
  const bool is_forced = std::ranges::count(weights, ExtendedFloat()) + 1 == std::ssize(weights);
  for (const Value value : id_range(0, weights.size())) {
    const double share = (weights[value] / total).value();
    const Interval bounds =
        is_forced || weights[value].is_zero() ? Interval{share, share} : Interval{share, share}.widened(error);
    rows_[row].values[value] = {share, bounds.lower, std::min(bounds.upper, 1.0)};
  }
  mark(row, Guarantee::exact);
}

void MarginalBounds::finish_as_free(Row row, std::span<const double> probabilities) {
  finish(row, std::vector<ExtendedFloat>(probabilities.begin(), probabilities.end()), kProbabilityRoundoffs);
}

void MarginalBounds::prove(Row row, std::span<const Interval> bounds) {
  for (const Value value : id_range(0, bounds.size())) {
    Estimate& probability = rows_[row].values[value];
    narrow(probability, bounds[value].lower, bounds[value].upper);
    probability.estimate = (probability.lower + probability.upper) / 2;
  }
  mark(row, Guarantee::certified);
}

void MarginalBounds::infer(Row row, std::span<const Estimate> found) {
  std::vector<Estimate> narrowed = rows_[row].values;
  for (const Value value : id_range(0, found.size())) {
    if (narrow(narrowed[value], found[value].lower, found[value].upper)) continue;
    has_missed_ = true;
    return;
  }
  rows_[row].values = std::move(narrowed);
  suggest(row, found);
  mark(row, Guarantee::probabilistic);
}

void MarginalBounds::suggest(Row row, std::span<const Estimate> found) {
  for (const Value value : id_range(0, found.size())) {
    rows_[row].values[value].estimate = found[value].estimate;
    center(rows_[row].values[value]);
  }
}

// Moves the estimate between the bounds and, if they are narrow enough, to within epsilon of both.
void MarginalBounds::center(Estimate& probability) const {
  const double reach = allowed_width() / 2;
  if (probability.upper - probability.lower <= 2 * reach) {
    probability.estimate =
        std::min(std::max(probability.estimate, probability.upper - reach), probability.lower + reach);
  }
  probability.estimate = std::clamp(probability.estimate, probability.lower, probability.upper);
}

void MarginalBounds::forget() {
  for (VariableMarginal& marginal : rows_) std::ranges::fill(marginal.values, Estimate{0, 0, 1});
  std::ranges::fill(guarantees_, Guarantee::none);
  std::ranges::fill(is_open_, 1);
}

void MarginalBounds::conclude(VariableMarginals& result) && {
  bool is_reached = true;
  bool says_something = false;
  result.guarantee = Guarantee::exact;
  result.epsilon_reached = 0;
  for (const Row row : id_range(0, rows_.size())) {
    is_reached = is_reached && !is_open(row);
    // The bounds 0 and 1 of a row that no method has reached always hold.
    const Guarantee own = guarantees_[row] == Guarantee::none ? Guarantee::certified : guarantees_[row];
    result.guarantee = std::max(result.guarantee, own);
    for (const Estimate& probability : rows_[row].values) {
      says_something = says_something || (probability.upper > 0 && probability.upper - probability.lower < 1);
      const double error = std::max(probability.upper - probability.estimate, probability.estimate - probability.lower);
      result.epsilon_reached = std::max(result.epsilon_reached, error);
    }
  }
  is_reached = is_reached && result.epsilon_reached <= epsilon_;  // Rounding widens exact rows too.
  result.status = is_reached ? Status::ok : says_something ? Status::partial : Status::unknown;
  if (result.status == Status::unknown) result.guarantee = Guarantee::none;
  result.variables = std::move(rows_);
}

void make_consistent(std::span<Interval> bounds) {
  Interval total;
  for (Interval& probability : bounds) {
    probability =
        probability.lower <= std::min(probability.upper, 1.0) ? intersection(probability, {0, 1}) : Interval{0, 1};
    total = {total.lower + probability.lower, total.upper + probability.upper};
  }
  const double slack = 2 * (static_cast<double>(bounds.size()) + 2) * kRoundoff * std::max(total.upper, 1.0);
  for (Interval& probability : bounds) {
    probability = intersection(
        probability, {1 - (total.upper - probability.upper) - slack, 1 - (total.lower - probability.lower) + slack});
  }
}

}  // namespace lllcount::queries
