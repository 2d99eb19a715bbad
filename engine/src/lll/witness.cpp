#include "lll/passes.hpp"

#include "lll/neighbours.hpp"

namespace lllcount {
namespace {

// With every conflict mass at most M <= 0.2, no LLL weight needs to exceed 1 + 2M. Up to this M, that is also tight.
constexpr double kClosedFormMass = 0.02;

double witness_value(const Local& local) { return local.probability * local.lll_weight * (1 + 0x1p-20); }

// The product of (1 - x) over the conflicts is at least 1 minus their sum.
void set_closed_form_lll_weights(Problem& problem, const Survey& survey, Runtime& runtime) {
  const double ceiling = 1 + 2 * survey.max_conflict_mass + 0x1p-16;
  runtime.for_each(Blocks(problem.size(), 1U << 14U), [&](const Block& block) {
    for (const ConstraintId id : block.ids()) {
      const double mass = survey.conflict_masses[id];
      problem.locals[id].lll_weight = mass == 0 ? 1 : rounded_up(1 / (1 - ceiling * mass));
    }
  });
}

// Raises the LLL weights from 1 towards the least witness. That only ever approaches it from below, so each step
// overshoots by a margin, and a component is done once a step finds that its LLL weights already satisfy the
// inequality.
class Iteration {
 public:
  Iteration(Problem& problem, const Survey& survey, Runtime& runtime)
      : problem_(problem), survey_(survey), runtime_(runtime), terms_(problem.size()) {}

  // Searches in the components that have no witness yet.
  void run(double margin, std::size_t steps) {
    states_.clear();
    for (const ComponentFacts& facts : problem_.components)
      states_.push_back(facts.has_witness ? State::done : State::rising);
    for_open([&](ConstraintId id) { problem_.locals[id].lll_weight = 1; });
    for (std::size_t count = 0; count < steps && std::ranges::count(states_, State::rising) > 0; ++count) step(margin);
    for (const ComponentId component : id_range(0, states_.size())) {
      problem_.components[component].has_witness = states_[component] == State::done;
    }
  }

 private:
  enum class State : std::uint8_t { done, rising, failed };

  [[nodiscard]] bool is_open(ConstraintId id) const { return states_[problem_.component_of(id)] == State::rising; }

  template <class Action>
  void for_open(const Action& action) {
    runtime_.for_each(Blocks(problem_.size()), [&](const Block& block) {
      for (const ConstraintId id : block.ids() | std::views::filter([&](ConstraintId at) { return is_open(at); })) {
        action(id);
      }
    });
  }

  double needed_lll_weight(ConstraintId id, NeighbourScanner& scanner, const VariableSums& sums) const {
    if (survey_.is_crowded(problem_.locals[id])) return std::exp(sums.over_conflicts(problem_.system().scope(id)));
    double total = 0;
    for (const auto& [other, slot, overlap] : scanner.scan(id)) total += overlap.conflicts ? terms_[other] : 0;
    return std::exp(total);
  }

  void step(double margin) {
    for_open([&](ConstraintId id) { terms_[id] = neg_log_of(witness_value(problem_.locals[id])).value(); });
    const VariableSums sums = problem_.degree_is_bound ? VariableSums(problem_, terms_, runtime_) : VariableSums();
    const auto changes = runtime_.map(Blocks(problem_.size(), 1024), [&](const Block& block) {
      NeighbourScanner scanner(problem_);
      std::vector<std::pair<ComponentId, State>> found;
      for (const ConstraintId id : block.ids()) {
        if (!is_open(id) || survey_.conflict_masses[id] == 0) continue;
        if (problem_.is_scattered) problem_.indexed.prefetch_after(id, terms_.data(), problem_.asserted);
        Local& local = problem_.locals[id];
        if (local.visits > kLongScan) runtime_.check_stop();
        const double needed = needed_lll_weight(id, scanner, sums);
        if (rounded_up(needed) <= local.lll_weight) continue;
        local.lll_weight = rounded_up(needed * (1 + margin));
        const bool failed = std::isinf(local.lll_weight) || (id < problem_.asserted && witness_value(local) >= 1);
        const std::pair change(problem_.component_of(id), failed ? State::failed : State::rising);
        if (found.empty() || found.back() != change) found.push_back(change);
      }
      return found;
    });
    std::ranges::replace(states_, State::rising, State::done);
    for (const auto& [component, state] : changes | std::views::join) {
      states_[component] = std::max(states_[component], state);
    }
  }

  Problem& problem_;
  const Survey& survey_;
  Runtime& runtime_;
  std::vector<double> terms_;  // -ln(1 - x).
  std::vector<State> states_;
};

void iterate_lll_weights(Problem& problem, const Survey& survey, Runtime& runtime) {
  for (ComponentFacts& facts : problem.components) facts.has_witness = false;
  Iteration iteration(problem, survey, runtime);
  iteration.run(1e-3, 100);
  // At the very edge of having a witness the margin itself is too much, and convergence is slow.
  iteration.run(0, std::min<std::size_t>(5000, 10'000'000 / (problem.system().literals.size() + 1)));
}

void set_max_lll_weights(Problem& problem, Runtime& runtime) {
  const auto lll_weight_of = [&](ConstraintId id) { return id < problem.asserted ? problem.locals[id].lll_weight : 1; };
  problem.partition.fold(
      2048, runtime, [&] { return lll_weight_of; },
      [](float& most, float lll_weight) { most = std::max(most, lll_weight); },
      [&](ComponentId component, float lll_weight) {
        problem.components[component].max_lll_weight = std::max(lll_weight, 1.0F);
      });
  const auto largest_in = [&](const Block& block) {
    float largest = 1;
    for (const ComponentFacts& facts : std::span(problem.components).first(block.last).subspan(block.first)) {
      if (facts.has_witness) largest = std::max(largest, facts.max_lll_weight);
    }
    return largest;
  };
  for (const float lll_weight : runtime.map(Blocks(problem.components.size()), largest_in)) {
    problem.max_lll_weight = std::max<double>(problem.max_lll_weight, lll_weight);
  }
}

}  // namespace

void find_witness(Problem& problem, const Survey& survey, Runtime& runtime) {
  if (survey.max_conflict_mass > kClosedFormMass) {
    iterate_lll_weights(problem, survey, runtime);
  } else if (survey.max_conflict_mass > 0) {
    set_closed_form_lll_weights(problem, survey, runtime);
  }

  const Blocks blocks(problem.asserted, 1U << 13U);
  const auto certain = runtime.map(blocks, [&](const Block& block) {
    std::vector<ComponentId> found;
    for (const ConstraintId id : block.ids()) {
      if (witness_value(problem.locals[id]) >= 1) found.push_back(problem.component_of(id));
    }
    return found;
  });
  for (const ComponentId component : certain | std::views::join) problem.components[component].has_witness = false;

  if (survey.max_conflict_mass == 0) return;  // Every LLL weight is 1.
  set_plain_lll_weights(problem, runtime);
  set_max_lll_weights(problem, runtime);
}

}  // namespace lllcount
