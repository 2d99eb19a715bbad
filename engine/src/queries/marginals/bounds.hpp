// What is known about the probabilities of the values that were asked about. It is valid at every moment.
#pragma once

#include <lllcount/marginals.hpp>
#include <optional>
#include <span>
#include <vector>

#include "base/interval.hpp"
#include "model/variables.hpp"
#include "runtime/runtime.hpp"

namespace lllcount::queries {

// A variable's place among those that were asked about.
using Row = std::uint32_t;
inline constexpr Row kNotAsked = ~Row{0};

// Tasks may write different rows at once. Every span has one entry for each value.
class MarginalBounds {
 public:
  // For one variable, or else for all. A value of weight 0 has the probability 0, and nothing else is known.
  // A stop while very many rows are made throws Interrupted.
  MarginalBounds(const Variables& variables, std::optional<Variable> only, double epsilon, const Runtime& runtime);

  [[nodiscard]] std::size_t size() const { return rows_.size(); }
  [[nodiscard]] double epsilon() const { return epsilon_; }
  [[nodiscard]] Row row_of(Variable variable) const { return !only_ ? variable : variable == only_ ? 0 : kNotAsked; }
  [[nodiscard]] Variable variable_of(Row row) const { return rows_[row].variable; }

  // Whether it was asked about, and is not yet known to within epsilon.
  [[nodiscard]] bool is_open(Row row) const { return row != kNotAsked && is_open_[row] != 0; }
  [[nodiscard]] double allowed_width() const { return 2 * epsilon_ * (1 - 1e-9) - 4 * kRoundoff; }

  // The probabilities are in proportion to `weights`, each within so many roundoffs. Not all may be zero.
  void finish(Row row, std::span<const ExtendedFloat> weights, double roundoffs);

  // The constraints leave the variable's probabilities as they are.
  void finish_as_free(Row row, std::span<const double> probabilities);
  // Bounds that always hold.
  void prove(Row row, std::span<const Interval> bounds);
  // Estimates, and bounds that may miss. At most once for a row, no proof may follow, and not from several tasks. They
  // are disregarded if they exclude what is known.
  void infer(Row row, std::span<const Estimate> found);
  // Estimates with no claim.
  void suggest(Row row, std::span<const Estimate> found);
  [[nodiscard]] bool has_missed() const { return has_missed_; }
  // Takes all bounds back.
  void forget();

  // Sets the rows, `epsilon_reached`, the weakest guarantee, and the status as far as the bounds decide it.
  void conclude(VariableMarginals& result) &&;

 private:
  void center(Estimate& probability) const;
  void mark(Row row, Guarantee guarantee);

  std::optional<Variable> only_;
  double epsilon_;
  std::vector<VariableMarginal> rows_;
  std::vector<Guarantee> guarantees_;
  std::vector<std::uint8_t> is_open_;
  bool has_missed_ = false;
};

// Narrows each value's bounds by what the others leave of 1.
void make_consistent(std::span<Interval> bounds);

}  // namespace lllcount::queries
