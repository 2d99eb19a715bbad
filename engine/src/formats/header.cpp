#include "formats/header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "formats/quote.hpp"

namespace lllcount::formats {
namespace {

struct HeaderWord {
  std::string_view word;
  Format format;
  bool literal_weights = false;
  bool projected = false;
};

constexpr std::array<HeaderWord, 9> kHeaderWords{{
    {"cnf", Format::cnf},
    {"wcnf", Format::cnf, true},
    {"pcnf", Format::cnf, false, true},
    {"wpcnf", Format::cnf, true, true},
    {"pwcnf", Format::cnf, true, true},
    {"dnf", Format::dnf},
    {"knf", Format::knf},
    {"hs", Format::pace},
    {"csp", Format::csp},
}};

bool is_hypergraph(Format format) { return format == Format::pace || format == Format::hmetis; }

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
    default:
      return "'p cnf VARIABLES CLAUSES'";
  }
}

std::string expected_header(Format wanted) {
  return fmt::format("{} {}", wanted == Format::automatic ? "a header such as" : "the header", header_pattern(wanted));
}

Header read_problem_line(Scanner& scanner, Offset offset, const Reading& reading) {
  const std::string_view word = scanner.word();
  const auto* known =
      std::ranges::find_if(kHeaderWords, [&](const HeaderWord& entry) { return is_keyword(word, entry.word); });
  if (known == kHeaderWords.end()) scanner.fail_expected("cnf, wcnf, dnf, knf, hs or csp after 'p'", word);
  const Format wanted = reading.options.format;
  if (wanted != Format::automatic && wanted != known->format) {
    scanner.fail(fmt::format("expected {}, but found 'p {}'; leave out --format to go by the content",
                             expected_header(wanted), known->word));
  }
  Header header{.format = known->format,
                .offset = offset,
                .literal_weights = known->literal_weights,
                .projected = known->projected};
  header.variables = scanner.natural(
      is_hypergraph(header.format) ? "the number of vertices" : "the number of variables", reading.sizes.max_variables);
  header.constraints =
      scanner.natural(fmt::format("the number of {}s", constraint_noun(header.format)), kMaxConstraints);
  while (!scanner.at_end()) {
    scanner.integer("the end of the header");
    header.extra_numbers = true;
  }
  return header;
}

Header read_hmetis_line(Scanner& scanner, const Reading& reading) {
  Header header{.format = Format::hmetis, .offset = scanner.offset()};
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

[[noreturn]] void refuse_first_line(Scanner& scanner, Format wanted) {
  const bool numbers = scanner.at_number();
  const std::string_view line = scanner.line();
  if (looks_binary(line)) throw Fault(kNowhere, "this is a binary file, not a text instance");
  if (line.starts_with("h ")) scanner.fail("MaxSAT instances are not supported; write the hard clauses as 'p cnf'");
  if (line.starts_with("* #variable")) scanner.fail("OPB instances are not supported; see the csp format");
  std::string_view advice = "if this line is a title, begin it with 'c' to make it a comment";
  if (numbers) advice = "add the header above this line";
  if (!numbers && lower_case(line.front()) == 'p' && line.find_first_of(",;") != std::string_view::npos) {
    advice = "separate its words by spaces only";
  }
  if (line.starts_with('<')) advice = "this looks like a web page or XML, not an instance";
  scanner.fail(fmt::format("expected {}, but found {}; {}", expected_header(wanted), quote(line), advice));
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
  if (scanner.take_keyword("p")) return read_problem_line(scanner, offset, reading);
  if (wanted == Format::automatic || wanted == Format::hmetis) {
    if (const auto header = guess_hmetis(scanner, reading)) return *header;
  }
  refuse_first_line(scanner, wanted);
}

}  // namespace

std::string_view constraint_noun(Format format) {
  if (format == Format::cnf) return "clause";
  if (format == Format::dnf) return "term";
  return is_hypergraph(format) ? "edge" : "constraint";
}

Header read_header(const Reading& reading, std::span<const Range> pieces) {
  Buffer<char> storage;
  for (const Range range : pieces) {
    reading.runtime.check_stop();
    Scanner scanner(reading, range, storage);
    while (scanner.next_statement()) {
      if (lower_case(scanner.peek()) == 'c' || scanner.peek() == '%') {
        scanner.line();
        continue;
      }
      const Header header = read_first_statement(scanner, reading);
      if (reading.options.colors && !is_hypergraph(header.format)) {
        scanner.fail("--colors applies to hypergraphs only, and this file is none; leave it out");
      }
      return header;
    }
  }
  const bool empty = reading.text.size() == 0;
  throw Fault(empty ? kNowhere : reading.text.size() - 1,
              fmt::format("the file {}; expected {}", empty ? "is empty" : "has only comments and blank lines",
                          expected_header(reading.options.format)));
}

void refuse_variable(const Scanner& scanner, const Header& header, std::int64_t number) {
  const std::string_view noun = is_hypergraph(header.format) ? "vertex" : "variable";
  if (number > 0) {
    scanner.fail(fmt::format("{} {} is past the {} that the header declares; correct one of them", noun, number,
                             header.variables));
  }
  const bool by_lines = is_hypergraph(header.format) || header.format == Format::csp;
  scanner.fail(fmt::format("there is no {} {}; they are numbered from 1{}", noun, number,
                           by_lines && number == 0 ? ", and lines have no closing 0" : ""));
}

void refuse_statement(const Scanner& scanner, std::string_view word, std::string_view expected) {
  if (is_keyword(word, "p")) scanner.fail("this is a second header; a file holds one instance");
  scanner.fail_expected(expected, word);
}

}  // namespace lllcount::formats
