#include "io/scanning/scanner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "io/quote.hpp"

namespace lllcount::io {
namespace {

constexpr std::size_t kPadding = 16;

// Leaves room to negate any integer and to add two.
constexpr std::uint64_t kLargestInteger = 999'999'999'999'999'999;

// How `found` may have come to stand in an instance.
std::string_view advice_on(std::string_view found) {
  const auto has = [&](std::string_view part) { return found.find(part) != std::string_view::npos; };
  if (looks_binary(found)) return "; the file has binary data here and may be damaged";
  if (has("\u2212") || has("\u2013")) return "; write the minus sign as a plain '-'";
  if (has("\u00A0") || has("\u202F")) return "; replace the no-break space by a plain one";
  if (has("\uFEFF")) return "; remove the byte-order mark from inside the file";
  if (found.starts_with('#') || found.starts_with("//") || found.starts_with('%')) return "; comments begin with 'c'";
  if (has(",") || has(";")) return "; separate numbers by spaces only";
  if (has("\"")) return "; remove the quotation marks";
  return "";
}

}  // namespace

bool is_keyword(std::string_view word, std::string_view keyword) {
  return std::ranges::equal(word, keyword, {}, lower_case);
}

Scanner::Scanner(const Reading& reading, Range range, Buffer<char>& storage) : reading_(&reading), first_(range.first) {
  // A piece is its first line and at most sizes.piece more bytes.
  const Offset length = range.last - range.first;
  if (length > reading.sizes.max_line + reading.sizes.piece) {
    throw Fault(range.first, fmt::format("the line is past the limit of {} bytes", reading.sizes.max_line));
  }
  storage.clear();
  storage.resize(length + kPadding);
  reading.text.copy(range.first, std::span(storage).first(length));
  std::ranges::fill(std::span(storage).last(kPadding), '\n');
  begin_ = next_ = storage.data();
  end_ = begin_ + length;
}

bool Scanner::at_number() {
  skip_blanks();
  const char* rest = next_ + (*next_ == '-' || *next_ == '+' ? 1 : 0);
  return is_digit(*rest) || (*rest == '.' && is_digit(rest[1]));
}

std::string_view Scanner::word() {
  pace();
  skip_blanks();
  const char* first = next_;
  const char* last = first + (is_break(*first) ? 0 : 1);
  if (!is(*first, separators_)) {
    while (!is(*last, separators_)) ++last;
  }
  next_ = last;
  return {first, last};
}

std::string_view Scanner::line() {
  const char* first = next_;
  next_ = std::find_if(first, end_, is_break);
  return {first, next_};
}

void Scanner::skip_statement() {
  while (!at_end()) word();
}

bool Scanner::take_keyword(std::string_view keyword) {
  const char* before = next_;
  if (is_keyword(word(), keyword)) return true;
  next_ = before;
  return false;
}

std::int64_t Scanner::any_integer(std::string_view what) {
  const std::string_view found = word();
  const bool negative = found.starts_with('-');
  const std::string_view digits = found.substr(negative || found.starts_with('+') ? 1 : 0);
  if (digits.empty() || !std::ranges::all_of(digits, is_digit)) fail_expected(what, found);
  std::uint64_t value = 0;
  if (std::from_chars(digits.data(), digits.data() + digits.size(), value).ec != std::errc() ||
      value > kLargestInteger) {
    fail(fmt::format("{} is too large for {}", quote(found), what));
  }
  return negative ? -static_cast<std::int64_t>(value) : static_cast<std::int64_t>(value);
}

std::uint64_t Scanner::natural(std::string_view what, std::uint64_t most) {
  const std::int64_t value = integer(what);
  if (value < 0) fail(fmt::format("{} cannot be negative, but is {}", what, value));
  if (static_cast<std::uint64_t>(value) > most) fail(fmt::format("{} is {}, past the limit of {}", what, value, most));
  return static_cast<std::uint64_t>(value);
}

void Scanner::fail_expected(std::string_view what) { fail_expected(what, word()); }

void Scanner::fail_expected(std::string_view what, std::string_view found) const {
  const bool cut = offset() == reading_->text.size();
  if (found.empty()) {
    fail(fmt::format("expected {}, but the {}", what, cut ? "file ends; it may be cut short" : "line ends"));
  }
  const std::string_view advice = advice_on(found);
  fail(fmt::format("expected {}, but found {}{}", what, quote(found),
                   cut && advice.empty() ? "; the file may be cut short" : advice));
}

}  // namespace lllcount::io
