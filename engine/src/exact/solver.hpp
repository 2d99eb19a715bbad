// The choice of method for each component of a call. Nothing foretells the cost of branching, and sparse tables can be
// far smaller than their estimate, so where no method is known to be cheap they take turns with growing allowances.
#pragma once

#include <optional>
#include <vector>

#include "exact/search.hpp"

namespace lllcount::exact {

template <class Semiring>
class Solver {
 public:
  using Outcome = typename Semiring::Outcome;

  Solver(ResidualFormula& formula, Meter& meter, std::size_t cache_bytes)
      : formula_(formula), meter_(meter), eliminator_(formula, meter), search_(formula, meter, cache_bytes) {}

  // The event that every loaded constraint is as it must be. No variable's weights may all be zero.
  Outcome run(Range loaded) {
    search_is_reset_ = false;
    components_.clear();
    if (start_product(product_, formula_.propagate_all(loaded), formula_, meter_)) {
      splitter_.reset(formula_.domains().size());
      splitter_.split(formula_, loaded, components_, meter_);
    }
    // Once the event is unlikely, as it is from the start where a constraint must be violated, no row that fails is
    // kept.
    bool subtracts = false;
    std::size_t index = 0;
    for (; index < components_.size() && !product_.is_zero(); ++index) {
      if constexpr (Semiring::kSubtracts) {
        subtracts = subtracts || product_.allows_subtraction();
        eliminator_.want_failure(!subtracts);
      }
      product_.times(count(components_[index]));
    }
    if constexpr (Semiring::kIsRecorded) {
      product_.times_free(formula_, std::nullopt, std::nullopt, std::span(components_).first(index), meter_);
    }
    Outcome outcome = product_.finish(meter_);
    if constexpr (Semiring::kSubtracts) {
      if (subtracts) Semiring::subtract_failure(outcome);
    }
    return outcome;
  }

  template <class DomainOf>
  Outcome nogood_holds(std::span<const Literal> literals, DomainOf&& domain_of) {
    return exact::nogood_holds<Semiring>(literals, domain_of, all_match_, meter_);
  }

  void forget() { search_.forget(); }

 private:
  // What is known of one component's methods.
  struct Race {
    Range component;
    const IncidenceGraph& graph;
    Decomposition decomposition;
    ResidualFormula::Mark mark;
    bool path_may_fit;
    double refused_rows = kInfinity;  // The estimate of the last tree whose tables grew too large.
    std::optional<PathForecast> wide_path{};
    bool searching = false;
    std::vector<std::uint32_t> ranks{};
    double steps_of_guide = kInfinity;
    Completion progress{};
  };

  Outcome count(Range component) {
    if (formula_.is_lone_nogood(component)) return lone_nogood_holds<Semiring>(formula_, component, all_match_, meter_);
    const IncidenceGraph& graph = eliminator_.load(component);
    const std::size_t path_rows = tuning::most_path_rows(formula_.residuals(component));
    const bool has_path = eliminator_.plan_path();
    if (has_path) {
      std::optional<Outcome> outcome = from_both_ends();
      if (!outcome) outcome = along_path(std::min(path_rows, meter_.tuning().quick_path_rows));
      if (outcome) return std::move(*outcome);
    }
    const bool path_may_fit = has_path && path_rows > meter_.tuning().quick_path_rows;
    Race race{component, graph, {graph, kNumbers<Semiring>}, formula_.mark(), path_may_fit};
    Outcome outcome = take_turns(race);
    formula_.pop_to(race.mark);
    return outcome;
  }

  // One branch on a variable that is in a large share of the constraints may be all that it takes.
  static bool has_hub(const IncidenceGraph& graph) {
    return std::ranges::any_of(id_range(graph.residual_count(), graph.size()), [&](Node node) {
      return graph.edges(node).size() > std::max(graph.residual_count() / 2, kKeyBits) ||
             graph.edges(node).size() > std::max(graph.residual_count() / 8, tuning::kLargeHub);
    });
  }

  Outcome take_turns(Race& race) {
    const IncidenceGraph& graph = race.graph;
    const bool is_crowded = graph.edge_count() >= tuning::kCrowdedLiterals * graph.variables().size();
    double allowance = tuning::kFirstStepsPerEdge * static_cast<double>(graph.edge_count());
    std::optional<Outcome> outcome;
    if (!is_crowded && has_hub(graph)) outcome = search(race, allowance);
    for (; !outcome; allowance *= tuning::kGrowth) {
      if (is_crowded) outcome = search(race, allowance * tuning::kCrowdedAllowances);
      if (outcome) break;
      race.decomposition.improve(allowance, eliminator_.outline(), meter_);
      outcome = try_wide_path(race, allowance);
      if (!outcome && !is_crowded && !is_trusted(race, allowance / tuning::kGrowth))
        outcome = search_in_turn(race, allowance);
      if (!outcome) outcome = try_tree(race, allowance);
      if (!outcome) outcome = try_path(race, allowance);
      if (!outcome && !race.path_may_fit && !tree_may_fit(race) && !wide_path_may_fit(race))
        return search_to_the_end(race);
    }
    return std::move(*outcome);
  }

  std::optional<Outcome> along_path(std::size_t most_rows) {
    return eliminator_.run(std::min(most_rows, meter_.tuning().most_rows), tuning::kTableBytes,
                           eliminator_.plan().operations.size() > tuning::kTrialOperations);
  }

  // The halves of a long path are two tasks, and their integers half as long. If this gives nothing, the plan is that
  // of the whole path again.
  std::optional<Outcome> from_both_ends() {
    const std::size_t operations = eliminator_.plan().operations.size();
    if (operations < meter_.tuning().long_path) return std::nullopt;
    const std::size_t most_rows = std::min(operations / tuning::kOperationsPerRow, meter_.tuning().quick_path_rows);
    const double steps = eliminator_.try_out_path(most_rows, !Semiring::kIsWeighted);
    if (steps == kInfinity || steps < tuning::kDearOperationSteps * static_cast<double>(operations))
      return std::nullopt;
    std::optional<Outcome> outcome = eliminator_.plan_path(true) ? along_path(most_rows) : std::nullopt;
    if (!outcome) eliminator_.plan_path();
    return outcome;
  }

  std::optional<Outcome> try_path(Race& race, double allowance) {
    std::optional<Outcome> outcome;
    if (!race.path_may_fit) return outcome;
    meter_.within(allowance, [&] {
      if (eliminator_.plan_path()) outcome = along_path(tuning::most_path_rows(formula_.residuals(race.component)));
      race.path_may_fit = false;
    });
    return outcome;
  }

  static bool wide_path_may_fit(const Race& race) { return race.wide_path && race.wide_path->steps < kInfinity; }

  // A path with many rows goes before a tree whose estimate is higher than its forecast.
  std::optional<Outcome> try_wide_path(Race& race, double allowance) {
    std::optional<Outcome> outcome;
    const double tree_steps = tree_may_fit(race) ? race.decomposition.steps() : kInfinity;
    if (!race.wide_path) {
      const bool is_worth_a_trial = allowance >= tuning::kPathTrialSteps && !is_trusted(race, allowance);
      if (!is_worth_a_trial) return outcome;
      race.wide_path = eliminator_.forecast_paths(!Semiring::kIsWeighted);
    }
    const Sweep sweep = race.wide_path->sweep;
    const double steps = race.wide_path->steps;
    if (steps >= tree_steps || steps > tuning::kPathAllowances * allowance) return outcome;
    race.wide_path->steps *= tuning::kPathMargin * tuning::kGrowth;
    meter_.within(tuning::kPathMargin * steps, [&] {
      if (eliminator_.plan_path(false, sweep)) outcome = along_path(meter_.tuning().most_rows);
      race.wide_path->steps = kInfinity;
    });
    return outcome;
  }

  static bool tree_may_fit(const Race& race) {
    return race.decomposition.exists() && race.decomposition.most_rows() < race.refused_rows;
  }

  static bool is_trusted(const Race& race, double allowance) {
    return race.decomposition.steps() <= tuning::kTrustedAllowances * allowance;
  }

  std::optional<Outcome> try_tree(Race& race, double allowance) {
    Decomposition& tree = race.decomposition;
    std::optional<Outcome> outcome;
    if (!tree_may_fit(race)) return outcome;
    const bool is_last = is_trusted(race, allowance);
    if (is_last) tree.improve(kInfinity, eliminator_.outline(), meter_);
    const bool is_planned = eliminator_.plan_tree(tree.order());
    meter_.within(is_last ? kInfinity : allowance, [&] {
      if (is_planned) outcome = eliminator_.run(meter_.tuning().most_rows, tuning::kTableBytes, is_last);
      race.refused_rows = tree.most_rows();
    });
    return outcome;
  }

  static bool guides(const Race& race) {
    const IncidenceGraph& graph = race.graph;
    const Decomposition& tree = race.decomposition;
    return tree.exists() && graph.size() - graph.residual_count() >= tuning::kVariablesPerWidth * tree.width();
  }

  void start_search(Race& race, unsigned forks) {
    if (!std::exchange(search_is_reset_, true)) search_.reset();
    formula_.pop_to(race.mark);
    if (guides(race)) {
      meter_.charge(0.2, formula_.domains().size());
      race.ranks.resize(formula_.domains().size());
      race.steps_of_guide = race.decomposition.steps();
      std::uint32_t rank = 0;
      for (const Node node : race.decomposition.order()) {
        race.graph.for_each_member(node, [&](Literal literal) { race.ranks[literal.variable] = ++rank; });
      }
    }
    race.progress.restart();
    search_.start(race.component, {race.ranks, forks, &race.progress});
    race.searching = true;
  }

  std::optional<Outcome> search(Race& race, double steps) {
    const bool has_better_guide = guides(race) && race.decomposition.steps() * tuning::kGrowth < race.steps_of_guide;
    if (!race.searching || has_better_guide) start_search(race, 0);
    return search_.resume(steps);
  }

  // A decomposition that is wide beside the variables saves little, so there the search gets far more, as long as its
  // pace would have it finish before the tree's estimate.
  std::optional<Outcome> search_in_turn(Race& race, double allowance) {
    std::optional<Outcome> outcome = search(race, allowance * tuning::kSearchAllowances);
    const bool is_on_pace =
        tuning::kOnPaceAllowances * allowance < search_.finished_share() * race.decomposition.steps();
    if (!outcome && !guides(race) && is_on_pace) outcome = search(race, allowance * tuning::kOnPaceAllowances);
    return outcome;
  }

  Outcome search_to_the_end(Race& race) {
    if (auto outcome = search(race, meter_.tuning().serial_search)) return std::move(*outcome);
    // A recorded count has one thread, and would only lose its cache.
    if (!Semiring::kIsRecorded && !search_.relies_on_cache() && search_.finished_share() < tuning::kNearlyDone)
      start_search(race, tuning::kForks);
    return *search_.resume(kInfinity);
  }

  ResidualFormula& formula_;
  Meter& meter_;
  Splitter splitter_;
  Eliminator<Semiring> eliminator_;
  Search<Semiring> search_;
  bool search_is_reset_ = false;
  std::vector<Range> components_;
  typename Semiring::Product product_;
  typename Semiring::Product all_match_;
};

}  // namespace lllcount::exact
