#include <gtest/gtest.h>

#include <algorithm>
#include <lllcount/errors.hpp>
#include <lllcount/files.hpp>
#include <map>
#include <sstream>

#include "model/system.hpp"

namespace lllcount {
namespace {

// The text for a command such as "runs 4 3 0.5", or the complaint about it.
std::string generated(const std::string& command, bool plain = false) {
  std::istringstream words(command);
  std::string family;
  words >> family;
  std::vector<std::string> arguments;
  for (std::string word; words >> word;) arguments.push_back(word);
  std::ostringstream out;
  try {
    generate(out, family, arguments, plain);
  } catch (const InvalidArgument& error) {
    out << error.what();
  }
  return out.str();
}

System system_of(const std::string& command, bool plain = false) {
  return InstanceAccess::system(read_text(generated(command, plain)));
}

// For each variable, how often it occurs negated and how often in all, sorted: renaming does not change it.
std::vector<std::pair<int, int>> occurrences(const System& system) {
  std::vector<std::pair<int, int>> counts(system.variables.size());
  for (const Literal literal : system.literals) {
    counts[literal.variable].first += literal.value == 1 ? 1 : 0;
    ++counts[literal.variable].second;
  }
  std::ranges::sort(counts);
  return counts;
}

TEST(Generate, FixedFamilies) {
  EXPECT_EQ(generated("runs 4 3 0.5"), "c t mc\np cnf 4 2\n-1 -2 -3 0\n-2 -3 -4 0\n");
  EXPECT_EQ(generated("runs 1 2 0.9"), "c t wmc\np cnf 1 0\nc p weight 1 0.9 0\nc p weight -1 0.1 0\n");
  EXPECT_EQ(generated("lattice 2 3 2 2 1/2"), "c t mc\np cnf 6 2\n-1 -2 -4 -5 0\n-2 -3 -5 -6 0\n");
  EXPECT_EQ(generated("blocks 2 2 2 1", true), "c t mc\np cnf 8 4\n1 2 3 4 0\n1 2 5 6 0\n3 4 7 8 0\n5 6 7 8 0\n");
  EXPECT_EQ(generated("motifs 3 ACG,tt"), "p csp 3 3\ndomain 4\nforbid 1=0 2=1 3=2\nforbid 1=3 2=3\nforbid 2=3 3=3\n");
  EXPECT_EQ(generated("scan 3 2 1 0.03"),
            "p csp 3 2\ndomain 2\nweights 0.97 0.03\natmost 1 1=1 2=1\natmost 1 2=1 3=1\n");
  EXPECT_EQ(
      generated("scan2d 3 2 2 0.3 5"),
      "p csp 9 4\ndomain 3\nweights 0.49 0.42 0.09\nsum 5 1 2 4 5\nsum 5 2 3 5 6\nsum 5 4 5 7 8\nsum 5 5 6 8 9\n");
}

TEST(Generate, UnevenAndIslands) {
  EXPECT_EQ(generated("islands 2 3 1 1", true), "c t mc\np cnf 10 4\n1 2 3 0\n3 4 5 0\n6 7 8 0\n8 9 10 0\n");
  EXPECT_TRUE(generated("uneven 4 3 1").ends_with(" 0\n-1 -2 -3 0\n-2 -3 -4 0\n"));
  const Variables variables = system_of("uneven 300 3 1", false).variables;
  EXPECT_EQ(variables.distribution_count(), 300U);
  for (Variable part = 0; part < 300; ++part) {
    EXPECT_NEAR(variables.probability(part, 1), 0.5, 0.1);
    EXPECT_NEAR(variables.total_of(variables.distribution_of(part)).value(), 1, 1e-15);
  }
}

TEST(Generate, BandedDrawsEverySubsetAndSignAtItsRate) {
  const System system = system_of("banded 10000 3 5 2 0.25 7", true);
  ASSERT_EQ(system.variables.size(), 20003U);
  std::map<unsigned, int> subsets;
  int negated = 0;
  for (ConstraintId id = 0; id < system.size(); ++id) {
    unsigned subset = 0;
    for (const Literal literal : system.scope(id)) {
      ASSERT_LT(literal.variable - 2 * id, 5U);
      subset |= 1U << (literal.variable - 2 * id);
      negated += literal.value;
    }
    ASSERT_EQ(std::popcount(subset), 3);
    ++subsets[subset];
  }
  EXPECT_EQ(subsets.size(), 10U);
  for (const auto& [subset, count] : subsets) EXPECT_NEAR(count, 1000, 4 * 30) << subset;
  EXPECT_NEAR(negated, 7500, 4 * 75);
}

TEST(Generate, RegularGivesEachVariableItsDegree) {
  const System system = system_of("regular 2000 6 3 1 5");
  const auto counts = occurrences(system);
  ASSERT_EQ(counts.size(), 4000U);
  EXPECT_EQ(counts.back(), std::pair(3, 3));
  EXPECT_EQ(counts[20], std::pair(3, 3));  // About five lose a copy that fell into the same clause as another.
}

TEST(Generate, ShufflingOnlyRenamesAndReorders) {
  for (const std::string family : {"banded 300 4 9 2 0.5 ", "coloring 300 4 9 2 5 ", "blocks 9 7 2 "}) {
    EXPECT_NE(generated(family + "1"), generated(family + "1", true));
    EXPECT_NE(generated(family + "1"), generated(family + "2"));
    EXPECT_EQ(occurrences(system_of(family + "1")), occurrences(system_of(family + "1", true)));
  }
  const System coloring = system_of("coloring 3 2 4 1 5 1");
  EXPECT_EQ(coloring.kind(2), Kind::not_all_equal);
  EXPECT_EQ(coloring.variables.domain_size(5), 5U);
}

// Users quote a seed in place of a file, so its text must never change.
TEST(Generate, ASeedAlwaysGivesTheSameText) {
  EXPECT_EQ(generated("coloring 3 3 6 2 5 1"), "p csp 10 3\ndomain 5\nnae 8 10 7\nnae 6 2 5\nnae 4 1 5\n");
  EXPECT_EQ(generated("regular 4 3 2 0.5 1"), "c t mc\np cnf 6 4\n1 4 6 0\n-1 -4 6 0\n-3 -5 0\n2 -5 0\n");
}

// Each complaint is all of the output, so nothing was written before it.
TEST(Generate, BadArguments) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"ring 3",
       "there is no family 'ring'; the families are runs, lattice, banded, regular, blocks, coloring, motifs, scan, "
       "scan2d, uneven, islands"},
      {"runs 3", "runs takes the 3 arguments N K FAIL, but got 1"},
      {"runs 1e6 3 0.5", "runs: N must be a whole number from 1 to 250000000, not '1e6'"},
      {"runs 9 3 1.5", "runs: FAIL must be a chance from 0 to 1, such as 0.25 or 1/4, not '1.5'"},
      {"runs 9 3 1e-306", "runs: FAIL is too near to 0 or 1"},
      {"runs 200000000 11 0.5", "runs: 2199999890 literals are past the limit of 2000000000"},
      {"lattice 100000 100000 1 1 0.5", "lattice: 10000000000 variables are past the limit of 250000000"},
      {"banded 5 7 6 1 0 1", "banded: K must be a whole number from 1 to 6, not '7'"},
      {"regular 2 3 7 0 1", "regular: DEGREE must be a whole number from 1 to 6, not '7'"},
      {"blocks 2 2 2 -1", "blocks: SEED must be a whole number from 0 to 18446744073709551615, not '-1'"},
      {"motifs 9 AC,,T", "motifs: WORDS must be words over A, C, G and T with commas between them, not 'AC,,T'"},
      {"scan2d 3 2 400 0.01 5", "scan2d: the chance of 212 hits is too small for a weight; use fewer TRIALS"},
  };
  for (const auto& [command, complaint] : cases) EXPECT_EQ(generated(command), complaint);
}

TEST(Generate, AFailedWriteEndsItEarly) {
  struct FullDisk : std::streambuf {
    std::streamsize xsputn(const char* /*bytes*/, std::streamsize /*count*/) override { return 0; }
  } disk;
  std::ostream out(&disk);
  generate(out, "runs", {"200000000", "9", "0.1"});
  EXPECT_TRUE(out.bad());
}

}  // namespace
}  // namespace lllcount
