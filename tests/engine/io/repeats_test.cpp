// Cardinality constraints that repeat literals.

#include <lllcount/count.hpp>
#include <random>

#include "engine/io/cases.hpp"
#include "support/brute_force.hpp"

namespace lllcount::testing {
namespace {

TEST(Repeats, ALineStaysOneConstraintOfTheSimplestKind) {
  expect_cases({
      {"p knf 2 1\nk 2 1 -1 2 0\n", "2x(1 1) | atmost 0 2=0"},
      {"p knf 2 1\nk 4 1 1 2 0\n", "2x(1 1) |"},
      {"p cnf+ 3 1\n1 2 3 3 2 1 <= 3\n", "3x(1 1) | atmost 1 1=1 2=1 3=1"},
      {"p cnf+ 2 1\n1 -1 2 -2 <= 1\n", "2x(1 1) |"},
      {"p cnf+ 2 1\n1 -1 2 -2 <= 2\n", "2x(1 1) | 1=0 1=1"},
      {"p cnf+ 2 1\n1 2 1 <= 1\n", "2x(1 1) | table 1 2 : 1 0 1 1"},
  });
}

TEST(Repeats, EachRepeatCounts) {
  constexpr int kVariables = 5;
  std::minstd_rand random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the cases are to be the same each time
  for (int trial = 0; trial < 300; ++trial) {
    std::vector<int> literals(1 + random() % 10);
    for (int& literal : literals)
      literal = (1 + static_cast<int>(random() % kVariables)) * (random() % 4 == 0 ? -1 : 1);
    const auto bound = static_cast<std::ptrdiff_t>(random() % (literals.size() + 1));
    const bool at_most = trial % 2 == 0;
    int solutions = 0;
    for (unsigned bits = 0; bits < 1U << kVariables; ++bits) {
      const auto sum = std::ranges::count_if(
          literals, [&](int literal) { return ((bits >> (std::abs(literal) - 1) & 1U) == 1) == (literal > 0); });
      if (at_most ? sum <= bound : sum >= bound) ++solutions;
    }
    const std::string text =
        fmt::format("p cnf+ {} 1\n{} {} {}\n", kVariables, fmt::join(literals, " "), at_most ? "<=" : ">=", bound);
    const Instance instance = read_text(text);
    EXPECT_EQ(brute_force(InstanceAccess::system(instance)).holds * (1U << kVariables), solutions) << text;
  }
}

// At most half of the variables, of which the first counts twice.
std::string long_line(int variables) {
  std::string line = "1";
  for (int variable = 1; variable <= variables; ++variable) line += fmt::format(" {}", variable);
  return fmt::format("{} <= {}\n", line, variables / 2);
}

TEST(Repeats, OneLongLineBecomesACircuit) {
  // Of the other 29, at most 15 or at most 13: twice 2^28, plus C(29, 15), minus C(29, 14).
  const Instance instance = read_text("p cnf+ 30 1\n" + long_line(30));
  Options options;
  options.method = Method::exact;
  EXPECT_EQ(count(instance, options).exact_count, std::to_string(1U << 29U));
  expect_cases({{"p cnf+ 30 2\n" + long_line(30) + long_line(30),
                 "f:3: this is the second long line that repeats literals, and only one is supported; in place of each "
                 "repeat, name a new variable that two clauses make equal to it"}});
}

}  // namespace
}  // namespace lllcount::testing
