#include "io/header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <tuple>

#include "io/foreign.hpp"
#include "io/quote.hpp"

namespace lllcount::io {
namespace {

struct HeaderWord {
  std::string_view word;
  Format format;
  bool literal_weights = false;
  bool projected = false;
  bool inequalities = false;
  bool bare_edges = false;
};

constexpr auto kHeaderWords = std::to_array<HeaderWord>({
    {"cnf", Format::cnf},
    {"wcnf", Format::cnf, true},
    {"pcnf", Format::cnf, false, true},
    {"wpcnf", Format::cnf, true, true},
    {"pwcnf", Format::cnf, true, true},
    {"cnf+", Format::cnf, false, false, true},
    {"dnf", Format::dnf},
    {"knf", Format::knf},
    {"hs", Format::pace},
    {"csp", Format::csp},
    {"edge", Format::edge},
    {"edges", Format::edge},
    {"col", Format::edge},
    {.word = "td", .format = Format::edge, .bare_edges = true},
    {.word = "ds", .format = Format::ds, .bare_edges = true},
});

// The statements that have a place below a header, and so must not be made comments.
constexpr auto kKeywords = std::to_array<std::string_view>(
    {"k", "x", "e", "a", "n", "domain", "weights", "forbid", "table", "nae", "atmost", "sum"});

bool can_be_colored(Format format) {
  return format == Format::pace || format == Format::hmetis || format == Format::edge;
}

bool has_vertices(Format format) { return can_be_colored(format) || format == Format::ds; }

std::string_view header_pattern(Format format) {
  switch (format) {
    case Format::dnf:
      return "'p dnf VARIABLES TERMS'";
    case Format::knf:
      return "'p knf VARIABLES CONSTRAINTS'";
    case Format::pace:
      return "'p hs VERTICES EDGES'";
    case Format::hmetis:
      return "'EDGES VERTICES [FMT]'";
    case Format::csp:
      return "'p csp VARIABLES CONSTRAINTS'";
    case Format::edge:
      return "'p edge VERTICES EDGES'";
    case Format::ds:
      return "'p ds VERTICES EDGES'";
    default:
      return "'p cnf VARIABLES CLAUSES'";
  }
}

std::string expected_header(Format wanted) {
  return fmt::format("{} {}", wanted == Format::automatic ? "a header such as" : "the header", header_pattern(wanted));
}

Header read_problem_line(Scanner& scanner, Offset offset, Format wanted, std::size_t max_variables) {
  const std::string_view word = scanner.word();
  const auto* known =
      std::ranges::find_if(kHeaderWords, [&](const HeaderWord& entry) { return is_keyword(word, entry.word); });
  if (is_keyword(word, "wcnf+")) scanner.fail("MaxSAT instances are not supported");
  if (is_keyword(word, "weight")) scanner.fail("a weight line begins with 'c p weight'");
  if (known == kHeaderWords.end())
    scanner.fail_expected("cnf, wcnf, cnf+, dnf, knf, hs, edge, col, td, ds or csp after 'p'", word);
  if (wanted != Format::automatic && wanted != known->format) {
    scanner.fail(fmt::format("expected {}, but found 'p {}'; leave out --format to go by the content",
                             expected_header(wanted), known->word));
  }
  Header header{.format = known->format,
                .offset = offset,
                .literal_weights = known->literal_weights,
                .projected = known->projected,
                .inequalities = known->inequalities,
                .bare_edges = known->bare_edges};
  header.variables = scanner.natural(has_vertices(header.format) ? "the number of vertices" : "the number of variables",
                                     max_variables);
  header.constraints =
      scanner.natural(fmt::format("the number of {}s", constraint_noun(header.format)), kMaxConstraints);
  while (!scanner.at_end()) {
    scanner.integer("the end of the header");
    header.extra_numbers = true;
  }
  return header;
}

Header read_hmetis_line(Scanner& scanner, const Reading& reading) {
  Header header{
      .format = Format::hmetis, .offset = scanner.offset(), .guessed = reading.options.format != Format::hmetis};
  scanner.allow_percent_comments();
  header.constraints = scanner.natural("the number of edges", kMaxConstraints);
  header.variables = scanner.natural("the number of vertices", reading.sizes.max_variables);
  const std::int64_t code = scanner.at_end() ? 0 : scanner.integer("FMT");
  if (code != 0 && code != 1 && code != 10 && code != 11) {
    scanner.fail(fmt::format("the hMETIS header has FMT {}; it must be 0, 1, 10 or 11", code));
  }
  scanner.expect_end();
  header.edge_weights = code % 10 == 1;
  header.vertex_weights = code >= 10;
  return header;
}

// A title is made of words. Whatever may be data must not be commented out, as that would change the count.
std::string_view advice_on_first_line(Scanner scanner) {
  if (scanner.at_number()) return "add the header above this line";
  const std::string_view word = scanner.word();
  if (lower_case(word.front()) == 'p' && Scanner(scanner).line().find_first_of(",;") != std::string_view::npos) {
    return "separate its words by spaces only";
  }
  const bool known =
      std::ranges::any_of(kKeywords, [&](std::string_view keyword) { return is_keyword(word, keyword); });
  if (known || scanner.at_number()) return "the header must stand above this line";
  return "if this line is a title, begin it with 'c' to make it a comment";
}

[[noreturn]] void refuse_first_line(Scanner& scanner, const Reading& reading) {
  const std::string_view advice = advice_on_first_line(scanner);
  const Offset offset = scanner.offset();
  const std::string_view line = scanner.line();
  if (looks_binary(line)) throw Fault(kNowhere, "this is a binary file, not a text instance");
  refuse_foreign_format(reading.text, offset);
  scanner.fail(
      fmt::format("expected {}, but found {}; {}", expected_header(reading.options.format), quote(line), advice));
}

// These may stand above the header. The format's own reader comes back to them.
bool at_note(Scanner scanner) {
  if (lower_case(scanner.peek()) == 'c' || scanner.peek() == '%') return true;
  return (scanner.take_keyword("w") || scanner.take_keyword("vp")) && scanner.at_number();
}

// hMETIS has no mark of its own, so a line of numbers counts as its header only if it is a valid one.
std::optional<Header> guess_hmetis(Scanner scanner, const Reading& reading) {
  Scanner shape = scanner;
  shape.allow_percent_comments();
  std::vector<std::string_view> words;
  while (words.size() < 4 && !shape.at_end()) words.push_back(shape.word());
  const auto is_natural = [](std::string_view word) { return std::ranges::all_of(word, is_digit); };
  if (words.size() < 2 || words.size() > 3 || !std::ranges::all_of(words, is_natural)) return std::nullopt;
  return read_hmetis_line(scanner, reading);
}

Header read_first_statement(Scanner& scanner, const Reading& reading) {
  const Offset offset = scanner.offset();
  const Format wanted = reading.options.format;
  if (scanner.take_keyword("p")) return read_problem_line(scanner, offset, wanted, reading.sizes.max_variables);
  if (wanted == Format::automatic || wanted == Format::hmetis) {
    if (const auto header = guess_hmetis(scanner, reading)) return *header;
  }
  refuse_first_line(scanner, reading);
}

}  // namespace

std::string_view constraint_noun(Format format) {
  if (format == Format::cnf) return "clause";
  if (format == Format::dnf) return "term";
  return has_vertices(format) ? "edge" : "constraint";
}

Header read_header(const Reading& reading, std::span<const Range> pieces) {
  if (reading.text.excerpt(0, 2) == "%%") refuse_foreign_format(reading.text, 0);
  Buffer<char> storage;
  bool only_comments = true;
  for (const Range range : pieces) {
    reading.runtime.check_stop();
    Scanner scanner(reading, range, storage);
    while (scanner.next_statement()) {
      if (at_note(scanner)) {
        only_comments = only_comments && (lower_case(scanner.peek()) == 'c' || scanner.peek() == '%');
        scanner.line();
        continue;
      }
      const Header header = read_first_statement(scanner, reading);
      if (reading.options.colors && !can_be_colored(header.format)) {
        scanner.fail(
            "--colors applies to hypergraphs and 'p edge' graphs only, and this file is neither; leave it out");
      }
      return header;
    }
  }
  const bool empty = reading.text.size() == 0;
  const std::string_view content = only_comments ? "has only comments and blank lines" : "has no header";
  throw Fault(
      empty ? kNowhere : reading.text.size() - 1,
      fmt::format("the file {}; expected {}", empty ? "is empty" : content, expected_header(reading.options.format)));
}

void refuse_variable(const Scanner& scanner, const Header& header, std::int64_t number) {
  const std::string_view noun = has_vertices(header.format) ? "vertex" : "variable";
  if (number > 0) {
    scanner.fail(fmt::format("{} {} is past the {} that the header declares; correct one of them", noun, number,
                             header.variables));
  }
  const bool by_lines = has_vertices(header.format) || header.format == Format::csp;
  scanner.fail(fmt::format("there is no {} {}; they are numbered from 1{}", noun, number,
                           by_lines && number == 0 ? ", and lines have no closing 0" : ""));
}

void read_repeated_header(Scanner& scanner, const Header& header) {
  const auto meaning = [](const Header& of) {
    return std::tie(of.format, of.variables, of.constraints, of.literal_weights, of.projected, of.inequalities,
                    of.bare_edges);
  };
  const Header repeated = read_problem_line(scanner, scanner.offset(), Format::automatic, kMaxVariables);
  if (meaning(repeated) != meaning(header))
    scanner.fail("this header differs from the first; a file holds one instance");
}

}  // namespace lllcount::io
