#include "pipeline/assumed.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <lllcount/errors.hpp>
#include <unordered_map>

#include "model/validation.hpp"
#include "runtime/blocks.hpp"

namespace lllcount {
namespace {

void check_assumption(Setting setting, const Variables& variables) {
  try {
    check_setting(setting, variables);
  } catch (const InvalidArgument& error) {
    throw InvalidArgument(fmt::format("in an assumption, {}", error.what()));
  }
}

// A bound was stated for the old weights. Given a value, a chance is larger by at most the inverse of that value's.
double bound_given(double bound, std::span<const Literal> scope, const Variables& before, const Variables& after) {
  for (const Literal literal : scope) {
    if (before.law_of(literal.variable) == after.law_of(literal.variable)) continue;
    const std::span<const double> chances = after.chances(literal.variable);
    const auto value = static_cast<Value>(std::ranges::max_element(chances) - chances.begin());
    const double chance = before.chance(literal.variable, value);
    bound = bound < chance ? std::min(bound / chance * (1 + 16 * kRoundoff), 1.0) : 1;
  }
  return bound;
}

}  // namespace

Assumed::Assumed(const System& source, std::span<const Setting> assumptions) : source_(source) {
  if (assumptions.empty()) return;
  for (const Setting setting : assumptions) check_assumption(setting, source.variables);
  Variables& variables = variables_.emplace(source.variables);
  std::unordered_map<Variable, Value> values;
  for (const Setting setting : assumptions) {
    const auto [known, is_new] = values.emplace(setting.variable, setting.value);
    if (is_new) assume(setting, variables);
    if (known->second == setting.value) continue;
    is_contradictory_ = true;
    variables.set_law(setting.variable, variables.intern(std::vector<double>(variables.domain_size(setting.variable))));
  }
}

void Assumed::assume(Setting setting, Variables& variables) {
  const double weight = variables.law_weights(variables.law_of(setting.variable))[setting.value];
  is_weightless_ = is_weightless_ || weight == 0;
  std::vector<double> weights(variables.domain_size(setting.variable));
  weights[setting.value] = weight == 0 ? 1 : weight;
  variables.set_law(setting.variable, variables.intern(weights));
}

const System& Assumed::system() {
  if (!variables_) return source_;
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
