// The log of decisions, which `--verbose` prints.
#pragma once

#include <fmt/format.h>

#include <string>

#include "base/neg_log.hpp"
#include "base/steps.hpp"
#include "runtime/runtime.hpp"

namespace lllcount {

// Formats nothing unless somebody listens.
template <class... Arguments>
void log_decision(const Runtime& runtime, fmt::format_string<Arguments...> text, Arguments&&... arguments) {
  if (runtime.is_logged()) runtime.log(fmt::format(text, std::forward<Arguments>(arguments)...));
}

// So many steps, as the time that they take on a typical core.
inline std::string as_work(double steps) { return fmt::format("{:.2g} s of work", steps * kStepSeconds); }

inline std::string as_ln_range(const NegLog& bounds) {
  return fmt::format("[{:.9g}, {:.9g}]", 0 - bounds.upper.value(), 0 - bounds.lower.value());
}

}  // namespace lllcount
