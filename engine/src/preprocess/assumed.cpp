#include "preprocess/assumed.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <lllcount/errors.hpp>

#include "model/validation.hpp"
#include "runtime/blocks.hpp"

namespace lllcount {
namespace {

// A distribution of at most so many values is made sooner than it is looked up.
constexpr std::size_t kFewValues = 16;

void check_assumption(Setting setting, const Variables& variables) {
  try {
    check_setting(setting, variables);
  } catch (const InvalidArgument& error) {
    throw InvalidArgument(fmt::format("in an assumption, {}", error.what()));
  }
}

// A bound was stated for the old weights. Given a value, a probability is larger by at most the inverse of that
// value's.
double bound_given(double bound, std::span<const Literal> scope, const Variables& before, const Variables& after) {
  for (const Literal literal : scope) {
    if (before.distribution_of(literal.variable) == after.distribution_of(literal.variable)) continue;
    const std::span<const double> probabilities = after.probabilities(literal.variable);
    const auto value = static_cast<Value>(std::ranges::max_element(probabilities) - probabilities.begin());
    const double probability = before.probability(literal.variable, value);
    bound = bound < probability ? std::min(bound / probability * (1 + 16 * kRoundoff), 1.0) : 1;
  }
  return bound;
}

}  // namespace

Assumed::Assumed(const System& source, std::span<const Setting> assumptions, const Runtime& runtime)
    : source_(source), runtime_(runtime), poll_(runtime) {
  if (assumptions.empty()) return;
  for (const Setting setting : assumptions) check_assumption(setting, source.variables);
  Variables& variables = variables_.emplace(source.variables);
  StackMap<Value> values;
  for (const Setting setting : assumptions) {
    const auto [place, is_new] = values.insert(setting.variable);
    if (is_new) {
      values[place] = setting.value;
      const double weight = variables.weights_in(variables.distribution_of(setting.variable))[setting.value];
      is_weightless_ = is_weightless_ || weight == 0;
      variables.set_distribution(setting.variable,
                                 distribution_with_only(setting, weight == 0 ? 1 : weight, variables));
    }
    if (values[place] == setting.value) continue;
    is_contradictory_ = true;
    variables.set_distribution(setting.variable, distribution_with_only({setting.variable, 0}, 0, variables));
  }
}

DistributionId Assumed::distribution_with_only(Setting setting, double weight, Variables& variables) {
  const std::size_t size = source_.variables.domain_size(setting.variable);
  const auto make = [&] {
    std::vector<double> weights(size);
    weights[setting.value] = weight;
    return variables.intern(weights);
  };
  if (size <= kFewValues) return make();
  if (is_cut_short_) return variables.intern(std::array{weight});
  const auto [entry, is_new] = long_distributions_.try_emplace({size, setting.value, weight});
  if (!is_new) return entry->second;
  entry->second = make();
  try {
    poll_.add(size);
  } catch (const Interrupted&) {
    is_cut_short_ = true;
  }
  return entry->second;
}

const System& Assumed::system() {
  if (!variables_) return source_;
  if (is_cut_short_) runtime_.throw_stopped();
  if (system_) return *system_;
  System copy = source_;
  copy.variables = *variables_;
  for (const ConstraintId id : id_range(0, copy.details.size())) {
    if (copy.kind(id) != Kind::oracle) continue;
    Payload payload = *copy[id].payload;
    if (!payload.stated_bound) continue;
    payload.stated_bound = bound_given(*payload.stated_bound, copy.scope(id), source_.variables, copy.variables);
    copy.payloads[copy.details[id].parameter] = std::make_shared<const Payload>(std::move(payload));
  }
  return system_.emplace(std::move(copy));
}

}  // namespace lllcount
