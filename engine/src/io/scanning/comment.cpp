#include "io/scanning/comment.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/quote.hpp"

namespace lllcount::io {
namespace {

Directive read_type(Scanner& scanner) {
  const std::string_view type = scanner.word();
  scanner.line();
  if (is_keyword(type, "mc")) return Directive::unweighted_type;
  if (is_keyword(type, "wmc")) return Directive::weighted_type;
  if (is_keyword(type, "pmc")) return Directive::projected_type;
  if (is_keyword(type, "pwmc") || is_keyword(type, "wpmc")) return Directive::projected_weighted_type;
  if (is_keyword(type.substr(0, 3), "amc")) {
    scanner.fail(fmt::format("algebraic counting ({}) is not supported; the types are mc and wmc", quote(type)));
  }
  return Directive::none;
}

// A misspelt keyword must not turn its line into a comment.
Directive read_parameter(Scanner& scanner) {
  const std::string_view name = scanner.word();
  if (is_keyword(name, "weight")) return Directive::weight;
  if (is_keyword(name, "show")) return Directive::show;
  if (is_keyword(name, "optshow")) return Directive::optional_show;
  if (is_keyword(name, "exist")) return Directive::exist;
  if (is_keyword(name.substr(0, 4), "weig") || is_keyword(name.substr(0, 4), "show")) {
    scanner.fail_expected("'weight' or 'show' after 'c p'", name);
  }
  return Directive::none;
}

// "c must shift gears" is prose, but whatever comes near to a multiplier must be one.
Directive read_must(Scanner& scanner) {
  const bool multiplies = scanner.take_keyword("multiply");
  if (!multiplies && !scanner.take_keyword("shift")) return Directive::none;
  if (scanner.take_keyword("by")) return multiplies ? Directive::multiply : Directive::shift;
  const std::string_view next = Scanner(scanner).word();
  if (multiplies || scanner.at_number() || next.starts_with("BY")) scanner.fail_expected("'BY' and a number");
  return Directive::none;
}

// "c weights are below" and "c ind is short for index" are prose.
Directive read_directive(Scanner& scanner) {
  const std::string_view mark = scanner.word();
  if (is_keyword(mark, "cr") && scanner.at_number()) return Directive::show;
  if (!is_keyword(mark, "c")) return Directive::none;
  const std::string_view first = scanner.word();
  if (is_keyword(first, "p")) return read_parameter(scanner);
  if (is_keyword(first, "weights") && scanner.at_number()) return Directive::weight_list;
  if (is_keyword(first, "ind") && scanner.at_number()) return Directive::independent;
  if (is_keyword(first, "must")) return read_must(scanner);
  return is_keyword(first, "t") ? read_type(scanner) : Directive::none;
}

// What web pages and word processors put for a space. The last is the no-break space of Latin-1.
constexpr auto kOddSpaces =
    std::to_array<std::string_view>({"\u00A0", "\u2002", "\u2003", "\u2007", "\u2009", "\u202F", "\u3000", "\xA0"});

// Each digit is written as 0.
constexpr auto kDirectiveOpenings = std::to_array<std::string_view>(
    {"c p weight", "c p show", "c p optshow", "c p exist", "c weights 0", "c ind 0", "cr 0", "c must multiply",
     "c must shift by", "c t pmc", "c t pwmc", "c t wpmc", "c t amc"});

// Whether a line that reads as prose would be a directive if its spaces were plain ones.
bool is_disguised_directive(std::string_view line) {
  constexpr std::size_t kLongestOpening = 64;
  line = line.substr(0, kLongestOpening);
  if (std::ranges::none_of(line, [](unsigned char byte) { return byte >= 0x80; })) return false;
  std::string plain;
  while (!line.empty()) {
    const auto* odd = std::ranges::find_if(kOddSpaces, [&](std::string_view space) { return line.starts_with(space); });
    if (odd == kOddSpaces.end() && !is_blank(line.front())) {
      plain += is_digit(line.front()) ? '0' : lower_case(line.front());
    } else if (!plain.ends_with(' ')) {
      plain += ' ';
    }
    line.remove_prefix(odd == kOddSpaces.end() ? 1 : odd->size());
  }
  return std::ranges::any_of(kDirectiveOpenings, [&](std::string_view opening) { return plain.starts_with(opening); });
}

// How many numbers `text` begins with, or 0 if it goes on as a sentence. A remark may follow a mark, or a closing 0.
std::size_t count_arguments(std::string_view text) {
  text = text.substr(0, std::min(text.find_first_of("#%;"), text.find("//")));
  if (const std::size_t word = text.find_first_not_of("0123456789+-.,/eE:= \t"); word != std::string_view::npos) {
    text = text.substr(0, text.find_last_of(" \t", word) + 1);
    text = text.substr(0, text.find_last_not_of(" \t") + 1);
    if (!text.ends_with(" 0") && !text.ends_with("\t0")) return 0;
  }
  std::size_t count = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool begins_word = i == 0 || is_blank(text[i - 1]) || text[i - 1] == '=';
    if (begins_word && (is_digit(text[i]) || text[i] == '.')) ++count;
  }
  return count;
}

// In any order, and with one letter changed, or two lost or added.
bool has_nearly_the_letters_of(std::string_view word, std::string_view keyword) {
  std::string missing(keyword);
  std::size_t surplus = 0;
  for (const char letter : word) {
    const std::size_t place = missing.find(letter);
    if (place == std::string::npos) {
      ++surplus;
    } else {
      missing.erase(place, 1);
    }
  }
  return missing.size() + surplus <= 2;
}

// Whether a line has numbers after what may be a slip for "c p weight" or "c p show".
Directive near_miss_in(std::string_view line) {
  constexpr std::size_t kLongestKeywords = 20;
  // Most comments are told from one by their first letter.
  const auto* first = std::ranges::find_if_not(line.substr(1), is_blank);
  if (first == line.end() || std::string_view("wps").find(lower_case(*first)) == std::string_view::npos) {
    return Directive::none;
  }
  const std::string_view opening = line.substr(0, kLongestKeywords);
  const std::string_view keywords(opening.begin(), std::ranges::find_if(opening, is_digit));
  if (keywords.size() == kLongestKeywords) return Directive::none;
  const std::string_view numbers = line.substr(keywords.size());
  const std::size_t count = count_arguments(numbers);
  if (count < 2) return Directive::none;

  std::string name;
  for (const char byte : keywords.substr(1)) {
    if (lower_case(byte) >= 'a' && lower_case(byte) <= 'z') name += lower_case(byte);
  }
  if (keywords.ends_with('x') || keywords.ends_with('v')) name.pop_back();  // As in "x1".
  if (name.starts_with('p')) name.erase(0, 1);
  const bool is_parameter = keywords.substr(1).starts_with(" p ") && !name.empty();
  if (name == "show" || (is_parameter && has_nearly_the_letters_of(name, "show"))) return Directive::near_show;
  // Any parameter with a fraction; or else a word that has lost or swapped some letters.
  const bool has_fraction = count <= 3 && numbers.find_first_of("./") != std::string_view::npos;
  if (is_parameter && (has_fraction || has_nearly_the_letters_of(name, "weight"))) return Directive::near_weight;
  const bool is_weight = name.starts_with('w') && name.find_first_not_of("weights") == std::string::npos;
  return is_weight ? Directive::near_weight : Directive::none;
}

}  // namespace

Directive read_comment(Scanner& scanner) {
  Scanner whole = scanner;
  const Directive directive = read_directive(scanner);
  if (directive != Directive::none) return directive;
  const std::string_view line = whole.line();
  scanner = whole;
  if (is_disguised_directive(line)) {
    scanner.fail(
        fmt::format("{} would change the count, but has a no-break space or the like; use plain spaces", quote(line)));
  }
  return near_miss_in(line);
}

void skip_comment(Scanner& scanner) {
  switch (read_comment(scanner)) {
    case Directive::weight:
      scanner.fail("'c p weight' is supported in CNF, DNF and KNF files only");
    case Directive::multiply:
    case Directive::shift:
      scanner.fail("multipliers are supported in CNF, DNF and KNF files only");
    case Directive::show:
    case Directive::optional_show:
    case Directive::exist:
    case Directive::independent:
    case Directive::projected_type:
    case Directive::projected_weighted_type:
      scanner.fail("projected counting is not supported; remove this line to count over all variables");
    default:
      scanner.line();
  }
}

}  // namespace lllcount::io
