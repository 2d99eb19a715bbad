#include "formats/comment.hpp"

#include <fmt/core.h>

#include "formats/quote.hpp"

namespace lllcount::formats {
namespace {

Directive read_type(Scanner& scanner) {
  const std::string_view type = scanner.word();
  if (is_keyword(type, "pmc") || is_keyword(type, "pwmc") || is_keyword(type, "wpmc")) return Directive::projected_type;
  if (is_keyword(type, "mc")) return Directive::unweighted_type;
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
  if (is_keyword(name.substr(0, 4), "weig") || is_keyword(name.substr(0, 4), "show")) {
    scanner.fail_expected("'weight' or 'show' after 'c p'", name);
  }
  return Directive::none;
}

// "c weights are below" and "c ind is short for index" are prose.
Directive read_directive(Scanner& scanner) {
  if (!scanner.take_keyword("c")) return Directive::none;
  const std::string_view first = scanner.word();
  if (is_keyword(first, "p")) return read_parameter(scanner);
  if (is_keyword(first, "weights") && scanner.at_number()) return Directive::weight_list;
  if (is_keyword(first, "ind") && scanner.at_number()) return Directive::independent;
  if (is_keyword(first, "must") && scanner.take_keyword("multiply")) {
    scanner.fail("'c MUST MULTIPLY BY' is not supported; remove the line and multiply the count yourself");
  }
  return is_keyword(first, "t") ? read_type(scanner) : Directive::none;
}

}  // namespace

Directive read_comment(Scanner& scanner) {
  const Directive directive = read_directive(scanner);
  if (directive == Directive::none || directive == Directive::projected_type ||
      directive == Directive::unweighted_type) {
    scanner.line();
  }
  return directive;
}

void skip_comment(Scanner& scanner) {
  const Directive directive = read_comment(scanner);
  if (directive == Directive::weight) scanner.fail("'c p weight' is supported in CNF, DNF and KNF files only");
  if (directive == Directive::show || directive == Directive::independent || directive == Directive::projected_type) {
    scanner.fail("projected counting is not supported; remove this line to count over all variables");
  }
  scanner.line();
}

}  // namespace lllcount::formats
