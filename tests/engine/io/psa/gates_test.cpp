// Formulas, names and the choice of the top gate.

#include <algorithm>
#include <functional>
#include <numeric>
#include <random>

#include "engine/io/psa/models.hpp"

namespace lllcount::testing::psa {
namespace {

// A formula as text, and as its truth under each assignment of five events.
struct Formula {
  std::string text;
  std::function<bool(unsigned)> holds;
};

bool connective_holds(std::string_view tag, const std::vector<bool>& values, long least, long most) {
  const long count = std::ranges::count(values, true);
  const auto chain = [&](auto step) {
    return std::accumulate(values.begin() + 1, values.end(), bool{values[0]}, step);
  };
  if (tag == "and" || tag == "nand") return (count == std::ssize(values)) == (tag == "and");
  if (tag == "or" || tag == "nor") return (count > 0) == (tag == "or");
  if (tag == "xor") return chain(std::not_equal_to<bool>());
  if (tag == "iff") return chain(std::equal_to<bool>());
  if (tag == "not") return count == 0;
  if (tag == "imply") return !values[0] || values[1];
  return count >= least && (tag == "atleast" || count <= most);
}

Formula random_formula(std::mt19937& random, const std::vector<Formula>& leaves, int depth) {
  constexpr auto kTags = std::to_array<std::string_view>(
      {"and", "or", "nand", "nor", "xor", "iff", "not", "imply", "atleast", "cardinality"});
  if (depth == 0 || random() % 5 == 0) return leaves[random() % leaves.size()];
  const std::string_view tag = kTags.at(random() % kTags.size());
  std::size_t size = 1 + random() % 4;
  if (tag == "not" || tag == "imply") size = tag == "not" ? 1 : 2;
  const auto least = static_cast<long>(random() % 4);
  const auto most = least + static_cast<long>(random() % 2);
  std::vector<Formula> arguments;
  std::string content;
  for (std::size_t i = 0; i < size; ++i)
    content += arguments.emplace_back(random_formula(random, leaves, depth - 1)).text;
  std::string attributes = tag == "atleast" || tag == "cardinality" ? fmt::format("min='{}'", least) : "";
  if (tag == "cardinality") attributes += fmt::format(" max='{}'", most);
  return {tagged(tag, content, attributes), [=](unsigned assignment) {
            std::vector<bool> values;
            values.reserve(size);
            for (const Formula& argument : arguments) values.push_back(argument.holds(assignment));
            return connective_holds(tag, values, least, most);
          }};
}

TEST(OpenPsa, RandomFormulasMatchTheirTruthTables) {
  constexpr std::array kProbabilities{0.11, 0.23, 0.47, 0.61, 0.83};
  std::mt19937 random(1);
  int open_questions = 0;
  for (int round = 0; round < 300; ++round) {
    std::string text = defined("house-event", "on", "<constant value='true'/>") + defined("house-event", "off", "");
    std::vector<Formula> leaves{{use("on", "house-event"), [](unsigned) { return true; }},
                                {use("off"), [](unsigned) { return false; }},
                                {"<constant value='false'/>", [](unsigned) { return false; }}};
    for (unsigned i = 0; i < kProbabilities.size(); ++i) {
      text += event(fmt::format("e{}", i), fmt::to_string(kProbabilities.at(i)));
      for (const char* sort : {"event", "basic-event"}) {
        leaves.push_back({use(fmt::format("e{}", i), sort), [i](unsigned bits) { return (bits >> i & 1U) != 0; }});
      }
    }
    for (const char* name : {"g1", "g2", "top"}) {
      const Formula formula = random_formula(random, leaves, 2);
      text.insert(0, gate(name, formula.text));
      leaves.push_back({use(name, "gate"), formula.holds});
    }
    long double truth = 0;
    for (unsigned bits = 0; bits < 1U << kProbabilities.size(); ++bits) {
      long double probability = 1;
      for (unsigned i = 0; i < kProbabilities.size(); ++i)
        probability *= (bits >> i & 1U) != 0 ? kProbabilities.at(i) : 1 - kProbabilities.at(i);
      if (leaves.back().holds(bits)) truth += probability;
    }
    open_questions += truth > 0 && truth < 0.999999 ? 1 : 0;
    expect_probability(tree(text), truth, with_top("top"));
  }
  EXPECT_GT(open_questions, 150);
}

std::string over_a_and_b(std::string_view formula) {
  return tree(gate("g", formula) + event("a", "0.1") + event("b", "0.3"));
}

TEST(OpenPsa, ARepeatedArgumentCountsEachTime) {
  const std::string arguments = use("a") + use("b") + use("T.a");
  const std::string vote = over_a_and_b(tagged("atleast", arguments, "min='2'"));
  expect_probability(vote, 0.1);
  expect_probability(over_a_and_b(tagged("xor", arguments)), 0.3);
  EXPECT_EQ(warnings_of(vote),
            "f:2: the gate 'g' repeats the basic event 'a' in <atleast>, where it counts each time\n");
  EXPECT_EQ(warnings_of(over_a_and_b(tagged("or", arguments))), "");
  EXPECT_EQ(warnings_of(over_a_and_b(tagged("atleast", use("a"), "min='2'"))),
            "f:2: the gate 'g' asks for 2 of 1 argument in <atleast>, which never holds\n");
}

TEST(OpenPsa, MalformedFormulasAreRefused) {
  const std::string both = use("a") + use("b");
  for (const auto& [formula, start] : std::vector<std::pair<std::string, std::string>>{
           {both, "<define-gate> must hold 1 element, not 2"},
           {"<and/>", "<and> must hold at least 1 element, not 0"},
           {tagged("not", both), "<not> must hold 1 element, not 2"},
           {tagged("pand", both), "<pand> is not supported inside <define-gate>"},
           {tagged("atleast", both), "<atleast> needs the attribute 'min'"},
           {tagged("atleast", both, "min='-1'"), "'min' must be a whole number"},
           {tagged("atleast", both, "min='1' min='2'"), "<atleast> has the attribute 'min' twice"},
           {tagged("atleast", both, "min='1' max='1'"), "the attribute 'max' of <atleast> is not supported"},
           {tagged("cardinality", both, "min='2' max='1'"), "<cardinality> has min 2 above max 1"},
           {"<event name='a' negated='true'/>", "the attribute 'negated' of <event>"},
           {"<constant value='yes'/>", "<constant> must be true or false, not 'yes'"},
           {use("c"), "the gate 'g' uses the event 'c', which is not defined"},
           {use("a", "gate"), "the gate 'g' uses the basic event 'a' as a gate"},
           {"<event name='a' type='house-event'/>", "the gate 'g' uses the basic event 'a' as a house event"},
           {use("g"), "there is a cycle: the gate 'g' uses itself"}}) {
    expect_refusal(over_a_and_b(formula), "f:2: " + start);
  }
}

TEST(OpenPsa, ACycleIsNamedEvenBesideTheTop) {
  expect_refusal(
      tree(gate("top", use("a")) + event("a", "0.1") + gate("x", use("y")) + gate("y", use("z")) + gate("z", use("x"))),
      "f:4: there is a cycle: the gate 'x' uses itself through 'y', 'z'");
}

TEST(OpenPsa, LongChainsNeedNoStack) {
  constexpr int kLength = 40'001;
  std::string text = defined("basic-event", fmt::format("g{}", kLength), use("p0", "parameter"));
  for (int i = 0; i < kLength; ++i) {
    text += gate(fmt::format("g{}", i), tagged("not", use(fmt::format("g{}", i + 1))));
    text += defined("parameter", fmt::format("p{}", i),
                    i + 1 < kLength ? use(fmt::format("p{}", i + 1), "parameter") : number("0.25"));
  }
  expect_probability(tree(text), 0.75);
}

TEST(OpenPsa, NestingHasALimit) {
  std::string formula = use("a");  // With the three elements around it, it is 4 deep.
  for (int depth = 4; depth < 1000; ++depth) formula = tagged("not", formula);
  expect_probability(over_a_and_b(formula), 0.1);
  expect_refusal(over_a_and_b(tagged("not", formula)), "f:2: elements are nested past the limit of 1000");
}

// Each tree has its own 'x' and 'top'.
std::string two_trees(std::string_view more = "") {
  const std::string top = defined("gate", "top", tagged("and", use("x") + use("shared")), "role='private'");
  return model(defined("fault-tree", "A", top + event("x", "0.1", "role='private'")) +
               defined("fault-tree", "B", top + event("x", "0.2", "role='private'") + std::string(more)) +
               tagged("model-data", event("shared", "0.5") + event("x", "0.9")));
}

TEST(OpenPsa, PrivateNamesHidePublicOnes) {
  expect_probability(two_trees(), 0.05, with_top("A.top"));
  expect_probability(two_trees(), 0.1, with_top("B.top"));
  expect_probability(two_trees(gate("either", tagged("or", use("A.top") + use("top")))), 0.5 * (1 - 0.9 * 0.8));
}

TEST(OpenPsa, ComponentsPassOnTheirRole) {
  const std::string inner =
      defined("component", "In", gate("g", tagged("and", use("x") + use("y"))) + event("y", "0.5", "role='public'"));
  const std::string outer = defined("component", "Out", event("x", "0.2") + inner, "role='private'");
  expect_probability(tree(gate("top", use("Out.In.g")) + outer), 0.1);
  expect_probability(tree(gate("top", tagged("xor", use("T.Out.In.g") + use("y"))) + outer), 0.4);
  expect_refusal(
      tree(gate("top", use("g")) + outer),
      "f:2: the gate 'top' uses the event 'g', which is not defined here; there is the private 'T.Out.In.g'");
  expect_refusal(tree(outer + event("x", "0.3")), "f:3: 'x' may mean 'T.Out.x' or the public 'T.x'");
}

TEST(OpenPsa, OnlyAPlainRedefinitionIsAllowed) {
  const std::string again = tree(gate("g", use("a")) + event("a", "0.1") + event("a", "0.2"));
  expect_probability(again, 0.2);
  EXPECT_EQ(warnings_of(again), "f:4: the basic event 'a' is defined again; the last definition counts\n");
  expect_refusal(tree(gate("a", use("a")) + event("a", "0.1")),
                 "f:3: the basic event 'a' has the name of the gate on line 2");
  expect_refusal(two_trees(event("shared", "0.1")),
                 "f:9: the basic event 'shared' has the name of the basic event on line 7");
}

TEST(OpenPsa, TheTopMustBeClear) {
  expect_refusal(two_trees(), "f: 2 gates are at the top of the model; choose one with --top: 'A.top', 'B.top'");
  expect_refusal(two_trees(), "f: 2 gates are called 'top'; choose one with --top: 'A.top', 'B.top'", with_top("top"));
  expect_refusal(two_trees(), "f: there is no gate 'x'; at the top of the model: 'A.top', 'B.top'", with_top("x"));
  expect_refusal(model(""), "f: the model defines no gate");
  for (const char* name : {"g", "B.g"}) expect_probability(two_trees(gate("g", use("x"))), 0.2, with_top(name));
  expect_probability(two_trees(defined("gate", "g", use("x"), "role='private'")), 0.2, with_top("g"));
}

TEST(OpenPsa, TheInstanceHasTheNamedEventsBelowTheTop) {
  Instance instance =
      read_text(two_trees(defined("basic-event", "unused", "<periodic-test/>")), "f", with_top("B.top"));
  EXPECT_EQ(instance.top_event(), "B.top");
  ASSERT_EQ(instance.variable_count(), 2);
  EXPECT_EQ(instance.variable_name(0), "B.x");
  EXPECT_EQ(instance.variable_name(1), "shared");
  EXPECT_THROW(static_cast<void>(instance.variable_name(2)), InvalidArgument);
  EXPECT_EQ(instance.variable_name(instance.add_variables(1)), "");
  EXPECT_EQ(Instance().top_event(), "");
}

}  // namespace
}  // namespace lllcount::testing::psa
