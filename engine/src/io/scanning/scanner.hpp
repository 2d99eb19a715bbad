// Words and numbers in one piece of the text.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "base/buffer.hpp"
#include "io/fault.hpp"
#include "io/reading.hpp"
#include "io/scanning/digits.hpp"

namespace lllcount::io {

// The bytes [first, last) of the text.
struct Range {
  Offset first;
  Offset last;
};

constexpr bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }
constexpr bool is_break(char byte) { return byte == '\n' || byte == '\r'; }
constexpr bool is_blank(char byte) { return byte == ' ' || byte == '\t' || byte == '\v' || byte == '\f'; }
constexpr char lower_case(char byte) { return byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte - 'A' + 'a') : byte; }

// Whether `word` is `keyword`, which is in lower case, in any case.
bool is_keyword(std::string_view word, std::string_view keyword);

// Only next_statement() crosses a line break. Whatever is not as expected throws a Fault.
class Scanner {
 public:
  // Copies the range into `storage`, which must outlive the scanner.
  Scanner(const Reading& reading, Range range, Buffer<char>& storage);

  // From now on, '=', ':' and '|' end a word.
  void split_at_punctuation() { separators_ |= kPunctuation; }
  // From now on, '%' begins a comment after a statement, as the word 'c' does.
  void allow_percent_comments() { percent_comments_ = true; }

  [[nodiscard]] Offset offset() const { return first_ + static_cast<Offset>(next_ - begin_); }
  [[nodiscard]] char peek() const { return *next_; }

  // Whether the piece ends here and the text does not, so that the line may go on in the next piece.
  [[nodiscard]] bool at_cut() const { return next_ == end_ && offset() != reading_->text.size(); }

  // Moves to the next word, on any line. False at the end of the piece.
  bool next_statement() {
    while (next_ != end_ && is(*next_, kBlank | kBreak)) ++next_;
    return next_ != end_;
  }

  // Moves to the next word, and tells whether the line ends or a comment begins there.
  bool at_end() {
    skip_blanks();
    if (!is(*next_, kBreak | kComment)) return false;
    return *next_ == '%' ? percent_comments_ : is_break(*next_) || is(next_[1], kBlank | kBreak);
  }
  void expect_end() {
    if (!at_end()) fail_expected("the end of the line");
  }
  bool at_number();

  // Checks for a stop now and then. Each word does so; a loop over the integers of a line, which may be long, must too.
  void pace() {
    if (++steps_ == 0) reading_->runtime.check_stop();
  }

  // The next word; empty at the end of the line.
  std::string_view word();
  // The rest of the line.
  std::string_view line();
  // Moves past the statement's words, up to a comment.
  void skip_statement();

  // Each moves past its argument if that comes next.
  bool take_keyword(std::string_view keyword);
  bool take(char mark) {
    skip_blanks();
    const bool found = *next_ == mark;
    if (found) ++next_;
    return found;
  }
  bool take_exactly(std::string_view bytes) {
    const bool found = std::string_view(next_, end_).starts_with(bytes);
    if (found) next_ += bytes.size();
    return found;
  }

  // `what` names the integer in a message.
  std::int64_t integer(std::string_view what) {
    skip_blanks();
    const bool negative = *next_ == '-';
    const char* first = next_ + (negative ? 1 : 0);
    const std::uint64_t digits = load_digits(first);
    const unsigned length = leading_digits(digits);
    if (length == 0 || !is(first[length], separators_)) return any_integer(what);
    next_ = first + length;
    return negative ? -number_of(digits, length) : number_of(digits, length);
  }

  // An integer from 0 to `most`.
  std::uint64_t natural(std::string_view what, std::uint64_t most);

  [[noreturn]] void fail(const std::string& cause) const { throw Fault(offset(), cause); }
  // Says what stands where `what` should, and how that may have come about.
  [[noreturn]] void fail_expected(std::string_view what);
  // The same for a word that has been read.
  [[noreturn]] void fail_expected(std::string_view what, std::string_view found) const;

 private:
  static constexpr unsigned kBlank = 1;
  static constexpr unsigned kBreak = 2;
  static constexpr unsigned kPunctuation = 4;
  static constexpr unsigned kComment = 8;

  static constexpr std::array<std::uint8_t, 256> kClasses = [] {
    std::array<std::uint8_t, 256> classes{};
    for (const char byte : {' ', '\t', '\v', '\f'}) classes[static_cast<unsigned char>(byte)] = kBlank;
    for (const char byte : {'\n', '\r'}) classes[static_cast<unsigned char>(byte)] = kBreak;
    for (const char byte : {'=', ':', '|'}) classes[static_cast<unsigned char>(byte)] = kPunctuation;
    for (const char byte : {'c', 'C', '%'}) classes[static_cast<unsigned char>(byte)] = kComment;
    return classes;
  }();
  static bool is(char byte, unsigned classes) { return (kClasses[static_cast<unsigned char>(byte)] & classes) != 0; }

  std::int64_t any_integer(std::string_view what);
  void skip_blanks() {
    while (is(*next_, kBlank)) ++next_;
  }

  const Reading* reading_;
  Offset first_;
  const char* begin_ = nullptr;
  const char* next_ = nullptr;
  const char* end_ = nullptr;  // Line breaks follow it, so that no loop needs a test for the end.
  unsigned separators_ = kBlank | kBreak;
  bool percent_comments_ = false;
  std::uint8_t steps_ = 0;  // Wraps around when it is time to check for a stop.
};

}  // namespace lllcount::io
