// Variables and assumptions as the user writes them: by the file's names, or by number from 1.
#pragma once

#include <lllcount/instance.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lllcount::cli {

// The entries of a comma-separated list. Throws a UsageError that says what the list must be.
std::vector<std::string> split_assumptions(std::string_view list);

// These throw a UsageError that names the option, the entry and the cause. A name goes before a number.
Variable find_variable(const Instance& instance, std::string_view word);
std::vector<Setting> find_assumptions(const Instance& instance, const std::vector<std::string>& entries);

// A warning, if two of the assumptions give one variable different values.
std::optional<std::string> find_contradiction(const Instance& instance, std::vector<Setting> assumptions);

// The variable's name, fit for a terminal, or else its number.
std::string label_of(const Instance& instance, Variable variable);

[[nodiscard]] bool is_boolean(const Instance& instance);

}  // namespace lllcount::cli
