// The choice of route for each component of a call. Nothing foretells the cost of branching, and sparse tables can be
// far smaller than their estimate, so where no route is known to be cheap they take turns with growing allowances.
#pragma once

#include <optional>
#include <vector>

#include "exact/search.hpp"

namespace lllcount::exact {

template <class Measure>
class Router {
 public:
  using Outcome = typename Measure::Outcome;

  Router(Residuals& residuals, Meter& meter, std::size_t cache_bytes)
      : residuals_(residuals), meter_(meter), eliminator_(residuals, meter), search_(residuals, meter, cache_bytes) {}

  // The event that every loaded piece is as it must be. No variable's weights may all be zero.
  Outcome run(Range loaded) {
    search_is_reset_ = false;
    components_.clear();
    if (start_product(product_, residuals_.settle(loaded), residuals_, meter_)) {
      splitter_.reset(residuals_.domains().size());
      splitter_.split(residuals_, loaded, components_, meter_);
    }
    // Once the event is unlikely, as it is from the start where a constraint must be violated, no row that fails is
    // kept.
    bool subtracts = false;
    for (std::size_t index = 0; index < components_.size() && !product_.is_zero(); ++index) {
      if constexpr (Measure::kKeepsFailure) {
        subtracts = subtracts || product_.allows_subtraction();
        eliminator_.want_failure(!subtracts);
      }
      product_.times(count(components_[index]));
    }
    Outcome outcome = product_.finish(meter_);
    if constexpr (Measure::kKeepsFailure) {
      if (subtracts) Measure::subtract_failure(outcome);
    }
    return outcome;
  }

  template <class DomainOf>
  Outcome atom_holds(std::span<const Literal> literals, DomainOf&& domain_of) {
    return exact::atom_holds<Measure>(literals, domain_of, all_match_, meter_);
  }

  void forget() { search_.forget(); }

 private:
  // What is known of one component's routes.
  struct Contest {
    Range component;
    const Network& network;
    Decomposition decomposition;
    Residuals::Mark mark;
    bool line_may_fit;
    double refused_rows = kInfinity;  // The estimate of the last tree whose tables grew too large.
    bool searching = false;
    std::vector<std::uint32_t> ranks{};
    double ticks_of_guide = kInfinity;
    Progress progress{};
  };

  Outcome count(Range component) {
    if (residuals_.is_lone_atom(component)) return lone_atom_holds<Measure>(residuals_, component, all_match_, meter_);
    const Network& network = eliminator_.load(component);
    const std::size_t line_rows = tuning::most_line_rows(residuals_.pieces(component));
    const bool has_line = eliminator_.plan_line();
    if (has_line) {
      std::optional<Outcome> outcome = from_both_ends();
      if (!outcome) outcome = along_line(std::min(line_rows, tuning::kQuickLineRows));
      if (outcome) return std::move(*outcome);
    }
    const bool line_may_fit = has_line && line_rows > tuning::kQuickLineRows;
    Contest contest{component, network, {network, !Measure::kIsWeighted}, residuals_.mark(), line_may_fit};
    Outcome outcome = take_turns(contest);
    residuals_.pop_to(contest.mark);
    return outcome;
  }

  // One branch on a variable that is in most pieces may be all that it takes.
  static bool has_hub(const Network& network) {
    return std::ranges::any_of(id_range(network.piece_count(), network.size()), [&](Node node) {
      return network.edges(node).size() > std::max(network.piece_count() / 2, kKeyBits);
    });
  }

  Outcome take_turns(Contest& contest) {
    const Network& network = contest.network;
    const bool is_crowded = network.edge_count() >= tuning::kCrowdedLiterals * network.variables().size();
    double allowance = tuning::kFirstTicksPerEdge * static_cast<double>(network.edge_count());
    std::optional<Outcome> outcome;
    if (!is_crowded && has_hub(network)) outcome = search(contest, allowance);
    for (; !outcome; allowance *= tuning::kGrowth) {
      if (is_crowded) outcome = search(contest, allowance * tuning::kCrowdedAllowances);
      if (outcome) break;
      contest.decomposition.improve(allowance, eliminator_.outline(), meter_);
      if (!is_crowded && !is_trusted(contest, allowance / tuning::kGrowth))
        outcome = search_in_turn(contest, allowance);
      if (!outcome) outcome = try_tree(contest, allowance);
      if (!outcome) outcome = try_line(contest, allowance);
      if (!outcome && !contest.line_may_fit && !tree_may_fit(contest)) return search_to_the_end(contest);
    }
    return std::move(*outcome);
  }

  std::optional<Outcome> along_line(std::size_t most_rows) {
    return eliminator_.run(most_rows, tuning::kTableBytes, eliminator_.plan().steps.size() > tuning::kTrialSteps);
  }

  // The halves of a long line are two tasks, and their integers half as long. If this gives nothing, the plan is that
  // of the whole line again.
  std::optional<Outcome> from_both_ends() {
    const std::size_t steps = eliminator_.plan().steps.size();
    if (steps < tuning::kLongLineSteps) return std::nullopt;
    const std::size_t most_rows = std::min(steps / tuning::kStepsPerRow, tuning::kQuickLineRows);
    const double ticks = eliminator_.try_out_line(most_rows, !Measure::kIsWeighted);
    if (ticks == kInfinity || ticks < tuning::kDearStepTicks * static_cast<double>(steps)) return std::nullopt;
    std::optional<Outcome> outcome = eliminator_.plan_line(true) ? along_line(most_rows) : std::nullopt;
    if (!outcome) eliminator_.plan_line();
    return outcome;
  }

  std::optional<Outcome> try_line(Contest& contest, double allowance) {
    std::optional<Outcome> outcome;
    if (!contest.line_may_fit) return outcome;
    meter_.within(to_ticks(allowance), [&] {
      if (eliminator_.plan_line()) outcome = along_line(tuning::most_line_rows(residuals_.pieces(contest.component)));
      contest.line_may_fit = false;
    });
    return outcome;
  }

  static bool tree_may_fit(const Contest& contest) {
    return contest.decomposition.exists() && contest.decomposition.most_rows() < contest.refused_rows;
  }

  static bool is_trusted(const Contest& contest, double allowance) {
    return contest.decomposition.ticks() <= tuning::kTrustedAllowances * allowance;
  }

  std::optional<Outcome> try_tree(Contest& contest, double allowance) {
    Decomposition& tree = contest.decomposition;
    std::optional<Outcome> outcome;
    if (!tree_may_fit(contest)) return outcome;
    const bool is_last = is_trusted(contest, allowance);
    if (is_last) tree.improve(kInfinity, eliminator_.outline(), meter_);
    const bool is_planned = eliminator_.plan_tree(tree.order());
    meter_.within(is_last ? kMostTicks : to_ticks(allowance), [&] {
      if (is_planned) outcome = eliminator_.run(tuning::kMostRows, tuning::kTableBytes, is_last);
      contest.refused_rows = tree.most_rows();
    });
    return outcome;
  }

  static bool guides(const Contest& contest) {
    const Network& network = contest.network;
    const Decomposition& tree = contest.decomposition;
    return tree.exists() && network.size() - network.piece_count() >= tuning::kVariablesPerWidth * tree.width();
  }

  void start_search(Contest& contest, unsigned forks) {
    if (!std::exchange(search_is_reset_, true)) search_.reset();
    residuals_.pop_to(contest.mark);
    if (guides(contest)) {
      meter_.charge(residuals_.domains().size());
      contest.ranks.resize(residuals_.domains().size());
      contest.ticks_of_guide = contest.decomposition.ticks();
      std::uint32_t rank = 0;
      for (const Node node : contest.decomposition.order()) {
        contest.network.for_each_member(node, [&](Literal literal) { contest.ranks[literal.variable] = ++rank; });
      }
    }
    contest.progress.restart();
    search_.start(contest.component, {contest.ranks, forks, &contest.progress});
    contest.searching = true;
  }

  std::optional<Outcome> search(Contest& contest, double ticks) {
    const bool has_better_guide =
        guides(contest) && contest.decomposition.ticks() * tuning::kGrowth < contest.ticks_of_guide;
    if (!contest.searching || has_better_guide) start_search(contest, 0);
    return search_.resume(to_ticks(ticks));
  }

  // A decomposition that is wide beside the variables saves little, so there the search gets far more, as long as its
  // pace would have it finish before the tree's estimate.
  std::optional<Outcome> search_in_turn(Contest& contest, double allowance) {
    std::optional<Outcome> outcome = search(contest, allowance * tuning::kSearchAllowances);
    const bool is_on_pace =
        tuning::kOnPaceAllowances * allowance < search_.finished_share() * contest.decomposition.ticks();
    if (!outcome && !guides(contest) && is_on_pace) outcome = search(contest, allowance * tuning::kOnPaceAllowances);
    return outcome;
  }

  Outcome search_to_the_end(Contest& contest) {
    if (auto outcome = search(contest, tuning::kSerialSearchTicks)) return std::move(*outcome);
    if (!search_.leans_on_cache() && search_.finished_share() < tuning::kNearlyDone)
      start_search(contest, tuning::kForks);
    return *search_.resume(kMostTicks);
  }

  Residuals& residuals_;
  Meter& meter_;
  Splitter splitter_;
  Eliminator<Measure> eliminator_;
  Search<Measure> search_;
  bool search_is_reset_ = false;
  std::vector<Range> components_;
  typename Measure::Product product_;
  typename Measure::Product all_match_;
};

}  // namespace lllcount::exact
