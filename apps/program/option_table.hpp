// The one table of options, from which both the parser and the help are made.
#pragma once

#include <span>
#include <string_view>

#include "program/invocation.hpp"

namespace lllcount::cli {

using CommandSet = unsigned;

constexpr CommandSet only(Command command) { return 1U << static_cast<unsigned>(command); }

struct OptionRow {
  std::string_view name;
  char letter;                  // Its short form, or 0.
  std::string_view value_name;  // Empty for a switch.
  CommandSet commands;
  std::string_view help;
  // Stores the value. Throws a UsageError that says what the value must be.
  void (*apply)(Invocation&, std::string_view);

  [[nodiscard]] bool fits(Command command) const { return (commands & only(command)) != 0; }
};

std::span<const OptionRow> option_table();

}  // namespace lllcount::cli
