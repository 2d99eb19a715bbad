#include "methods/correlation_decay/policies.hpp"

#include <array>

#include "methods/correlation_decay/ball_graph.hpp"
#include "methods/correlation_decay/tuning.hpp"

namespace lllcount {
namespace {

using namespace tuning::correlation_decay;

std::span<const Policy> ranking(const ComponentFacts& facts, bool has_small_balls) {
  using enum Policy;
  static constexpr std::array kSmallOverlaps{assign_in_turn, assign_at_once, two_tree, absorb_likely};
  static constexpr std::array kLargeOverlaps{assign_at_once, assign_in_turn, two_tree, absorb_likely};
  // Conditioning tries each violating assignment of the shared variables, where a local count sums them.
  static constexpr std::array kManyAssignments{two_tree, absorb_likely, assign_at_once, assign_in_turn};
  // On its graph, a monotone component is assigned at once only where neighbours overlap, and so has the best of both.
  const bool overlaps = facts.shared_variables > kLargeOverlap * facts.neighbour_pairs ||
                        (has_small_balls && BallGraph::is_monotone(facts));
  const std::span<const Policy> all = !overlaps                  ? kSmallOverlaps
                                      : facts.has_few_violations ? kLargeOverlaps
                                                                 : kManyAssignments;
  return facts.only_nogoods ? all.first(3) : all;
}

}  // namespace

Policy policy_for(const ComponentFacts& facts, Choice choice) {
  const std::span<const Policy> policies = ranking(facts, choice.has_small_balls);
  return policies[choice.rank < policies.size() ? choice.rank : 0];
}

std::vector<Choice> choices_for(const Problem& problem, const Target& target, bool has_small_balls) {
  ComponentFacts heaviest{.mass = -1};
  std::uint32_t ranks = 1;
  for (const ComponentId component : target.component_ids(problem)) {
    const ComponentFacts& facts = problem.components[component];
    ranks = std::max(ranks, static_cast<std::uint32_t>(ranking(facts, has_small_balls).size()));
    if (facts.mass > heaviest.mass) heaviest = facts;
  }
  std::vector<Choice> choices;
  for (std::uint32_t rank = 0; rank < ranks; ++rank)
    choices.push_back({rank, assigns(policy_for(heaviest, {rank, false, has_small_balls})), has_small_balls});
  return choices;
}

}  // namespace lllcount
