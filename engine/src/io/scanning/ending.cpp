#include "io/scanning/ending.hpp"

#include <fmt/format.h>

namespace lllcount::io {
namespace {

constexpr std::string_view kOverride = "use --ignore-header to read it as it is";

class Ending {
 public:
  Ending(Reading& reading, const Header& header, const Body& body)
      : reading_(reading),
        header_(header),
        oddities_(body.total.oddities),
        noun_(constraint_noun(header.format)),
        found_(body.constraints()),
        is_open_(body.total.open_literals > 0),
        end_mark_(body.pieces.back().end_mark) {}

  void check() const {
    if (found_ != header_.constraints) refuse_mistakes();
    if (is_open_ && !last_clause_is_whole()) {
      throw Fault(end(), fmt::format("{} inside a {}; it may be cut short; if it only lacks the last 0, {}",
                                     what_ends(), noun_, kOverride));
    }
    if (found_ < header_.constraints && (!reading_.was_packed || header_.guessed)) {
      throw Fault(end(), fmt::format("{} after {}, but the header declares {}; it may be cut short; if it is whole, {}",
                                     what_ends(), counted(found_, noun_), header_.constraints, kOverride));
    }
    // Little but its count shows that a line of numbers is a header at all.
    if (found_ > header_.constraints && header_.guessed) {
      throw Fault(header_.offset, fmt::format("{}; if the format is right, {}", mismatch(), kOverride));
    }
  }

  void warn() const {
    const auto add = [&](Offset offset, const std::string& text) { reading_.warnings.emplace_back(offset, text); };
    if (found_ != header_.constraints) {
      add(header_.offset, mismatch() + "; the header's count is ignored");
      if (oddities_.empty_clause != kNowhere) add(oddities_.empty_clause, fmt::format("this 0 is an empty {}", noun_));
    }
    if (is_open_) add(end(), fmt::format("the last {} lacks its closing 0, and is read as it stands", noun_));
    if (has_unread_text()) add(end_mark_, "'%' ends the file, so the text after it is not read");
  }

 private:
  // Slips that change the number of constraints. Trusting the constraints would then give a wrong count.
  void refuse_mistakes() const {
    if (oddities_.empty_clause != kNowhere) {
      throw Fault(oddities_.empty_clause,
                  fmt::format("this 0 is an empty {0}, which alone decides the count, and {1}; remove the 0 unless the "
                              "empty {0} is meant",
                              noun_, mismatch()));
    }
    if (found_ > header_.constraints) {
      if (oddities_.repeated_header == kNowhere) return;
      throw Fault(oddities_.repeated_header,
                  fmt::format("this is a second header, and {}; a file holds one instance", mismatch()));
    }
    if (has_unread_text()) {
      throw Fault(end_mark_,
                  fmt::format("'%' ends the file after {}, but the header declares {}; comments begin with 'c'",
                              counted(found_, noun_), header_.constraints));
    }
    if (oddities_.open_lines > (is_open_ ? 1 : 0)) {
      throw Fault(oddities_.open_line,
                  fmt::format("this line has no closing 0, and {}; the file may lack that 0 or be cut short; if it is "
                              "whole and its {}s span lines, {}",
                              mismatch(), noun_, kOverride));
    }
  }

  // A cut at the end of a line shortens a clause only where clauses span lines.
  [[nodiscard]] bool last_clause_is_whole() const {
    if (found_ != header_.constraints) return false;
    return reading_.was_packed || (oddities_.open_lines == 1 && oddities_.open_line < reading_.text.size());
  }

  // SATLIB's files have a lone 0 after the '%'.
  [[nodiscard]] bool has_unread_text() const {
    constexpr std::size_t kTrailerSize = 256;
    if (end_mark_ == kNowhere) return false;
    const std::string trailer = reading_.text.excerpt(end_mark_ + 1, kTrailerSize);
    return trailer.size() == kTrailerSize || trailer.find_first_not_of("0 \t\r\n") != std::string::npos;
  }

  [[nodiscard]] std::string mismatch() const {
    return fmt::format("the file has {} where the header declares {}", counted(found_, noun_), header_.constraints);
  }
  [[nodiscard]] Offset end() const { return std::min(end_mark_, reading_.text.size() - 1); }
  [[nodiscard]] std::string_view what_ends() const {
    return end_mark_ == kNowhere ? "the file ends" : "'%' ends the file";
  }

  Reading& reading_;
  const Header& header_;
  const Oddities& oddities_;
  std::string_view noun_;
  std::size_t found_;
  bool is_open_;
  Offset end_mark_;
};

}  // namespace

void judge_ending(Reading& reading, const Header& header, const Body& body) {
  const Ending ending(reading, header, body);
  if (!reading.options.ignore_header) ending.check();
  ending.warn();
}

}  // namespace lllcount::io
