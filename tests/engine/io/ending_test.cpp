// Files that do not end as their headers say.
#include "engine/io/cases.hpp"
#include "engine/io/packing.hpp"

namespace lllcount {
namespace {

using testing::expect_cases;

std::string ignored(std::string_view found, int declared) {
  return fmt::format(" ! f:1: the file has {} where the header declares {}; the header's count is ignored", found,
                     declared);
}

std::string unclosed(int line) {
  return fmt::format(" ! f:{}: the last clause lacks its closing 0, and is read as it stands", line);
}

std::string overridable(std::string_view complaint) {
  return fmt::format("{}, use --ignore-header to read it as it is", complaint);
}

std::string from_archive(std::string_view text) {
  Runtime runtime;
  return testing::outcome(testing::gzip(text), {}, runtime, {.piece = 5});
}

TEST(Ending, MoreConstraintsAreRead) {
  expect_cases({
      {"p cnf 2 1\n1\n0 2 0\n", "2x(1 1) | 1=0 | 2=0" + ignored("2 clauses", 1)},
      {"p hs 2 1\n1\n2\n", "2x(1 1) | 1=0 | 2=0" + ignored("2 edges", 1)},
      {"p ds 2 0\n1 2\n", "2x(1 1) | 1=0 2=0 | 2=0 1=0" + ignored("1 edge", 0)},
      {"p csp 2 0\nnae 1 2\n", "2x(1 1) | nae 1 2" + ignored("1 constraint", 0)},
      {"1 2\n1\n2\n", overridable("f:1: the file has 2 edges where the header declares 1; if the format is right") +
                          " (read as hMETIS, since there is no 'p' header; METIS graphs are not supported)"},
  });
}

TEST(Ending, AStrayZeroIsNeverAClause) {
  const std::string complaint =
      ": this 0 is an empty clause, which alone decides the count, and the file has 3 clauses where the header "
      "declares 2; remove the 0 unless the empty clause is meant";
  expect_cases({{"p cnf 2 2\n1 0\n2 0\n0\n", "f:4" + complaint},
                {"p cnf 2 2\n1 0 0\n2 0\n", "f:2" + complaint},
                {"p cnf 2 2\n0\n1\n0\n2 0\n", "f:2" + complaint}});
}

TEST(Ending, FewerConstraintsNeedAnIntactArchive) {
  expect_cases({
      {"p cnf 2 3\n1 0\n2 0\n",
       overridable(
           "f:3: the file ends after 2 clauses, but the header declares 3; it may be cut short; if it is whole")},
      {"p edge 2 2\ne 1 2\n",
       overridable("f:2: the file ends after 1 edge, but the header declares 2; it may be cut short; if it is whole")},
  });
  EXPECT_EQ(from_archive("p cnf 2 3\n1 0\n2 0\n"), "2x(1 1) | 1=0 | 2=0" + ignored("2 clauses", 3));
  EXPECT_EQ(from_archive("p cnf 2 2\n1 0\n% note\n2 0\n"),
            "f:3: '%' ends the file after 1 clause, but the header declares 2; comments begin with 'c'");
  EXPECT_EQ(from_archive("p cnf 2 2\n1\n2 0\n"),
            overridable("f:2: this line has no closing 0, and the file has 1 clause where the header declares 2; the "
                        "file may lack that 0 or be cut short; if it is whole and its clauses span lines"));
}

TEST(Ending, AWholeLastLineMayLackItsZero) {
  const std::string complaint =
      overridable(": the file ends inside a clause; it may be cut short; if it only lacks the last 0");
  expect_cases({
      {"p cnf 3 2\n1 2 3 0\n-1 2 3\n", "3x(1 1) | 1=0 2=0 3=0 | 1=1 2=0 3=0" + unclosed(3)},
      {"p cnf+ 3 2\n1 2 3 >= 2\n-1\n", "3x(1 1) | atmost 1 1=0 2=0 3=0 | 1=1" + unclosed(3)},
      {"p cnf 3 1\n1 2", "f:2" + complaint},
      {"p cnf 3 2\n1\n2 0\n3\n", "f:4" + complaint},
      {"p cnf 3 1\n1 0\n2\n", "f:3" + complaint},
  });
  EXPECT_EQ(from_archive("p cnf 3 1\n1 2"), "3x(1 1) | 1=0 2=0" + unclosed(2));
  expect_cases({{"p cnf 3 1\n1 2 3\n", "f:2: the clause is past the limit of 2 variables"}}, {}, {.max_width = 2});
}

TEST(Ending, NoCutOfAPlainFileGivesAnotherInstance) {
  const std::string text = "p cnf 12 3\n1 -2 0\n3\n4 0\n10 11\n12 0\n";
  Runtime runtime;
  for (std::size_t size = 0; size + 1 < text.size(); ++size) {
    EXPECT_TRUE(testing::outcome(text.substr(0, size), {}, runtime).starts_with('f')) << size;
  }
}

TEST(Ending, TheHeaderCanBeIgnored) {
  expect_cases({{"p cnf 2 3\n1 0\n2", "2x(1 1) | 1=0 | 2=0" + ignored("2 clauses", 3) + unclosed(3)},
                {"p cnf 2 0\n0\n", "2x(1 1) |" + ignored("1 clause", 0) + " ! f:2: this 0 is an empty clause"},
                {"2 2\n1\n", "2x(1 1) | 1=0" + ignored("1 edge", 2)}},
               {.ignore_header = true});
}

TEST(Ending, OnlyTheSameHeaderMayBeRepeated) {
  expect_cases({
      {"p cnf 1 1\nc\nP  CNF 1 1\n1 0\n", "1x(1 1) | 1=0"},
      {"p csp 1 0\np csp 1 0\n", "1x(1 1)"},
      {"p cnf 1 1\np cnf 2 1\n", "f:2: this header differs from the first; a file holds one instance"},
      {"p cnf 1 1\n1 0\np cnf 1 1\n-1 0\n",
       "f:3: this is a second header, and the file has 2 clauses where the header declares 1; a file holds one "
       "instance"},
  });
}

}  // namespace
}  // namespace lllcount
