// Counting a narrow component in one pass over its variables: a dynamic programme over the half-read pieces. Its time
// is linear in the length of a chain, where branching would copy the rest of the chain at every link.
#pragma once

#include <algorithm>
#include <bit>
#include <optional>
#include <vector>

#include "exact/components.hpp"
#include "exact/sweep_plan.hpp"

namespace lllcount::exact {

template <class Measure>
class Sweep {
 public:
  using Number = typename Measure::Number;
  using Outcome = typename Measure::Outcome;

  Sweep(Residuals& residuals, Meter& meter) : residuals_(residuals), meter_(meter) {}

  void reset(std::size_t variables) { plan_.reset(variables); }

  // Nothing if the component is too wide, so that branching promises more.
  std::optional<Outcome> run(Range component, const Survey& survey) {
    if (survey.most_occurrences() > kStateBits || !plan_.make(residuals_, component, survey, meter_)) return {};
    most_states_ = most_states(component);
    Outcome outcome = Measure::empty_sum(survey.variables(), residuals_.domains(), meter_);
    current_.states.assign(1, 0);
    current_.weights.resize(std::max<std::size_t>(current_.weights.size(), 1));
    current_.weights.front() = Measure::one();
    for (const SweepPlan::Step& step : plan_.steps()) {
      if (!advance(step)) return {};
      if constexpr (Measure::kKeepsFailure) outcome.fails += failed_;
      if (current_.states.empty()) return outcome;
    }
    outcome.happens = current_.weights.front();  // Every piece is decided, so one state is left.
    return outcome;
  }

 private:
  // The weight of the partial assignments that lead to each state. Spare weights are kept for their memory.
  struct Layer {
    std::vector<SweepState> states;
    std::vector<Number> weights;
  };

  // A branch reads every literal, so a layer may be as large as a few branches are dear. Pieces other than atoms have
  // many more states of their own, which branching would have to visit too.
  std::size_t most_states(Range component) {
    constexpr std::size_t kCeiling = std::size_t{1} << 20U;
    std::size_t states = 64;
    for (const Piece& piece : residuals_.pieces(component)) {
      states += std::size_t{piece.size} * (piece.kind == Kind::atom ? 2 : 64);
    }
    return std::min(states, kCeiling);
  }

  bool advance(const SweepPlan::Step& step) {
    const std::size_t choices = step.private_literals.empty() ? residuals_.domain_size(step.variable) : 2;
    next_.states.clear();
    slots_.assign(std::bit_ceil(2 * std::min(current_.states.size() * choices, most_states_ + 1)), 0);
    meter_.charge(25 + slots_.size() / 4);
    if constexpr (Measure::kKeepsFailure) failed_ = {};
    if (!(step.private_literals.empty() ? read_variable(step) : read_privates(step))) return false;
    std::swap(current_, next_);
    return true;
  }

  bool read_variable(const SweepPlan::Step& step) {
    const Domain& domain = residuals_.domains()[step.variable];
    for (Value value = 0; value < domain.chances.size(); ++value) {
      if (domain.chances[value] > 0 && !choose(step, value, Measure::weight(domain, value))) return false;
    }
    return true;
  }

  bool read_privates(const SweepPlan::Step& step) {
    meter_.charge(6 * step.private_literals.size());
    all_match_.clear();
    for (const Literal literal : step.private_literals) {
      all_match_.times_setting(residuals_.domains()[literal.variable], literal.value);
    }
    Outcome match = all_match_.finish(meter_);
    return choose(step, 0, match.happens) && choose(step, 1, Measure::complement(std::move(match)).happens);
  }

  // Moves every state on by one value. False if that makes too many.
  bool choose(const SweepPlan::Step& step, Value value, const Number& weight) {
    const SweepState unmet = ~plan_.atoms_met(step, value);
    const std::uint64_t ticks = (slots_.size() < kCachedSlots ? 4 : 15) + step.ticks;
    meter_.charge(10 + step.atoms.size());
    for (std::size_t index = 0; index < current_.states.size(); ++index) {
      const Number& before = current_.weights[index];
      meter_.charge(ticks + Measure::product_ticks(before, weight));
      std::optional<SweepState> state = (current_.states[index] | step.opened) & unmet;
      if ((*state & step.closed_atoms) != 0) state.reset();
      if (state && step.others.size() > 0) state = plan_.after(step, *state, value);
      if (state) {
        add(*state, before, weight);
        if (next_.states.size() > most_states_) return false;
      } else if constexpr (Measure::kKeepsFailure) {
        Measure::add_product(failed_, before, weight);
      }
    }
    return true;
  }

  void add(SweepState state, const Number& before, const Number& weight) {
    const std::size_t mask = slots_.size() - 1;
    std::size_t slot = ((state ^ state >> 32U) * 0x9E3779B97F4A7C15U >> 32U) & mask;
    for (; slots_[slot] != 0; slot = (slot + 1) & mask) {
      const std::size_t index = slots_[slot] - 1;
      if (next_.states[index] == state) return Measure::add_product(next_.weights[index], before, weight);
    }
    const std::size_t index = next_.states.size();
    next_.states.push_back(state);
    slots_[slot] = static_cast<std::uint32_t>(index + 1);
    if (index == next_.weights.size()) next_.weights.emplace_back();
    Measure::set_product(next_.weights[index], before, weight);
  }

  static constexpr std::size_t kCachedSlots = std::size_t{1} << 16U;

  Residuals& residuals_;
  Meter& meter_;
  SweepPlan plan_;
  std::size_t most_states_ = 0;
  Layer current_;
  Layer next_;
  std::vector<std::uint32_t> slots_;  // A hash table of 1 plus an index into `next_`.
  Number failed_;                     // The weight that the latest step ruled out.
  typename Measure::Product all_match_;
};

}  // namespace lllcount::exact
