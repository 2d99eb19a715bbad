#include "io/dimacs/cardinality.hpp"

#include <algorithm>
#include <cstdlib>
#include <lllcount/errors.hpp>

#include "io/dimacs/repeats.hpp"

namespace lllcount::io {

void CardinalityReader::read_bound() {
  if (header_.format != Format::knf) scanner_.fail("a 'k' line needs the header 'p knf'");
  builder_.begin_statement(scanner_);
  const std::int64_t least = scanner_.integer("a bound");
  while (const std::int64_t literal = scanner_.integer("a literal or the closing 0")) add_literal(literal);
  close_at_least(least);
}

bool CardinalityReader::at_inequality() const {
  for (Scanner ahead = scanner_; !ahead.at_end(); ahead.word()) {
    if (ahead.peek() == '<' || ahead.peek() == '>') return true;
  }
  return false;
}

// At most `bound` of n literals are true if at least n - `bound` of their negations are.
void CardinalityReader::read_inequality() {
  builder_.begin_statement(scanner_);
  while (scanner_.at_number()) add_literal(scanner_.integer("a literal"));
  const bool at_most = scanner_.take_exactly("<=");
  if (!at_most && !scanner_.take_exactly(">=")) scanner_.fail_expected("a literal, '<=' or '>='");
  const std::int64_t bound = scanner_.integer("a bound");
  scanner_.take_keyword("0");
  if (!at_most) return close_at_least(bound);
  for (Literal& literal : builder_.open_literals()) literal.value = literal.value == 0 ? 1 : 0;
  close_at_least(std::ssize(builder_.open_literals()) - bound);
}

// At least `least` of n literals are true if at most n - `least` are false.
void CardinalityReader::close_at_least(std::int64_t least) {
  scanner_.expect_end();
  const auto size = static_cast<std::int64_t>(builder_.open_literals().size());
  if (least > size) {
    builder_.keep_open_literals(0);
    return builder_.close(scanner_);
  }
  if (size == 0) scanner_.fail("the 'k' line has no literals; remove it, and correct the header");
  if (least == 1) return builder_.close(scanner_);
  const auto most = static_cast<std::uint32_t>(size - std::max<std::int64_t>(least, 0));
  // The check looks for repeats anyway, so a line without them is not searched twice.
  const std::optional<Fault> fault = fault_of([&] { builder_.check(scanner_, booleans_, Kind::at_most, most); });
  if (!fault) return builder_.close(scanner_, Kind::at_most, most);
  if (builder_.open_literals().size() > kMaxWidth) throw Fault(*fault);
  close_with_repeats(most);
}

void CardinalityReader::close_with_repeats(std::uint32_t most) {
  Restated line;
  try {
    line = restate_at_most(builder_.open_literals(), most, runtime_);
  } catch (const InvalidArgument& past_limit) {
    scanner_.fail(std::string("this line repeats literals, and so needs a circuit; ") + past_limit.what());
  }
  builder_.keep_open_literals(0);
  for (const Literal literal : line.literals) builder_.add(literal.variable, literal.value);
  if (line.kind == Kind::at_most) builder_.check(scanner_, booleans_, line.kind, line.bound);
  if (line.kind == Kind::circuit) circuits_.push_back(scanner_.offset());
  if (const std::optional<Fault> fault = second_circuit(circuits_)) throw Fault(*fault);
  builder_.close(scanner_, line.kind, line.bound, std::move(line.payload));
}

// As in a clause, the constraint holds the values that make its literals false.
void CardinalityReader::add_literal(std::int64_t literal) {
  scanner_.pace();
  builder_.add(variable_numbered(std::abs(literal), scanner_, header_), literal > 0 ? 0 : 1);
}

std::optional<Fault> second_circuit(std::span<const Offset> lines) {
  if (lines.size() < 2) return std::nullopt;
  return Fault(
      lines[1],
      "this is the second long line that repeats literals, and only one is supported; in place of each repeat, "
      "name a new variable that two clauses make equal to it");
}

}  // namespace lllcount::io
