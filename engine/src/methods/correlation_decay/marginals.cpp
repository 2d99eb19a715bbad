#include "methods/correlation_decay/marginals.hpp"

#include <bit>

#include "base/hash.hpp"

namespace lllcount {

ExpansionCache::ExpansionCache(const Problem& problem, std::size_t cache_bytes, bool whole_marginals, Runtime& runtime)
    : is_repetitive(whole_marginals && looks_repetitive(problem, runtime)),
      has_small_balls(BallGraph::suits(problem, runtime)),
      payload_classes(lllcount::payload_classes(problem.system())),
      local_probabilities(is_repetitive ? cache_bytes / 2 : cache_bytes),
      marginals(is_repetitive ? cache_bytes / 2 : 0) {
  if (marginals.is_on()) shapes.emplace(problem, payload_classes, runtime);
}

Expansion MarginalBounder::bound(const Question& question, Policy policy) {
  const ConstraintId root = question.root;
  if (!memory_.shapes || question.limit != root || memory_.shapes->of(root) == 0) {
    return expand(question, policy, nullptr);
  }
  const Shapes& shapes = *memory_.shapes;
  const auto sharpness = std::bit_cast<std::array<std::uint32_t, 2>>(question.sharpness);
  const ComponentFacts& facts = problem_.facts_of(root);
  const std::array<std::uint32_t, 6> head{
      shapes.of(root),       2 * static_cast<std::uint32_t>(policy) + (facts.only_nogoods ? 1 : 0),
      LeafRule(facts).key(), question.tasks,
      sharpness[0],          sharpness[1]};
  const auto matches = [&](const Words& key) {
    return std::equal(head.begin(), head.end(), key.begin()) &&
           shapes.matches(root, std::span(key).subspan(head.size()));
  };
  Recent& recent = recent_[shapes.of(root) % recent_.size()];
  if (!recent.key.empty() && matches(recent.key)) {
    ++counts_.hits;
    return recent.expansion;
  }
  const auto keeps_match = [&](const Words& key) {
    if (!matches(key)) return false;
    recent.key = key;
    return true;
  };
  if (const auto hit = memory_.marginals.find(hash_words<std::uint32_t>(head), keeps_match)) {
    ++counts_.hits;
    return recent.expansion = *hit;
  }

  ++counts_.misses;
  footprint_.clear();
  footprint_.insert(root);
  const Expansion expansion = expand(question, policy, &footprint_);
  Words key = shapes.pattern(root, footprint_);
  if (!key.empty() && expansion.steps <= question.step_limit) {
    key.insert(key.begin(), head.begin(), head.end());
    memory_.marginals.insert(hash_words<std::uint32_t>(head), std::move(key), expansion);
  }
  return expansion;
}

Expansion MarginalBounder::expand(const Question& question, Policy policy, StackSet* footprint) {
  ExpansionMeter::Pool pool{question.step_limit};
  ExpansionMeter meter(question.sharpness, pool, runtime_, footprint);
  const ComponentFacts& facts = problem_.facts_of(question.root);
  // A query may have conflicts where the asserted constraints have none.
  if (policy == Policy::assign_at_once && memory_.has_small_balls && BallGraph::is_monotone(facts) &&
      problem_.locals[question.root].lll_weight == 1) {
    if (!monotone_) monotone_.emplace(problem_);
    return monotone_->expand(question, meter);
  }
  if (assigns(policy) && facts.only_nogoods) {
    if (!nogood_expander_) nogood_expander_.emplace(problem_);
    return nogood_expander_->expand(question, policy, meter);
  }
  if (assigns(policy)) {
    if (!conditioning_) conditioning_.emplace(problem_);
    return conditioning_->expand(question, policy, meter);
  }
  if (!absorbing_) absorbing_.emplace(problem_, memory_.payload_classes, memory_.local_probabilities);
  const Expansion expansion = absorbing_->expand(question, policy, meter);
  counts_ += meter.cache;
  return expansion;
}

}  // namespace lllcount
