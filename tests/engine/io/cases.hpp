// Tables of texts and what each comes to.
#pragma once

#include <gtest/gtest.h>

#include "engine/io/outcome.hpp"

namespace lllcount::testing {

struct Case {
  std::string_view text;
  std::string_view expected;
};

inline std::string with_line_ending(std::string_view text, std::string_view ending) {
  std::string result;
  for (const char byte : text) result += byte == '\n' ? ending : std::string_view(&byte, 1);
  return result;
}

inline ReadOptions options_for(Format format, std::optional<unsigned> colors = {}, bool ignore_projection = false) {
  return {format, colors, ignore_projection, {}, {}};
}

// Neither the line endings nor the places where the text is cut into pieces may matter.
inline void expect_cases(std::initializer_list<Case> cases, const ReadOptions& options = {}, ReadSizes sizes = {}) {
  Runtime runtime;
  for (const auto& [text, expected] : cases) {
    for (const std::string_view ending : {"\n", "\r\n", "\r"}) {
      for (const std::size_t piece : {1U, 2U, 5U, 13U, 100'000U}) {
        sizes.piece = piece;
        EXPECT_EQ(outcome(with_line_ending(text, ending), options, runtime, sizes), expected)
            << text << "in pieces of " << piece;
      }
    }
  }
}

}  // namespace lllcount::testing
