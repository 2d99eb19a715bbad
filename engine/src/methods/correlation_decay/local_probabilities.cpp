#include "methods/correlation_decay/local_probabilities.hpp"

#include <cmath>

#include "base/hash.hpp"

namespace lllcount {
namespace {

constexpr std::uint64_t kLeastStepsEach = 16;  // For each constraint of an event.

// The budget is part of the key, so it comes in few sizes.
unsigned budget_bits_for(double gain) {
  const int gain_bits = std::ilogb(std::clamp(gain, 1.0, 0x1p40));
  return 14 + 3 * static_cast<unsigned>(gain_bits / 4);
}

}  // namespace

std::optional<Interval> LocalProbabilities::relative(std::span<const ConstraintId> violated,
                                                     std::span<const ConstraintId> holding, double gain,
                                                     ExpansionMeter& meter) {
  const unsigned budget_bits = budget_bits_for(gain);
  if (holding.size() * kLeastStepsEach > std::uint64_t{1} << budget_bits) return std::nullopt;
  const LocalMemo memo = look_up(violated, holding, budget_bits, meter);
  meter.spend(memo.steps + kLeastStepsEach * (violated.size() + holding.size()));
  if (!memo.probability) return std::nullopt;
  if (memo.probability->happens.is_zero()) return Interval{0, 0};
  const double value = (memo.probability->happens / problem_.probability(violated.front())).value();
  const auto constraints = static_cast<double>(violated.size() + holding.size());
  return Interval{value, value}.widened(memo.probability->roundoffs + problem_.roundoffs * (constraints + 1) + 1);
}

LocalMemo LocalProbabilities::look_up(std::span<const ConstraintId> violated, std::span<const ConstraintId> holding,
                                      unsigned budget_bits, ExpansionMeter& meter) {
  const auto count = [&] {
    if (!counter_) counter_.emplace(std::as_const(meter.runtime()));
    const auto probability =
        counter_->probability(problem_.system(), violated, holding, std::ldexp(2, static_cast<int>(budget_bits)));
    return LocalMemo{probability, static_cast<std::uint64_t>(counter_->steps())};
  };
  if (!cache_.is_on()) return count();

  names_.clear();
  key_ = {budget_bits, static_cast<std::uint32_t>(violated.size())};
  for (const ConstraintId id : violated) describe(id, meter.runtime());
  for (const ConstraintId id : holding) describe(id, meter.runtime());
  const std::uint64_t hash = hash_words<std::uint32_t>(key_);
  if (const auto hit = cache_.find(hash, [&](const Words& key) { return key == key_; })) {
    ++meter.cache.hits;
    return *hit;
  }
  ++meter.cache.misses;
  const LocalMemo memo = count();
  cache_.insert(hash, key_, memo);
  return memo;
}

// Variables are named in the order in which they first appear.
void LocalProbabilities::describe(ConstraintId id, const Runtime& runtime) {
  const System& system = problem_.system();
  const Constraint constraint = system[id];
  key_.push_back(static_cast<std::uint32_t>(constraint.kind));
  key_.push_back(constraint.payload != nullptr ? payload_classes_[system.details[id].parameter] : constraint.bound);
  key_.push_back(static_cast<std::uint32_t>(constraint.literals.size()));
  for (const Literal literal : constraint.literals) {
    const auto [name, is_new] = names_.insert(literal.variable);
    key_.push_back(name);
    key_.push_back(literal.value);
    if (!is_new) continue;
    key_.push_back(system.variables.distribution_of(literal.variable));
    if (names_.size() % 65536 == 0) runtime.check_stop();
  }
}

}  // namespace lllcount
