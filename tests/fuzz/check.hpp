// What must hold of every read, whatever the input.
#pragma once

#include <lllcount/files.hpp>
#include <string>
#include <string_view>

namespace lllcount::fuzz {

// Aborts, showing `evidence`, unless `holds`.
void require(bool holds, std::string_view claim, std::string_view evidence);

// Whether it is UTF-8 with no control character.
bool is_safe_to_print(std::string_view message);

// Throws if the methods could not rely on the instance.
void check_instance(const Instance& instance);

// The instance or the error. Checks that the instance is valid and that messages are safe to print.
std::string checked_outcome(std::string_view text, const ReadOptions& options);

// Checks as well that cutting the text into tiny pieces changes nothing.
void check_in_pieces(std::string_view text, const ReadOptions& options);

}  // namespace lllcount::fuzz
