#include "io/scanning/layout.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>

namespace lllcount::io {
namespace {

constexpr std::size_t kFirstProbe = 512;
constexpr std::size_t kFirstPiece = 4096;  // Every thread waits while the header is read from it.

// What follows the last line break of a block, or all of a block that has none.
struct Tail {
  Offset line_start = kNowhere;
  Offset last_number = kNowhere;
  bool only_numbers = true;
};

// Looks backwards in growing steps, so that a block of short lines costs one small read.
Tail tail_of(const Text& text, const Block& block) {
  Tail tail;
  char after = ' ';
  for (std::size_t last = block.last, probe = kFirstProbe; last > block.first; probe *= 8) {
    const std::size_t first = last - std::min(probe, last - block.first);
    const std::string bytes = text.excerpt(first, last - first);
    for (; last > first; --last) {
      const char byte = bytes[last - first - 1];
      if (is_break(byte)) {
        tail.line_start = last;
        return tail;
      }
      if (!is_digit(byte) && !is_blank(byte) && byte != '-') tail.only_numbers = false;
      if (tail.last_number == kNowhere && is_blank(byte) && !is_blank(after)) tail.last_number = last;
      after = byte;
    }
  }
  return tail;
}

void cut_at(std::vector<Range>& pieces, Offset offset) {
  const Offset first = pieces.empty() ? 0 : pieces.back().last;
  if (offset > first) pieces.push_back({first, offset});
}

}  // namespace

void Layout::catch_up(const Reading& reading) {
  const auto note = [this](const Tail& tail) {
    if (tail.line_start != kNowhere) {
      cut_at(by_lines_, tail.line_start);
      cut_at(by_numbers_, tail.line_start);
      only_numbers_ = tail.only_numbers;
    } else {
      only_numbers_ = only_numbers_ && tail.only_numbers;
      if (only_numbers_ && tail.last_number != kNowhere) cut_at(by_numbers_, tail.last_number);
    }
  };
  const Text& text = reading.text;
  const std::size_t piece = reading.sizes.piece;
  if (seen_ == 0 && piece > kFirstPiece && text.size() > piece) {
    note(tail_of(text, {0, 0, kFirstPiece}));
    seen_ = kFirstPiece;
  }
  const Offset fresh = text.size() - seen_;
  const Offset length = reading.source ? (std::max<Offset>(fresh, 1) - 1) / piece * piece : fresh;
  const std::vector<Tail> tails = reading.runtime.map(Blocks(length, piece), [&](const Block& block) {
    return tail_of(text, {block.index, seen_ + block.first, seen_ + block.last});
  });
  seen_ += length;
  std::ranges::for_each(tails, note);
  if (reading.source) return;
  cut_at(by_lines_, text.size());
  cut_at(by_numbers_, text.size());
}

const File& file_at(const Reading& reading, Offset offset) {
  if (offset == kNowhere) return reading.files.front();
  return *std::prev(std::ranges::upper_bound(reading.files, offset, {}, &File::first));
}

std::uint64_t line_at(const Reading& reading, Offset offset) {
  if (offset == kNowhere) return 0;
  const Offset first = file_at(reading, offset).first;
  const auto breaks_in = [&](const Block& block) {
    const std::size_t length = block.last - block.first;
    const std::string bytes = reading.text.excerpt(first + block.first, length + 1);
    std::uint64_t breaks = 0;
    for (std::size_t i = 0; i < length; ++i) {
      if (bytes[i] == '\n' || (bytes[i] == '\r' && bytes[i + 1] != '\n')) ++breaks;
    }
    return breaks;
  };
  const std::vector<std::uint64_t> breaks = reading.runtime.map(Blocks(offset - first, reading.sizes.piece), breaks_in);
  return std::accumulate(breaks.begin(), breaks.end(), std::uint64_t{1});
}

}  // namespace lllcount::io
