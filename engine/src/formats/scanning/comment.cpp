#include "formats/scanning/comment.hpp"

#include <fmt/format.h>

#include "formats/quote.hpp"

namespace lllcount::formats {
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
  if (multiplies || scanner.at_number()) scanner.fail_expected("'BY' and a number");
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

}  // namespace

Directive read_comment(Scanner& scanner) {
  const Directive directive = read_directive(scanner);
  if (directive == Directive::none) scanner.line();
  return directive;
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

}  // namespace lllcount::formats
