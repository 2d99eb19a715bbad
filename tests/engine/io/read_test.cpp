// What each text means, or why it is refused.
#include <gtest/gtest.h>

#include <charconv>
#include <random>

#include "engine/io/cases.hpp"
#include "io/quote.hpp"
#include "io/weight.hpp"

namespace lllcount {
namespace {

using namespace std::string_view_literals;
using testing::expect_cases;
using testing::options_for;
using testing::outcome;

TEST(Read, Clauses) {
  expect_cases({
      {"p cnf 3 2\n1 -2 0\n3 0\n", "3x(1 1) | 1=0 2=1 | 3=0"},
      {"p cnf 0 0", ""},
      {"p cnf 2 3\n0\n1 1 -1 0 2 0", "2x(1 1) | | 1=0 1=0 1=1 | 2=0"},
      {"c a\n\n P\tCNF  3 1 9 c why\n\t+1\nc \xFF\xFE\n-002\n\n3 0 c done\nC end", "3x(1 1) | 1=0 2=1 3=0"},
      {"\xEF\xBB\xBF% note\np cnf 1 1\n1 0\n%\n0\n\n", "1x(1 1) | 1=0"},
      {"p cnf 1 1\n1 0\n%\n1 x 0\n", "1x(1 1) | 1=0 ! f:3: '%' ends the file, so the text after it is not read"},
      {"c weights are below\nc ind is short\ncomment\nc p is a chance\np cnf 1 0\n", "1x(1 1)"},
      {"p dnf 3 2\n1 -2 0\n0\n", "failures of 3x(1 1) | 1=1 2=0 |"},
      {"p knf 3 5\n1\n2 0\nk 2 1 -2 3 0\nK 4 1 2 3 0\nk 1 -1 2 0\nk -3 1 2 0\n",
       "3x(1 1) | 1=0 2=0 | atmost 1 1=0 2=1 3=0 | | 1=1 2=0 | atmost 2 1=0 2=0"},
  });
}

TEST(Read, BadClauses) {
  expect_cases({
      {"p cnf 2 1\n1 3 0\n", "f:2: variable 3 is past the 2 that the header declares; correct one of them"},
      {"p cnf 2 1\n1 -99999999999999999999 0\n", "f:2: '-99999999999999999999' is too large for a literal"},
      {"p cnf 2 1\n1 -", "f:2: expected a literal, but found '-'; the file may be cut short"},
      {"p cnf 2 1\n1 2-1 0\n", "f:2: expected a literal, but found '2-1'"},
      {"p cnf 2 1\n1 2 w 0\n", "f:2: expected a literal, but found 'w'"},
      {"p cnf 2 1\n1,2,0\n", "f:2: expected a literal, but found '1,2,0'; separate numbers by spaces only"},
      {"p cnf 2 1\n\u22121 0\n", "f:2: expected a literal, but found '\u22121'; write the minus sign as a plain '-'"},
      {"p cnf 2 1\n1\u00A02 0\n",
       "f:2: expected a literal, but found '1\\u00A02'; replace the no-break space by a plain one"},
      {"p cnf 2 1\n1 2\0 0\n"sv,
       "f:2: expected a literal, but found '2\\x00'; the file has binary data here and may be damaged"},
      {"p cnf 2 1\n# note\n", "f:2: expected a literal, but found '#'; comments begin with 'c'"},
      {"p cnf 2 1\nk 2 1 2 0\n", "f:2: a 'k' line needs the header 'p knf'"},
      {"p knf 2 2\n1 2\nc\nk 2 1 2 0\n", "f:4: the clause before this line lacks its closing 0"},
      {"p knf 2 1\nk 2 1 2\n", "f:2: expected a literal or the closing 0, but the line ends"},
  });
}

TEST(Read, BadHeaders) {
  expect_cases({
      {"", "f: the file is empty; expected a header such as 'p cnf VARIABLES CLAUSES'"},
      {"c\n\n", "f:2: the file has only comments and blank lines; expected a header such as 'p cnf VARIABLES CLAUSES'"},
      {"c\nMy formula\np cnf 1 0\n",
       "f:2: expected a header such as 'p cnf VARIABLES CLAUSES', but found 'My formula'; if this line is a title, "
       "begin it with 'c' to make it a comment"},
      {"1 -2 0\n",
       "f:1: expected a header such as 'p cnf VARIABLES CLAUSES', but found '1 -2 0'; add the header above this line"},
      {"1 2 0\n2 0\n",
       "f:2: there is no vertex 0; they are numbered from 1, and lines have no closing 0 (read as hMETIS, since there "
       "is no 'p' header; METIS graphs are not supported)"},
      {"\x7F\x45LF\x02\x01\x01\0"sv, "f: this is a binary file, not a text instance"},
      {"p tw 3 2\n", "f:1: expected cnf, wcnf, cnf+, dnf, knf, hs, edge, col, td, ds or csp after 'p', but found 'tw'"},
      {"w 1 0.5\n", "f:1: the file has no header; expected a header such as 'p cnf VARIABLES CLAUSES'"},
      {"nae 1 2\np csp 2 1\n",
       "f:1: expected a header such as 'p cnf VARIABLES CLAUSES', but found 'nae 1 2'; the header must stand above "
       "this line"},
      {"p cnf 3", "f:1: expected the number of clauses, but the file ends; it may be cut short"},
      {"p cnf -3 0\n", "f:1: the number of variables cannot be negative, but is -3"},
      {"p cnf 250000001 0\n", "f:1: the number of variables is 250000001, past the limit of 250000000"},
      {"p hs 1 9999999999\n", "f:1: the number of edges is 9999999999, past the limit of 250000000"},
      {"p cnf 250000000 250000000\n",
       "f:1: the file ends after 0 clauses, but the header declares 250000000; it may be cut short; if it is whole, "
       "use --ignore-header to read it as it is"},
  });
  expect_cases({{"p cnf 1 0\n",
                 "f:1: expected the header 'p dnf VARIABLES TERMS', but found 'p cnf'; leave out --format to go by the "
                 "content"}},
               options_for(Format::dnf));
}

TEST(Read, Weights) {
  expect_cases({
      {"c p weight 1 0.25 0\np cnf 4 1\n1 c p weight -2 1/8\nC P WEIGHT 3 2e1 0\n0\nc p weight -3 +.5 0 c x\n",
       "1x(0.75 0.25) 1x(0.125 0.875) 1x(0.5 20) 1x(1 1) | 1=0"},
      {"p cnf 2 0\nc p weight 2 0.99999999999999999999 0\nc p weight 1 0.9 0", "1x(0.1 0.9) 1x(1e-20 1)"},
      {"p cnf 2 0\nc p weight 1 1e-300\nc p weight 2 -0.0\nc p weight -2 0 0\n", "1x(1 1e-300) 1x(0 0)"},
      {"p cnf 1 0\nc p weight 1 0.5 0\nc p weight 1 1/2 0\n", "1x(0.5 0.5)"},
      {"p cnf 20000 0\nc p weight 19999 1 0\nc p weight -9000 1 0\n", "8999x(1 1) 1x(1 0) 10998x(1 1) 1x(0 1) 1x(1 1)"},
      {"p cnf 3 0\nw 1 0.3\nw 2 -1\n",
       "1x(0.7 0.3) 1x(1 1) 1x(0.5 0.5) ! f:2: as in Cachet, both literals weigh 0.5 for the 1 variable with no 'w' "
       "line"},
      {"w 1 0.25\nc\nw -2 0.125\np cnf 3 0\nw -1 3\nw 3 -1\n", "1x(3 0.25) 1x(0.125 0.875) 1x(1 1)"},
      {"p wcnf 2 1\n1 0\nw 1 3 0\nw -2 0.5\n", "1x(1 3) 1x(0.5 1) | 1=0"},
      {"p cnf 2 0\nc weights 1 1.5 2 0\n", "1x(1.5 1) 1x(0 2)"},
      {"p dnf 2 1\nw 1 1/100\n1 0\n", "failures of 1x(0.99 0.01) 1x(0.5 0.5) | 1=1"},
      {"c t mc\np cnf 1 0\nc p weight 1 1\n",
       "1x(0 1) ! f:1: the type is 'mc', but the file has weights, and they are used"},
  });
}

TEST(Read, BadWeights) {
  expect_cases({
      {"p cnf 1 0\nc p weight 1 0,5 0\n",
       "f:2: the weight '0,5' has a comma; write a decimal point, and no separators"},
      {"p cnf 1 0\nc p weight 1 -0.5 0\n", "f:2: negative weights are not supported, and this one is '-0.5'"},
      {"p cnf 1 0\nc p weight 1 nan 0\n", "f:2: expected a weight such as 0.25, 2.5e-1 or 1/4, but found 'nan'"},
      {"p cnf 1 0\nc p weight 1\n", "f:2: expected a weight such as 0.25, 2.5e-1 or 1/4, but the line ends"},
      {"p cnf 1 0\nc p weight 1 0.5 0.5 0\n", "f:2: expected the end of the line, but found '0.5'"},
      {"p cnf 1 0\nc p weights 1 1 0\n", "f:2: expected 'weight' or 'show' after 'c p', but found 'weights'"},
      {"p cnf 1 0\nc p weight 1 1/0 0\n", "f:2: the weight '1/0' divides by zero"},
      {"p cnf 1 0\nc p weight 0 1 0\n", "f:2: there is no variable 0; they are numbered from 1"},
      {"p cnf 1 0\nc p weight 1 1e-400 0\n",
       "f:2: the weight '1e-400' is out of range; use 0, or one from 2.3e-308 to 1.7e308"},
      {"p cnf 1 0\nc p weight 1 1e99999999999 0\n",
       "f:2: the weight '1e99999999999' is out of range; use 0, or one from 2.3e-308 to 1.7e308"},
      {"p cnf 2 0\nc p weight -2 1.00000000000000000001\nc p weight 1 2\n",
       "f:2: literal 2 has no weight, and 1 minus this one is negative; give it a weight"},
      {"p cnf 1 0\nc p weight 1 1e-300\nc p weight -1 1e10\n",
       "f:3: the weight 1e-300 is less than 1e-305 of its variable's total; use 0 or a larger one"},
      {"p cnf 2 1\nc p weight -2 0.5\nc p weight 1 0.5\nc p weight -2 0.4\nc p weight 1 0.4\n?\n",
       "f:4: literal -2 already has the weight 0.5; remove one of the two"},
      {"p cnf 2 0\nw 1 0.5\nc p weight 2 0.5\n", "f:3: 'c p weight' follows 'w'; give all weights in one form"},
      {"p cnf 1 0\nw 1 1.5\n", "f:2: literal -1 has no weight, and 1 minus this one is negative; give it a weight"},
      {"p cnf 1 0\nw -1 0.5\nw 1 -1\n", "f:3: literal -1 already has the weight 0.5; remove one of the two"},
      {"p dnf 1 0\nw 1 -1\n", "f:2: negative weights are not supported, and this one is '-1'"},
      {"p cnf 2 0\nc weights 1 2 3\n", "f:2: 'c weights' needs two weights for each variable, 4 in all, but has 3"},
  });
  Runtime runtime;
  EXPECT_EQ(outcome("p cnf 1 0\nc p weight 1 0." + std::string(400, '9'), {}, runtime),
            "f:2: literal -1 has no weight, and 1 minus this one is too small for a double; give it a weight");
}

TEST(Read, RefusalsByName) {
  expect_cases({
      {"p cnf 2 1\nx1 -2 0\n", "f:2: XOR lines are not supported; encode them as clauses"},
      {"p cnf 1 0\ne 1 0\n", "f:2: quantifiers (QDIMACS) are not supported"},
      {"p cnf 2 1\nb 1 2 0 1\n", "f:2: threshold gates ('b' lines) are not supported"},
      {"BAYES\n1\n3\n", "f:1: UAI models are not supported; convert the model to a weighted CNF"},
      {"// pumps\ntoplevel \"S\";\n", "f:1: Galileo fault trees are not supported; write the tree in Open-PSA XML"},
      {"%%MatrixMarket matrix coordinate pattern\n1 2 1\n1 2\n",
       "f:1: Matrix Market files are not supported; write the graph as 'p edge'"},
      {"p wcnf+ 2 1 9\n", "f:1: MaxSAT instances are not supported"},
      {"p cnf 1 0\nc t amc-complex\n",
       "f:2: algebraic counting ('amc-complex') is not supported; the types are mc and wmc"},
      {"p wcnf 2 1 10\n10 1 2 0\n",
       "f:1: 'p wcnf' with no 'w' lines is a MaxSAT instance, which is not supported; write plain clauses as 'p cnf'"},
      {"p wcnf 2 1\n1 2 0\n",
       "f:1: 'p wcnf' with no 'w' lines is a MaxSAT instance, which is not supported; write plain clauses as 'p cnf'"},
      {"h 1 2 0\n", "f:1: MaxSAT instances are not supported; write the hard clauses as 'p cnf'"},
      {"p csp 1 0\nc p weight 1 0.5\n", "f:2: 'c p weight' is supported in CNF, DNF and KNF files only"},
      {"p hs 1 0\nc p show 1\n",
       "f:2: projected counting is not supported; remove this line to count over all variables"},
  });
}

TEST(Read, Projections) {
  const std::string refusal =
      "f:2: projected counting is not supported, and the projection leaves out variable 1; use --ignore-projection to "
      "count over all variables";
  expect_cases({
      {"p cnf 2 0\nc p show 2 2 0\n", refusal},
      {"p cnf 2 0\nc ind 2 0\n", refusal},
      {"p cnf 2 0\ncr 2 0\n", refusal},
      {"c\nvp 2 0\np cnf 2 0\n", refusal},
      {"p cnf 2 0\nc p optshow 2 0\n", refusal},
      {"p cnf 2 0\nc p exist 1 0\n", refusal},
      {"cr 2 1 0\ncr is prose\np cnf 2 0\nc p optshow 1 2 0\nc p exist 0\nc red 1 0\n", "2x(1 1)"},
      {"p cnf 2 0\nvp 0\n", refusal},
      {"p cnf 2 0\nc t pwmc\n", refusal},
      {"c\np pcnf 2 0 1\n", refusal},
      {"c ind 1 2 0\nc p show 2\np cnf 2 0\n", refusal},
      {"c t pmc\np cnf 3 0\nc p show 3 1 0\nc p show 2\n", "3x(1 1)"},
  });
  expect_cases({{"p cnf 2 0\nc p show 1 0\n",
                 "2x(1 1) ! f:2: the projection leaves out variable 2, but all variables are counted"}},
               options_for(Format::cnf, std::nullopt, true));
}

TEST(Read, Hypergraphs) {
  expect_cases({
      {"c x\np hs 3 2\n1 2\n\nc y\n3 3 c z", "3x(1 1) | 1=0 2=0 | 3=0 3=0"},
      {"% x\n2 3 % y\n1 2\n% z\n3\n", "3x(1 1) | 1=0 2=0 | 3=0"},
      {"1 3 1\n9 1 2\n", "3x(1 1) | 1=0 2=0 ! f:1: the edge weights are not used"},
      {"2 3 10\n1 2\n3\n1\n1\n2\n", "3x(1 1) | 1=0 2=0 | 3=0 ! f:1: the vertex weights are not used"},
      {"1 2 11\n7 2\n8\n9\n", "2x(1 1) | 2=0 ! f:1: the edge and vertex weights are not used"},
      {"p hs 2 1\n1 3\n", "f:2: vertex 3 is past the 2 that the header declares; correct one of them"},
  });
  expect_cases({{"1 2 10\n1 2\n5\n",
                 "f:3: the file ends after 1 vertex weight, but the header calls for 2; it may be cut short"},
                {"1 1 10\n1\n5\n5\n", "f:4: this line follows the last vertex weight; correct the header"},
                {"1 2 7\n", "f:1: the hMETIS header has FMT 7; it must be 0, 1, 10 or 11"}},
               options_for(Format::hmetis));
  expect_cases(
      {{"p hs 3 2\n1 2 3\n2\n", "3x(1 1 1) | nae 1 2 3 | nae 2"},
       {"p hs 3 1\n1 2 1\n", "3x(1 1 1) | nae 1 2"},
       {"p cnf 1 0\n",
        "f:1: --colors applies to hypergraphs and 'p edge' graphs only, and this file is neither; leave it out"}},
      options_for(Format::automatic, 3));
  EXPECT_THROW((void)read_text("p hs 1 0", "f", options_for(Format::automatic, 0)), InvalidArgument);
}

TEST(Read, AWideColouredEdgeMayRepeatVertices) {
  std::string text = "p hs 3 1\n";
  for (int i = 0; i < 20; ++i) text += "3 1 ";
  expect_cases({{text, "3x(1 1 1) | nae 1 3"}}, options_for(Format::automatic, 3));
}

TEST(Read, MetisGraphsAreSuspected) {
  const std::string warning =
      " ! f:1: this is read as an hMETIS hypergraph, but it also reads as a METIS graph; write a graph as 'p edge', or "
      "confirm the hypergraph by --format hmetis";
  const std::string triangle = "3x(1 1) | 2=0 3=0 | 1=0 3=0 | 1=0 2=0";
  expect_cases({{"3 3\n2 3\n1 3\n1 2\n", triangle + warning},
                {"3 3\n1 2\n2 3\n1 3\n", "3x(1 1) | 1=0 2=0 | 2=0 3=0 | 1=0 3=0"},
                {"3 3\n2 2\n3 3\n1 1\n", "3x(1 1) | 2=0 2=0 | 3=0 3=0 | 1=0 1=0"},
                {"3 3 1\n2 1 3 1\n1 1 3 1\n1 1 2 1\n", "3x(1 1) | 1=0 3=0 1=0 | 1=0 3=0 1=0 | 1=0 2=0 1=0" + warning +
                                                           " ! f:1: the edge weights are not used"}});
  expect_cases({{"3 3\n2 3\n1 3\n1 2\n", triangle}}, options_for(Format::hmetis));
}

TEST(Read, ALineThatIsAlmostAWeightIsNamed) {
  for (const std::string line :
       {"c weight 1 0.25 0", "c w -1 1/4", "cp weight 1 2 0", "c p wieght 1 .5", "c p wt 1 3", "c pweight 1 0,5 0",
        "C Weight: 1 2.5E-1", "c p prob 1 0.5 0", "c weight 1 0.3 0 # pump", "c weight 1 0.3 // pump",
        "c weight 1 0.3 0 engine", "c weight 0.3 0.7 0.5 0.5", "c weight x1 0.3", "c p eight 1 3 0"}) {
    expect_cases(
        {{"p cnf 1 0\n" + line + "\nc w 1 1\n",
          "1x(1 1) ! f:2: this line and any like it are comments; a weight is given as 'c p weight LITERAL W 0'"}});
  }
  expect_cases({
      {"c width 3 4\nc height 3 4\nc weight 7\nc p 1 0.5\nc c p weight 1 0.5 0\nc weight 1 is 2\np cnf 1 0\n",
       "1x(1 1)"},
      {"p cnf 1 0\np weight 1 0.5 0\n", "f:2: a weight line begins with 'c p weight'"},
      {"p cnf 1 0\nweight 1 0.5 0\n", "f:2: a weight line begins with 'c p weight'"},
  });
}

TEST(Read, ALineThatIsAlmostAProjectionIsNamed) {
  for (const std::string line : {"c p shwo 1 0", "c p sow 1 2 0", "c show 1 0", "cp show 1 0"}) {
    expect_cases(
        {{"p cnf 2 0\n" + line + "\n",
          "2x(1 1) ! f:2: this line and any like it are comments, not 'c p show', so all variables are counted"}});
  }
}

TEST(Read, ProseIsNoNearMiss) {
  expect_cases(
      {{"c show 3 of 4 cases\nc shows 1 2\nc seed 1 2 0\nc p cnf 2 0\nc p protected 1 2 0\n"
        "c weight 10 20 are the ends\nc window 3 0 # wide\nc we 2 wrote it\np cnf 2 0\n",
        "2x(1 1)"}});
}

TEST(Read, WhetherAllVariablesAreBoolean) {
  EXPECT_TRUE(read_text("p cnf 200000000 0\n").is_boolean());
  EXPECT_TRUE(read_text("p csp 5000 0\nweights 1 2 : 3000\n").is_boolean());
  EXPECT_FALSE(read_text("p csp 5000 0\ndomain 3 : 5000\n").is_boolean());
}

TEST(Read, Graphs) {
  expect_cases({
      {"c x\np edge 3 2\ne 1 2\nE\t3 2 c y", "3x(1 1) | 1=1 2=1 | 2=1 3=1"},
      {"p col 2 1\nn 1 7\ne 2 2\n",
       "2x(1 1) | 2=1 2=1 ! f:2: the vertex weights are not used ! f:3: this edge is a loop, so no independent set has "
       "its vertex"},
      {"p ds 4 2\n1 2\nc x\n3 2\n", "4x(1 1) | 1=0 2=0 | 2=0 1=0 3=0 | 3=0 2=0 | 4=0"},
      {"p ds 0 0\n", ""},
      {"p td 4 2\n1 2\nc x\n3 2\n", "4x(1 1) | 1=1 2=1 | 2=1 3=1"},
      {"p edge 2 1\nd 2 L2\nv 0.5 1\nV 2 -1\nx MAXLENGTH 3.5\ne 1 2\n", "2x(1 1) | 1=1 2=1"},
      {"p td 2 1\nv 1 2\n", "f:2: expected two vertices, but found 'v'"},
      {"p edge 2 1\n1 2\n", "f:2: expected 'e' and two vertices, but found '1'"},
      {"p edge 2 1\ne 1 2 5\n", "f:2: expected the end of the line, but found '5'"},
      {"p ds 2 1\n1\n", "f:2: expected a vertex, but the line ends"},
      {"p ds 2 1\n1 3\n", "f:2: vertex 3 is past the 2 that the header declares; correct one of them"},
  });
  expect_cases(
      {{"p edge 2 2\ne 2 1\ne 1 1\n",
        "2x(1 1 1) | nae 1 2 | nae 1 ! f:3: this edge is a loop, so no colouring is proper"},
       {"p ds 1 0\n",
        "f:1: --colors applies to hypergraphs and 'p edge' graphs only, and this file is neither; leave it out"}},
      options_for(Format::automatic, 3));
  expect_cases(
      {{"p ds 3 2\n1 2\n2 3\n", "f: vertex 2 and its neighbours are past the limit of 2 variables in a constraint"}},
      {}, {.max_width = 2});
}

TEST(Read, Inequalities) {
  expect_cases({
      {"p cnf+ 3 5\n1\n2 0\n1 -2 3 <= 1\n1 -2 3 >= 2 0\n1 2 <= -1\n1 2 <=1 c <\n",
       "3x(1 1) | 1=0 2=0 | atmost 1 1=1 2=0 3=1 | atmost 1 1=0 2=1 3=0 | | 1=1 2=1"},
      {"p cnf+ 2 2\n1\n1 2 <= 1\n", "f:3: the clause before this line lacks its closing 0"},
      {"p cnf+ 2 1\n1 2 < 1\n", "f:2: expected a literal, '<=' or '>=', but found '<'"},
      {"p cnf+ 2 1\nw 2*1 3*2 >= 3\n", "f:2: inequalities with coefficients are not supported"},
  });
}

TEST(Read, Multipliers) {
  expect_cases({
      {"p cnf 1 0\nc MUST MULTIPLY BY 18446744073709551617 0\n", "1x(1 1) times 18446744073709551617 << 0"},
      {"c must multiply by 2**70\np cnf 1 0\nc MUST SHIFT BY 2 0\n", "1x(1 1) times 1 << 72"},
      {"p cnf 1 0\nc MUST MULTIPLY BY 1.5e-1/2", "1x(1 1) times 3/40 << 0"},
      {"p cnf 1 0\nc MUST MULTIPLY BY 0\n", "1x(1 1) times 0 << 0"},
      {"p cnf 1 0\nc MUST MULTIPLY BY 1 0\nc must shift gears\n", "1x(1 1)"},
      {"p cnf 1 0\nc MUST MULTIPLY BY 3**2\n",
       "f:2: expected a multiplier such as 48, 2**4, 3/8 or 2.5e-3, but found '3**2'"},
      {"p cnf 1 0\nc MUST MULTIPLY BY 1 + 2i 0\n", "f:2: expected the end of the line, but found '+'"},
      {"p cnf 1 0\nc MUST MULTIPLY BY -2\n", "f:2: negative multipliers are not supported, and this one is '-2'"},
      {"p cnf 1 0\nc MUST MULTIPLY BY 1/0\n", "f:2: the multiplier '1/0' divides by zero"},
      {"p cnf 1 0\nc MUST MULTIPLY BY 1e999999\n",
       "f:2: the multiplier '1e999999' is past the limit of 1000000 characters or an exponent of 100000"},
      {"p cnf 1 0\nc MUST SHIFT BY -1\n", "f:2: the power of 2 cannot be negative, but is -1"},
      {"p cnf 1 0\nc MUST SHIFT 3\n", "f:2: expected 'BY' and a number, but found '3'"},
      {"c MUST SHIFT BY 1\np cnf 1 0\nc MUST SHIFT BY 1\n",
       "f:3: this second multiplier may be meant to replace the first, or to join it; give only one"},
      {"p hs 1 0\nc MUST SHIFT BY 1\n", "f:2: multipliers are supported in CNF, DNF and KNF files only"},
  });
}

TEST(Read, AnOddSpaceDoesNotHideADirective) {
  const std::string advice = "' would change the count, but has a no-break space or the like; use plain spaces";
  expect_cases({
      {"p cnf 1 0\nc\u00A0MUST SHIFT BY 3\n", "f:2: 'c\\u00A0MUST SHIFT BY 3" + advice},
      {"p cnf 1 0\nc p\xA0 weight 1 0.5\n", "f:2: 'c p\\xA0 weight 1 0.5" + advice},
      {"p cnf 2 0\nc ind\u202F1 0\n", "f:2: 'c ind\\u202F1 0" + advice},
      {"p cnf 1 0\nc\u00A0voil\u00E0\nc ind\u00A0is short\n", "1x(1 1)"},
  });
}

TEST(Read, Csp) {
  expect_cases({
      {"p csp 3 6\ndomain 3\nforbid 1=0 3 = 2\ntable 1 2 : 2 1 | 0 0|2 1\nNAE 1 2 3 c x\natmost 1 1=1 2=2\nsum 3 2 3\n"
       "table 3:1",
       "3x(1 1 1) | 1=0 3=2 | table 1 2 : 0 0 2 1 | nae 1 2 3 | atmost 1 1=1 2=2 | sum 3 2 3 | table 3 : 1"},
      {"p csp 4 1\nforbid 2=2\nweights 1/4 3\nweights 1 0 2 : 2\ndomain 3: 2\nweights 5 6 : 4 4\n",
       "1x(0.25 3) 1x(1 0 2) 1x(0.25 3) 1x(5 6) | 2=2"},
      {"p csp 2 1\nforbid 1=2\n", "f:2: the value 2 is outside the domain of variable 1, which is 0 to 1"},
      {"p csp 2 1\nforbid 1=0 1=1\n", "f:2: variable 1 is repeated in one constraint; name it once"},
      {"p csp 2 1\nforbid 1 2\n", "f:2: expected '=' and a value after variable 1, but found '2'"},
      {"p csp 2 1\nnae 1 2 0\n", "f:2: there is no variable 0; they are numbered from 1, and lines have no closing 0"},
      {"p csp 2 1\nnae\n", "f:2: expected a variable, but the line ends"},
      {"p csp 2 1\nsum -1 1 2\n", "f:2: the bound cannot be negative, but is -1"},
      {"p csp 2 1\ntable 1 2 : 0 1 | 1\n",
       "f:2: tuple 2 has 1 value, but the table has 2 variables; separate tuples by '|'"},
      {"p csp 2 1\nalldiff 1 2\ndomain 0\n",
       "f:2: expected domain, weights, forbid, table, nae, atmost or sum, but found 'alldiff'"},
      {"p csp 2 1\nforbid 1=5\ndomain 0\n", "f:3: a domain needs at least one value"},
      {"p csp 2 0\ndomain 40000\n", "f:2: the domain size is 40000, past the limit of 32768"},
      {"p csp 2 0\ndomain 3 1\n", "f:2: expected ':' before the variables, but found '1'"},
      {"p csp 2 0\nweights 1 2\ndomain 3 : 2\n",
       "f:2: the line has 2 weights, but variable 2 has 3 values; match it with 'domain'"},
      {"p csp 2 0\ndomain 3 : 1\ndomain 4 : 2 1\n",
       "f:3: variable 1 is in an earlier 'domain' line that differs; remove one"},
      {"p csp 2 0\nweights 1 2\nweights 1 3\n", "f:3: an earlier 'weights' line for all variables differs; remove one"},
      {"p csp 2 0\ndomain 3 : 1\ndomain 4\n",
       "f:3: this 'domain' line for all variables follows one for some; move it above that"},
  });
}

TEST(Read, Limits) {
  expect_cases({{"p cnf 4 1\n1 2\n3\n0\n", "4x(1 1) | 1=0 2=0 3=0"},
                {"p cnf 4 1\n1 2\n3 4\n0\n", "f:4: the clause is past the limit of 3 variables"},
                {"p cnf 4 2\n1 2 3 0\n1 2 3 0\n", "f:1: the instance is past the limit of 5 literals"}},
               {}, {.max_width = 3, .max_literals = 5});
  Runtime runtime;
  const ReadSizes sizes{.piece = 16, .max_line = 20};
  EXPECT_EQ(outcome("p cnf 1 0\nc" + std::string(60, '-'), {}, runtime, sizes),
            "f:2: the line is past the limit of 20 bytes");
  EXPECT_EQ(outcome("p cnf 1 1\n1" + std::string(12, ' ') + "1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 2 0", {}, runtime, sizes),
            "f:2: variable 2 is past the 1 that the header declares; correct one of them");
}

TEST(Read, NumbersOfEveryLength) {
  std::mt19937 random(1);
  std::string text = "p cnf 250000000 1\n";
  std::vector<Literal> expected;
  for (int i = 0; i < 5000; ++i) {
    const auto variable = static_cast<Variable>(random() % 250'000'000 >> random() % 28);
    expected.push_back({variable, static_cast<Polarity>(random() % 2)});
    text += fmt::format("{}{}{}", expected.back().value == 1 ? "-" : "", variable + 1, i % 7 == 0 ? " \r\n\t" : " ");
  }
  Runtime runtime;
  const Instance instance = read_text(text + "0", "f", {}, runtime, {.piece = 1000});
  EXPECT_TRUE(std::ranges::equal(InstanceAccess::system(instance).scope(0), expected));
}

double nearest_double(const std::string& digits) {
  double value = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

// Decimals whose digits add up to 0.99...9(10) are each other's complements.
TEST(Read, WeightsAndComplementsAreTheNearestDoubles) {
  std::mt19937 random(2);
  for (unsigned trial = 0; trial < 20'000; ++trial) {
    std::string weight = "0.";
    std::string complement = "0.";
    for (unsigned place = 0; place < 14 + trial % 8; ++place) {
      const auto digit = place < trial % 5 ? 9 : random() % 10;
      weight += static_cast<char>('0' + digit);
      complement += static_cast<char>('9' - digit);
    }
    const io::Weight expected{nearest_double(weight + '3'), nearest_double(complement + '7')};
    ASSERT_TRUE(io::parse_weight(weight + '3') == expected) << weight;
  }
  EXPECT_EQ(io::parse_weight("9007199254740993").value().value, 9007199254740992.0);
  EXPECT_EQ(io::parse_weight("9007199254740995").value().value, 9007199254740996.0);
}

TEST(Read, QuotesAreSafeToPrint) {
  EXPECT_EQ(io::quote("a\x1B[2J\xFF\xC3 \u00E9\u202F\xC2\x9B"), "'a\\x1B[2J\\xFF\\xC3 \u00E9\\u202F\\u009B'");
  EXPECT_EQ(io::quote(std::string(1000, 'x')), "'" + std::string(40, 'x') + "...'");
}

}  // namespace
}  // namespace lllcount
