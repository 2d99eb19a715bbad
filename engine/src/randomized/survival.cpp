#include "randomized/survival.hpp"

#include <algorithm>
#include <numeric>

namespace lllcount {
namespace {

constexpr std::size_t kDrawsPerCheck = 1U << 16U;

// floor(2^64 * chance), less than 2^64.
std::uint64_t fixed_point(double chance) {
  return chance >= 1 ? ~std::uint64_t{0} : static_cast<std::uint64_t>(chance * 0x1p64);
}

}  // namespace

std::uint64_t SurvivalTest::count(std::span<const ConstraintId> tree, std::span<const ConstraintId> free,
                                  std::uint64_t samples, Stream& stream) {
  if (free.empty()) return samples;
  const auto is_atom = [&](ConstraintId id) { return system_.kind(id) == Kind::atom; };
  const bool only_atoms =
      system_.only_atoms() || (std::ranges::all_of(tree, is_atom) && std::ranges::all_of(free, is_atom));
  // Compiling reads every literal, which a single sample seldom needs.
  if (!only_atoms || samples == 1) return count_plainly(tree, free, samples, stream);

  known_.clear();
  atoms_.ranges.clear();
  atoms_.literals.clear();
  atoms_.ends.clear();
  links_.clear();
  for (const ConstraintId id : tree) {
    for (const Literal literal : system_.scope(id))
      known_[known_.insert(literal.variable).first] = {literal.value, kNone};
  }
  for (const ConstraintId id : free) {
    if (compile(id)) {
      atoms_.ends.push_back(static_cast<std::uint32_t>(atoms_.literals.size()));
    } else {
      atoms_.literals.resize(atoms_.ends.empty() ? 0 : atoms_.ends.back());
    }
  }
  const SlicedSeed seed{stream(), static_cast<std::uint32_t>(stream())};
  return kernel_(atoms_, seed, samples);
}

// Appends the open literals of an atom. False if the pins satisfy it.
bool SurvivalTest::compile(ConstraintId id) {
  for (const Literal literal : system_.scope(id)) {
    const auto [position, is_new] = known_.insert(literal.variable);
    if (is_new) known_[position] = {kNone, kNone};
    const Value pinned = known_[position].value;
    if (pinned == kNone) {
      atoms_.literals.push_back(range_of(literal, position));
    } else if (pinned != literal.value) {
      return false;
    }
  }
  return true;
}

std::uint32_t SurvivalTest::range_of(Literal literal, std::uint32_t position) {
  for (std::uint32_t range = known_[position].range; range != kNone; range = links_[range].next) {
    if (links_[range].value == literal.value) return range;
  }
  const std::span<const double> chances = system_.variables.chances(literal.variable);
  const double before = std::accumulate(chances.begin(), chances.begin() + literal.value, 0.0);
  const std::uint64_t from = fixed_point(before);
  const double after = literal.value + 1U == chances.size() ? 1 : before + chances[literal.value];
  const std::uint64_t through = after >= 1 ? fixed_point(1) : std::max(fixed_point(after), from + 1) - 1;
  atoms_.ranges.push_back({position, from, through});
  links_.push_back({literal.value, known_[position].range});
  return known_[position].range = static_cast<std::uint32_t>(links_.size() - 1);
}

std::uint64_t SurvivalTest::count_plainly(std::span<const ConstraintId> tree, std::span<const ConstraintId> free,
                                          std::uint64_t samples, Stream& stream) {
  samplers_.resize(std::max(samplers_.size(), tree.size()));
  for (std::size_t i = 0; i < tree.size(); ++i) samplers_[i].prepare(system_[tree[i]], system_.variables);
  std::uint64_t survivors = 0;
  for (std::uint64_t sample = 0; sample < samples; ++sample) {
    known_.clear();
    for (std::size_t i = 0; i < tree.size(); ++i) {
      const std::span<const Literal> scope = system_.scope(tree[i]);
      values_.resize(scope.size());
      samplers_[i].draw(stream, values_);
      for (std::size_t at = 0; at < scope.size(); ++at)
        known_[known_.insert(scope[at].variable).first].value = values_[at];
    }
    survivors += std::ranges::all_of(free, [&](ConstraintId id) { return holds(id, stream); }) ? 1U : 0U;
    drawn_ += known_.size();
    if (drawn_ < kDrawsPerCheck) continue;
    drawn_ = 0;
    runtime_.check_stop();
  }
  return survivors;
}

// Draws a variable when it is first read.
bool SurvivalTest::holds(ConstraintId id, Stream& stream) {
  const Constraint constraint = system_[id];
  values_.clear();
  for (const Literal literal : constraint.literals) {
    const auto [position, is_new] = known_.insert(literal.variable);
    if (is_new) known_[position].value = draw_value(system_.variables.chances(literal.variable), stream);
    if (constraint.kind == Kind::atom && known_[position].value != literal.value) return true;
    values_.push_back(known_[position].value);
  }
  return !is_violated(constraint, values_);
}

}  // namespace lllcount
