// Results as text for people and as JSON for programs.
#pragma once

#include <lllcount/result.hpp>
#include <string>

#include "program/invocation.hpp"

namespace lllcount::cli {

// What a printed result says that the library's answer does not.
struct Context {
  const Invocation& invocation;
  bool was_read = false;  // If not, nothing is known about the instance.
  bool weighted = false;
  bool counts_failures = false;
  double read_seconds = 0;
  std::vector<std::string> warnings{};
  std::string_view competition_type{};
  std::string top_event{};  // Empty unless the file is a fault tree.
};

std::string as_text(const Result& result, const Context& context);
std::string as_text(const Marginal& marginal, const Context& context);
std::string as_text(const Inspection& inspection, const Context& context);

std::string as_json(const Result& result, const Context& context);
std::string as_json(const Marginal& marginal, const Context& context);
std::string as_json(const Inspection& inspection, const Context& context);

// For an inspection that was cut short.
std::string unknown_as_json(const std::string& reason, const Context& context);

}  // namespace lllcount::cli
