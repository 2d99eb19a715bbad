// Results as text for people and as JSON for programs.
#pragma once

#include <lllcount/marginals.hpp>
#include <lllcount/result.hpp>
#include <lllcount/sample.hpp>
#include <string>

#include "program/invocation.hpp"

namespace lllcount::cli {

// What a printed result says that the library's answer does not.
struct Context {
  const Invocation& invocation;
  const Instance* instance = nullptr;  // Null if the file was not read to its end.
  double read_seconds = 0;
  std::vector<std::string> warnings{};
  std::vector<Setting> assumptions{};
  void (*spill)(std::string&) = nullptr;  // If it is set, a long output may go there in parts.

  [[nodiscard]] bool was_read() const { return instance != nullptr; }
  [[nodiscard]] bool weighted() const { return was_read() && instance->weighted(); }
  [[nodiscard]] bool counts_failures() const { return was_read() && instance->counts_failures(); }
  // Empty unless the file is a fault tree.
  [[nodiscard]] std::string_view top_event() const { return was_read() ? instance->top_event() : std::string_view(); }
  [[nodiscard]] bool in_detail() const { return was_read() && !invocation.quiet; }
};

// Those for the marginals of variables return only what they have not spilled.
std::string as_text(const Result& result, const Context& context);
std::string as_text(const Marginal& marginal, const Context& context);
std::string as_text(const VariableMarginals& marginals, const Context& context);
std::string as_text(const Inspection& inspection, const Context& context);

std::string as_json(const Result& result, const Context& context);
std::string as_json(const Marginal& marginal, const Context& context);
std::string as_json(const VariableMarginals& marginals, const Context& context);
std::string as_json(const Inspection& inspection, const Context& context);

// For an inspection that was cut short.
std::string unknown_as_json(const std::string& reason, const Context& context);

// What comes before the first draw, and after the last. If there is none, the second is the whole output.
std::string text_before_draws(bool exact, const Context& context);
inline constexpr std::string_view kBeforeJsonDraws = "{\n  \"samples\": [";
std::string as_text(const SampleReport& report, const Context& context);
std::string as_json(const SampleReport& report, const Context& context);

}  // namespace lllcount::cli
