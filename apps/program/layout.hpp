// Text in two columns.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace lllcount::cli {

// `label`, then `text` from `column` on, broken between words to fit a terminal. Every line starts with `margin`, so
// a line break inside `text` cannot pass for a line of its own.
inline std::string labelled(std::string_view label, std::size_t column, std::string_view text,
                            std::string_view margin = "") {
  constexpr std::size_t kWidth = 100;
  std::string finished;
  std::string line = std::string(margin).append(label);
  const std::size_t indent = margin.size() + column;
  line.resize(std::max(indent, line.size() + 1), ' ');
  bool has_words = false;
  while (!text.empty()) {
    const std::string_view word = text.substr(0, text.find_first_of(" \r\n"));
    text.remove_prefix(std::min(word.size() + 1, text.size()));
    if (has_words && line.size() + 1 + word.size() > kWidth) {
      finished.append(line).push_back('\n');
      line.assign(margin).resize(indent, ' ');
    } else if (has_words) {
      line.push_back(' ');
    }
    line.append(word);
    has_words = true;
  }
  return finished + line + '\n';
}

}  // namespace lllcount::cli
