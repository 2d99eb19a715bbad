#include "values/ledger.hpp"

#include <algorithm>

#include "model/kinds/chances.hpp"
#include "runtime/blocks.hpp"

namespace lllcount::values {
namespace {

// False, and no change, if they have nothing in common. That takes a sampler that has missed, or that nothing is
// counted.
bool narrow(Estimate& chance, double lower, double upper) {
  if (!(lower <= upper && lower <= chance.upper && chance.lower <= upper)) return false;
  chance.lower = std::max(chance.lower, lower);
  chance.upper = std::min(chance.upper, upper);
  return true;
}

}  // namespace

Ledger::Ledger(const Variables& variables, std::optional<Variable> only, double epsilon)
    : only_(only),
      epsilon_(epsilon),
      rows_(only ? 1 : variables.size()),
      guarantees_(rows_.size(), Guarantee::none),
      is_open_(rows_.size(), 1) {
  for (const Row row : id_range(0, rows_.size())) {
    VariableMarginal& marginal = rows_[row];
    marginal.variable = only.value_or(row);
    const std::span<const double> chances = variables.chances(marginal.variable);
    marginal.values.reserve(chances.size());
    for (const double chance : chances) marginal.values.push_back({chance, 0, chance > 0 ? 1.0 : 0.0});
  }
}

void Ledger::mark(Row row, Guarantee guarantee) {
  const auto is_wide = [&](const Estimate& chance) { return chance.upper - chance.lower > allowed_width(); };
  guarantees_[row] = guarantee;
  is_open_[row] = guarantee != Guarantee::exact && std::ranges::any_of(rows_[row].values, is_wide) ? 1 : 0;
}

void Ledger::settle(Row row, std::span<const Wide> weights, double roundoffs) {
  Wide total;
  for (const Wide weight : weights) total += weight;
  const double error = 1.001 * (2 * roundoffs + static_cast<double>(weights.size()) + 1);
  const bool is_forced = std::ranges::count(weights, Wide()) + 1 == std::ssize(weights);
  for (const Value value : id_range(0, weights.size())) {
    const double share = (weights[value] / total).value();
    const Interval bounds =
        is_forced || weights[value].is_zero() ? Interval{share, share} : Interval{share, share}.widened(error);
    rows_[row].values[value] = {share, bounds.lower, std::min(bounds.upper, 1.0)};
  }
  mark(row, Guarantee::exact);
}

void Ledger::settle_near(Row row, std::span<const double> chances, double error) {
  for (const Value value : id_range(0, chances.size())) {
    Estimate& chance = rows_[row].values[value];
    narrow(chance, chances[value] - error, chances[value] + error);
    chance.estimate = std::clamp(chances[value], chance.lower, chance.upper);
  }
  mark(row, Guarantee::exact);
}

void Ledger::settle_as_free(Row row, std::span<const double> chances) {
  settle(row, std::vector<Wide>(chances.begin(), chances.end()), kChanceRoundoffs);
}

void Ledger::prove(Row row, std::span<const Interval> bounds) {
  for (const Value value : id_range(0, bounds.size())) {
    Estimate& chance = rows_[row].values[value];
    narrow(chance, bounds[value].lower, bounds[value].upper);
    chance.estimate = (chance.lower + chance.upper) / 2;
  }
  mark(row, Guarantee::certified);
}

void Ledger::infer(Row row, std::span<const Estimate> found) {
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

void Ledger::suggest(Row row, std::span<const Estimate> found) {
  for (const Value value : id_range(0, found.size())) {
    rows_[row].values[value].estimate = found[value].estimate;
    center(rows_[row].values[value]);
  }
}

// Moves the estimate between the bounds and, if they are narrow enough, to within epsilon of both.
void Ledger::center(Estimate& chance) const {
  const double reach = allowed_width() / 2;
  if (chance.upper - chance.lower <= 2 * reach) {
    chance.estimate = std::min(std::max(chance.estimate, chance.upper - reach), chance.lower + reach);
  }
  chance.estimate = std::clamp(chance.estimate, chance.lower, chance.upper);
}

void Ledger::forget() {
  for (VariableMarginal& marginal : rows_) std::ranges::fill(marginal.values, Estimate{0, 0, 1});
  std::ranges::fill(guarantees_, Guarantee::none);
  std::ranges::fill(is_open_, 1);
}

void Ledger::conclude(VariableMarginals& result) && {
  bool is_reached = true;
  bool says_something = false;
  result.guarantee = Guarantee::exact;
  result.epsilon_reached = 0;
  for (const Row row : id_range(0, rows_.size())) {
    is_reached = is_reached && !is_open(row);
    // The bounds 0 and 1 of a row that no route has reached always hold.
    const Guarantee own = guarantees_[row] == Guarantee::none ? Guarantee::certified : guarantees_[row];
    result.guarantee = std::max(result.guarantee, own);
    for (const Estimate& chance : rows_[row].values) {
      says_something = says_something || (chance.upper > 0 && chance.upper - chance.lower < 1);
      const double error = std::max(chance.upper - chance.estimate, chance.estimate - chance.lower);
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
  for (Interval& chance : bounds) {
    chance = chance.lower <= std::min(chance.upper, 1.0) ? intersection(chance, {0, 1}) : Interval{0, 1};
    total = {total.lower + chance.lower, total.upper + chance.upper};
  }
  const double slack = 2 * (static_cast<double>(bounds.size()) + 2) * kRoundoff * std::max(total.upper, 1.0);
  for (Interval& chance : bounds) {
    chance = intersection(chance, {1 - (total.upper - chance.upper) - slack, 1 - (total.lower - chance.lower) + slack});
  }
}

}  // namespace lllcount::values
