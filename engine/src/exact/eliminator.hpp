// Counting one component by elimination, along a path or a tree, if its tables stay small enough.
#pragma once

#include <new>
#include <optional>

#include "exact/decomposition.hpp"
#include "exact/elimination.hpp"
#include "exact/path_order.hpp"
#include "exact/tuning.hpp"

namespace lllcount::exact {

template <class Semiring>
inline constexpr Numbers kNumbers = Semiring::kIsRecorded   ? Numbers::recorded
                                    : Semiring::kIsWeighted ? Numbers::floats
                                                            : Numbers::integers;

// A path, and what a trial says of it.
struct PathForecast {
  Sweep sweep = Sweep::from_end;
  double steps = kInfinity;
};

template <class Semiring>
class Eliminator {
 public:
  using Outcome = typename Semiring::Outcome;

  Eliminator(ResidualFormula& formula, Meter& meter) : formula_(formula), meter_(meter) {}

  // The later calls are about this component.
  const IncidenceGraph& load(Range component) {
    graph_.build(formula_, component, meter_);
    return graph_;
  }

  // These make the plan that run() follows. False if its keys would need too many bits.
  bool plan_path(bool from_both_ends = false, Sweep sweep = Sweep::from_end) {
    const auto is_crowded = [&](Node node) { return graph_.edges(node).size() > kKeyBits; };
    return std::ranges::none_of(id_range(graph_.residual_count(), graph_.size()), is_crowded) &&
           outline_.make_path(graph_, path_order_.find(graph_, sweep, meter_), from_both_ends, meter_) &&
           outline_.lay_out(plan_);
  }
  bool plan_tree(std::span<const Node> order) {
    return outline_.make_tree(graph_, order, meter_) && outline_.lay_out(plan_);
  }
  Outline& outline() { return outline_; }
  [[nodiscard]] const Plan& plan() const { return plan_; }

  // From now on, whether outcomes need their `fails`.
  void want_failure(bool wanted) { wants_failure_ = wanted; }

  // Nothing if a table would have more rows or bytes than this, or its memory is refused.
  std::optional<Outcome> run(std::size_t most_rows, std::size_t most_bytes, bool reports) {
    // Rows that fail make sparse tables dense, so they are kept at first only where that costs little.
    const bool is_cheap =
        !Semiring::kSubtracts || !plan_.has_variable_fields || plan_.operations.back().steps < kCheapSteps;
    job_.rules = {most_rows, most_bytes, wants_failure_ && is_cheap};
    std::optional<Outcome> outcome = run_once(reports);
    if constexpr (Semiring::kSubtracts) {
      if (!outcome || !wants_failure_ || is_cheap || Semiring::subtract_failure(*outcome)) return outcome;
      job_.rules.keeps_failure = true;
      return run_once(reports);
    }
    return outcome;
  }

  // The steps of a planned path, going by its first operations. Infinite if those have too many rows.
  double try_out_path(std::size_t most_rows, bool in_integers) {
    const EliminationJob job{graph_, plan_, {most_rows, tuning::kTableBytes, false}};
    const std::uint32_t operations = std::min(end_of(plan_.operations), tuning::kTrialOperations);
    const double before = meter_.steps();
    bool fits = false;
    meter_.within(tuning::kTrialSteps,
                  [&] { fits = Elimination<Probabilities>(job, meter_).run(operations - 1) != nullptr; });
    if (!fits) return kInfinity;
    return (meter_.steps() - before) / operations * end_of(plan_.operations) * digits_factor(in_integers);
  }

  // The cheaper of the two sweeps. Most of a path's states never occur, so its estimate can be far too high. A trial
  // finds the power of the estimated rows that the tables really have, as far as they stay small.
  PathForecast forecast_paths(bool in_integers) {
    PathForecast best;
    for (const Sweep sweep : {Sweep::from_end, Sweep::from_side}) {
      if (!plan_path(false, sweep)) continue;
      const auto estimate = [&](std::uint32_t index) {
        return plan_.operations[index].steps - (index > 0 ? plan_.operations[index - 1].steps : 0);
      };
      const EliminationJob job{graph_, plan_, {tuning::kTrialRows, tuning::kTableBytes, false}};
      Elimination<Probabilities> trial(job, meter_);
      meter_.within(tuning::kPathTrialSteps, [&] { trial.run(end_of(plan_.operations) - 1); });
      const auto [place, rows] = trial.largest();
      const double power = std::min(std::log(rows + 1) / std::log(estimate(place) / tuning::kStepsPerRow + 2), 1.0);
      double all_rows = 0;
      double most_rows = 0;
      for (const std::uint32_t index : id_range(0, plan_.operations.size())) {
        const double own = std::pow(estimate(index) / tuning::kStepsPerRow, power);
        all_rows += own;
        most_rows = std::max(most_rows, own);
      }
      const double steps = all_rows * tuning::kStepsPerRow * digits_factor(in_integers);
      if (steps < best.steps && most_rows <= static_cast<double>(meter_.tuning().most_rows)) best = {sweep, steps};
    }
    return best;
  }

 private:
  // A pair of rows takes about two steps, and a tenth of one for each limb. The numbers have half their length on
  // average.
  [[nodiscard]] double digits_factor(bool in_integers) const {
    return in_integers ? 1 + static_cast<double>(graph_.variables().size()) / 128 / 20 : 1;
  }

  static constexpr double kCheapSteps = 2e4;
  static constexpr double kStepsOfSmallTables = 2e5;

  std::optional<Outcome> run_once(bool reports) {
    Completion progress;
    job_.progress = reports ? &progress : nullptr;
    // The memory of small tables is worth keeping for the next call, and that of large ones is not.
    const auto tidy = [&, before = meter_.steps()] {
      if (meter_.steps() - before > kStepsOfSmallTables) elimination_.reset();
    };
    std::optional<Outcome> outcome;
    try {
      if (!elimination_) elimination_.emplace(job_, meter_);
      if (const Table<Semiring>* const table = elimination_->run(end_of(plan_.operations) - 1))
        outcome = outcome_of(*table);
    } catch (const std::bad_alloc&) {
      elimination_.reset();
      if constexpr (Semiring::kIsRecorded) throw;  // It may be run again, and must then go the same way.
    } catch (...) {
      tidy();
      throw;
    }
    tidy();
    return outcome;
  }

  Outcome outcome_of(const Table<Semiring>& last) {
    Outcome outcome = Semiring::empty_sum(graph_.variables(), formula_.domains(), meter_);
    for (std::size_t row = 0; row < last.rows(); ++row) {
      Semiring::add_row(outcome, last.keys[row] == 0, last.weights.at(row), meter_);
    }
    return outcome;
  }

  ResidualFormula& formula_;
  Meter& meter_;
  bool wants_failure_ = Semiring::wants_failure(meter_);
  IncidenceGraph graph_;
  PathOrder path_order_;
  Outline outline_;
  Plan plan_;
  EliminationJob job_{graph_, plan_, {}};
  std::optional<Elimination<Semiring>> elimination_;
};

}  // namespace lllcount::exact
