// What a read comes to, as one string that tests and fuzz targets compare.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <lllcount/errors.hpp>
#include <string>
#include <string_view>

#include "io/read.hpp"
#include "model/multiplier.hpp"
#include "model/system.hpp"
#include "runtime/runtime.hpp"

namespace lllcount::testing {

// Runs of equal variables, as "2x(1 1) 1x(0.7 0.3)".
inline std::string describe(const Variables& variables) {
  std::string text;
  for (Variable first = 0, last = 0; first < variables.size(); first = last) {
    if (variables.share_one_distribution()) last = static_cast<Variable>(variables.size());
    while (last < variables.size() && variables.distribution_of(last) == variables.distribution_of(first)) ++last;
    text += fmt::format("{}{}x({})", first == 0 ? "" : " ", last - first,
                        fmt::join(variables.weights_in(variables.distribution_of(first)), " "));
  }
  return text;
}

// As in the csp format, but with no keyword for a nogood.
inline std::string describe(const Constraint& constraint) {
  constexpr std::array<std::string_view, 6> kKeywords{"", " atmost", " sum", " nae", " table", " circuit"};
  std::string text(kKeywords.at(static_cast<std::size_t>(constraint.kind)));
  if (constraint.kind == Kind::at_most || constraint.kind == Kind::sum) text += fmt::format(" {}", constraint.bound);
  const Polarity implied = constraint.kind == Kind::sum ? kRisingPolarity : kMixedPolarity;
  for (const Literal literal : constraint.literals) {
    text += ' ' + std::to_string(literal.variable + 1);
    if (literal.value != implied) text += '=' + std::to_string(literal.value);
  }
  if (constraint.payload != nullptr) text += fmt::format(" : {}", fmt::join(constraint.payload->rows, " "));
  return text;
}

inline std::string describe(const Instance& instance) {
  const System& system = InstanceAccess::system(instance);
  std::string text = (system.counts_failures ? "failures of " : "") + describe(system.variables);
  for (ConstraintId id = 0; id < system.size(); ++id) text += " |" + describe(system[id]);
  if (system.multiplier)
    text += fmt::format(" times {} << {}", system.multiplier->ratio.get_str(), system.multiplier->shift);
  return text;
}

// The instance and its warnings, or the error. The text is called "f". `examine` sees the instance, if there is one.
inline std::string outcome(std::string_view text, ReadOptions options, Runtime& runtime, const ReadSizes& sizes = {},
                           void (*examine)(const Instance&) = nullptr) {
  std::string warnings;
  options.on_warning = [&](const std::string& warning) { warnings += " ! " + warning; };
  try {
    const Instance instance = read_text(text, "f", options, runtime, sizes);
    if (examine != nullptr) examine(instance);
    return describe(instance) + warnings;
  } catch (const InputError& error) {
    return error.what();
  }
}

}  // namespace lllcount::testing
