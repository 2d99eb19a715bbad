// Expressions and common-cause groups.

#include <cmath>
#include <numbers>

#include "engine/io/psa/models.hpp"

namespace lllcount::testing::psa {
namespace {

constexpr std::string_view kTime = "<system-mission-time unit='hours'/>";

// Arguments that are no elements are numbers.
std::string of(std::string_view tag, std::initializer_list<std::string_view> arguments) {
  std::string content;
  for (const std::string_view argument : arguments)
    content += argument.starts_with('<') ? std::string(argument) : number(argument);
  return tagged(tag, content);
}

// The expression is on line 3.
std::string one_event(std::string_view expression, std::string_view more = "") {
  return tree(gate("g", use("a")) + defined("basic-event", "a", expression) + std::string(more));
}

TEST(OpenPsa, EachOperationHasItsValue) {
  const std::string no = "<bool value='false'/>";
  for (const auto& [expression, truth] : std::vector<std::pair<std::string, double>>{
           {number(" +2.5E-1 "), 0.25},
           {"<int value='1'/>", 1},
           {no, 0},
           {of("add", {"0.1", "-0.2", "0.4"}), 0.3},
           {of("sub", {"0.9", "0.6", "0.1"}), 0.2},
           {of("mul", {"0.5", "3", "0.2"}), 0.3},
           {of("div", {"<pi/>", "2", "4"}), std::numbers::pi / 8},
           {of("neg", {"-0.2"}), 0.2},
           {of("abs", {"-0.2"}), 0.2},
           {of("mod", {"7", "3"}), 1},
           {of("pow", {"0.5", "3"}), 0.125},
           {of("sqrt", {"0.04"}), 0.2},
           {of("ceil", {"0.2"}), 1},
           {of("floor", {"0.8"}), 0},
           {of("min", {"0.3", "0.1", "2"}), 0.1},
           {of("max", {"0.3", "0.7", "-2"}), 0.7},
           {of("mean", {"0.1", "0.2", "0.6"}), 0.3},
           {of("exp", {"-1"}), 1 / std::numbers::e},
           {of("log", {"2"}), std::numbers::ln2},
           {of("log", {"1.25"}), std::log(1.25)},
           {of("log10", {"2"}), std::log10(2)},
           {of("sin", {"0.5"}), std::sin(0.5)},
           {of("cos", {"0.5"}), std::cos(0.5)},
           {of("tan", {"0.5"}), std::tan(0.5)},
           {of("asin", {"0.6"}), std::asin(0.6)},
           {of("acos", {"0.6"}), std::acos(0.6)},
           {of("atan", {"0.6"}), std::atan(0.6)},
           {of("sinh", {"0.5"}), std::sinh(0.5)},
           {of("tanh", {"0.5"}), std::tanh(0.5)},
           {of("div", {of("cosh", {"0.5"}), "2"}), std::cosh(0.5) / 2},
           {of("not", {no}), 1},
           {of("and", {"1", no}), 0},
           {of("or", {"1", no}), 1},
           {of("ite", {no, of("div", {"1", "0"}), "0.3"}), 0.3},
           {of("ite", {"1", "0.2", "0.3"}), 0.2},
           {of("switch", {of("case", {no, "0.1"}), of("case", {"1", "0.2"}), "0.3"}), 0.2},
           {of("switch", {of("case", {no, "0.1"}), "0.3"}), 0.3},
           {of("exponential", {"1e-4", kTime}), 1 - std::exp(-0.876)},
           {of("GLM", {"0.1", "0.02", "0.03", "10"}), 0.4 - 0.3 * std::exp(-0.5)},
           {of("GLM", {"0.1", "0", "0", "10"}), 0.1},
           {of("Weibull", {"100", "2", "10", "60"}), 1 - std::exp(-0.25)},
           {of("Weibull", {"100", "2", "10", "5"}), 0},
           {of("Weibull", {"2", "400", "0", "60"}), 1},
           {of("Weibull", {"2000", "400", "0", "60"}), 0},
           {of("Weibull", {"1e300", "0.0025", "0", "1e-100"}), 1 - std::exp(-0.1)},
           {of("exponential", {"1e200", "1e200"}), 1},
           {of("exponential", {"1e-200", "1e-200"}), 0},
           {of("exponential", {"1e-200", "1e-105"}), 0},
           {of("GLM", {"0", "1e-200", "0", "1e-105"}), 0},
           {of("periodic-test", {"1e-305", "10", "5", "1"}), 0},
           {of("exponential", {"1e-4", "<mission-time/>"}), 1 - std::exp(-0.876)},
           {of("histogram", {"0.1", of("bin", {"0.2", "3"}), of("bin", {"0.6", "1"})}), (3 * 0.15 + 0.4) / 4},
           {of("uniform-deviate", {"0.1", "0.4"}), 0.25},
           {of("normal-deviate", {"0.1", "0.01"}), 0.1},
           {of("lognormal-deviate", {"0.01", "3", "0.95"}), 0.01},
           {of("lognormal-deviate", {"-5", "2"}), std::exp(-3)},
           {of("gamma-deviate", {"2", "0.1"}), 0.2},
           {of("beta-deviate", {"1", "3"}), 0.25}}) {
    const Truth found = truth_of(one_event(expression));
    SCOPED_TRACE(expression);
    expect_close(found.fails, truth);
    expect_close(found.holds, 1 - truth);
  }
}

TEST(OpenPsa, ComparisonsTellLessEqualAndMore) {
  for (const auto& [tag, truths] : std::vector<std::pair<std::string, std::string>>{
           {"eq", "010"}, {"df", "101"}, {"lt", "100"}, {"gt", "001"}, {"leq", "110"}, {"geq", "011"}}) {
    for (std::size_t i = 0; i < 3; ++i)
      expect_probability(one_event(of(tag, {std::to_string(i), "1"})), truths[i] - '0');
  }
}

TEST(OpenPsa, ProbabilitiesNearZeroAndOneKeepTheirDigits) {
  expect_probability(one_event(of("exponential", {"1e-20", "3"})), 3e-20);
  expect_probability(one_event(of("sub", {"1", of("exp", {of("mul", {"-1e-20", "3"})})})), 3e-20);
  expect_probability(one_event(of("sub", {"1", of("mul", {"0.99999999999999999999", "0.99999999999999999998"})})),
                     3e-20);
  expect_probability(one_event(of("sub", {"1", of("pow", {of("sub", {"1", "1e-20"}), "3"})})), 3e-20);
  expect_probability(one_event(of("pow", {of("sub", {"1", "1e-20"}), "1e20"})), 1 / std::numbers::e);
  expect_probability(one_event(of("GLM", {"0", "1e-20", "1e-21", "3"})), 3e-20);
  expect_close(truth_of(one_event(of("exponential", {"1", "100"}))).holds, std::exp(-100));
  expect_close(truth_of(one_event(number("0.999999999999"))).holds, 1e-12);
  expect_probability(one_event(of("exponential", {"1", "720"})), 1);
}

void expect_tested(std::initializer_list<std::string_view> arguments, double truth) {
  expect_probability(one_event(of("periodic-test", arguments)), truth);
}

TEST(OpenPsa, APeriodicTestRenewsAComponent) {
  expect_tested({"0.01", "10", "25", "20"}, -std::expm1(-0.2));
  expect_tested({"0.01", "10", "25", "48"}, -std::expm1(-0.03));
  expect_tested({"0.01", "10", "25", "45"}, -std::expm1(-0.1));  // The test that is due has not happened.
  expect_tested({"0.01", "0.7", "0", "2.1"}, -std::expm1(-0.007));
}

TEST(OpenPsa, ARepairAfterAPeriodicTestTakesTime) {
  // The probability of working after `time`, from the probability at a test, for the rates 0.01 and 0.2.
  const auto later = [](double working, double time) {
    return working * std::exp(-0.01 * time) +
           (1 - working) * (std::exp(-0.01 * time) - std::exp(-0.2 * time)) * 0.2 / 0.19;
  };
  expect_tested({"0.01", "0.2", "10", "25", "48"}, 1 - later(later(later(std::exp(-0.25), 10), 10), 3));
  const double steady = later(0, 10) / (1 - later(1, 10) + later(0, 10));
  expect_tested({"0.01", "0.2", "10", "25", "1000000000028"}, 1 - later(steady, 3));
  expect_tested({"0.1", "0.1", "10", "5", "8"}, 1 - std::exp(-0.3) * (std::exp(-0.5) - 0.3 * std::expm1(-0.5)));
  expect_tested({"1e-20", "1", "10", "5", "8"}, 3e-20 + 5e-20 * std::exp(-3));
}

TEST(OpenPsa, APeriodicTestMayTakeTimeAndErr) {
  // The first test begins at 5 and takes 2. It breaks 0.1, finds 0.8, and 0.3 of the repairs are bad.
  const auto expect_at = [](std::string_view time, std::string_view available, double truth) {
    expect_tested({"0.01", "0.05", "0.2", "10", "5", "0.1", "2", available, "0.8", "0.3", time}, truth);
  };
  expect_at("6", "1", 1 - std::exp(-0.05) * 0.9 * std::exp(-0.05));
  expect_at("6", "0", 1);
  const double passed = std::exp(-0.05) * 0.9 * std::exp(-0.1);
  const double back = (1 - passed) * 0.8 * 0.7 * (std::exp(-0.03) - std::exp(-0.6)) * 0.2 / 0.19;
  expect_at("10", "0", 1 - passed * std::exp(-0.03) - back);
}

TEST(OpenPsa, TheMissionTimeReachesParameters) {
  const std::string text =
      one_event(of("exponential", {use("a", "parameter"), use("t", "parameter")}),
                defined("parameter", "a", number("0.01"), "unit='hours-1'") + defined("parameter", "t", kTime));
  ReadOptions options;
  options.mission_time = 24;
  expect_probability(text, 1 - std::exp(-0.24), options);
  EXPECT_EQ(warnings_of(text, options), "");
  EXPECT_EQ(warnings_of(one_event(number("0.1")), options),
            "f:2: nothing below the gate 'g' depends on --mission-time\n");
  options.mission_time = -1;
  EXPECT_THROW(truth_of(text, options), InvalidArgument);
}

TEST(OpenPsa, DeviatesGetOneWarning) {
  const std::string deviate = of("uniform-deviate", {"0.1", "0.2"});
  EXPECT_EQ(warnings_of(one_event(of("mul", {deviate, deviate}))),
            "f:3: <uniform-deviate> and any other deviate stand for their means; the bounds leave out their spread\n");
}

TEST(OpenPsa, BadProbabilitiesAreRefused) {
  for (const auto& [expression, start] : std::vector<std::pair<std::string, std::string>>{
           {"", "the basic event 'a' has no probability"},
           {number("1.5"), "the basic event 'a' has the probability 1.5; it must be from 0 to 1"},
           {number("-0.5"), "the basic event 'a' has the probability -0.5"},
           {number("1e-305"), "the basic event 'a' has the probability 1e-305, below the limit"},
           {number("1e-999"), "'1e-999' is not a number"},
           {number("NaN"), "'NaN' is not a number"},
           {number("0,5"), "'0,5' has a comma; write a decimal point"},
           {"<int value='0.5'/>", "an <int> must be whole"},
           {of("div", {"1", "0"}), "in the basic event 'a', <div> of 1, 0 is undefined"},
           {of("mul", {"1e-200", "1e-200"}), "in the basic event 'a', <mul> of"},
           {of("exponential", {"-1", "-1"}), "in the basic event 'a', <exponential> of -1, -1"},
           {of("exponential", {"1"}), "<exponential> must hold 2 elements, not 1"},
           {of("switch", {of("case", {"0", "0.1"})}), "no <case> holds"},
           {of("periodic-test", {"1e-4", "0", "0", "9"}), "in the basic event 'a', <periodic-test> of 0.0001, 0, 0, 9"},
           {of("periodic-test", {"1", "1", "1", "1", "1", "1"}),
            "<periodic-test> must hold 4, 5 or 11 elements, not 6"},
           {of("histogram", {"0.3", of("bin", {"0.2", "1"})}), "in the basic event 'a', <histogram> of 0.3, 0.2, 1"},
           {of("histogram", {"0.1", of("bin", {"0.2", "0"})}), "in the basic event 'a', <histogram> of 0.1, 0.2, 0"},
           {of("weibull", {"1"}),
            "<weibull> is not supported inside <define-basic-event>; letter case matters, so write 'Weibull'"},
           {"<float Value='1'/>",
            "the attribute 'Value' of <float> is not supported; letter case matters, and there is 'value'"},
           {"<system-mission-time unit='years'/>", "the unit 'years' is not supported"},
           {use("p", "parameter"), "the basic event 'a' uses the parameter 'p', which is not defined"}}) {
    expect_refusal(one_event(expression), "f:3: " + start);
  }
  const std::string p = use("p", "parameter");
  expect_refusal(one_event(p, defined("parameter", "p", p)), "f:4: there is a cycle: the parameter 'p' uses itself");
  expect_refusal(one_event(p, defined("parameter", "p", number("1"), "unit='fit'")), "f:4: the unit 'fit'");
}

// Each of three members has the probability 0.1. The group is on line 3.
std::string grouped(std::string_view formula, std::string_view kind, std::initializer_list<std::string_view> factors) {
  std::string list;
  for (const std::string_view factor : factors)
    list += factor.starts_with('<') ? std::string(factor) : of("factor", {factor});
  const std::string members =
      tagged("members", use("a", "basic-event") + use("b", "basic-event") + use("c", "basic-event"));
  return tree(gate("g", formula) + defined("CCF-group", "P",
                                           members + of("distribution", {"0.1"}) + tagged("factors", list),
                                           fmt::format("model='{}'", kind)));
}

// That a and b both fail, from the probabilities of a cause that fails one, two and three given members.
double pair_fails(double one, double two, double three) {
  const double alone = 1 - (1 - one) * (1 - two);
  return 1 - (1 - two) * (1 - three) * (1 - alone * alone);
}

TEST(OpenPsa, CommonCausesFailMembersTogether) {
  const std::string both = tagged("and", use("a") + use("b"));
  expect_probability(grouped(both, "beta-factor", {"0.2"}), pair_fails(0.08, 0, 0.02));
  expect_probability(grouped(both, "MGL", {"0.2", "0.3"}), pair_fails(0.08, 0.007, 0.006));
  expect_probability(grouped(both, "alpha-factor", {"0.7", "0.2", "0.1"}),
                     pair_fails(0.07 / 1.4, 0.02 / 1.4, 0.03 / 1.4));

  const Instance instance = read_text(grouped(use("b"), "MGL", {"0.2", "0"}));
  ASSERT_EQ(instance.variable_count(), 3);
  EXPECT_EQ(instance.variable_name(1), "P[a b]");
}

std::string factor(int level, std::string_view digits) {
  return tagged("factor", number(digits), fmt::format("level='{}'", level));
}

TEST(OpenPsa, FactorsComeInAnyOrderAndMayEndEarly) {
  const std::string both = tagged("and", use("a") + use("b"));
  expect_probability(grouped(both, "MGL", {factor(3, "0.3"), factor(2, "0.2")}), pair_fails(0.08, 0.007, 0.006));
  expect_probability(grouped(both, "MGL", {"0.2"}), pair_fails(0.08, 0.01, 0));
  expect_probability(grouped(both, "alpha-factor", {"0.8", "0.2"}), pair_fails(0.08 / 1.2, 0.02 / 1.2, 0));
  expect_probability(grouped(both, "phi-factor", {factor(2, "0.2"), "0.1", factor(1, "0.7")}),
                     pair_fails(0.07, 0.02, 0.01));
  expect_probability(grouped(both, "phi-factor", {"0.9", "0.1"}), pair_fails(0.09, 0.01, 0));
}

TEST(OpenPsa, AGroupIsLimitedByItsCauses) {
  const auto with_members = [](int size, std::initializer_list<std::string_view> factors) {
    std::string text = grouped(use("a"), "MGL", factors);
    for (int i = 3; i < size; ++i) text.insert(text.find("</members>"), use(fmt::format("m{}", i), "basic-event"));
    return text;
  };
  EXPECT_EQ(read_text(with_members(70, {"0.2"})).variable_count(), 70);
  expect_refusal(with_members(70, {"0.2", "0.2"}),
                 "f:3: the common-cause group 'P', with 70 members and levels up to 3, is past the limit");
}

TEST(OpenPsa, DoubtfulGroupsAreRefused) {
  expect_refusal(grouped(use("a"), "psi-factor", {"1"}),
                 "f:3: <define-CCF-group> with the model 'psi-factor' is not supported");
  expect_refusal(grouped(use("a"), "mgl", {"1"}),
                 "f:3: there is no model 'mgl'; letter case matters, and there is 'MGL'");
  expect_refusal(grouped(use("a"), "phi-factor", {"0.5", "0.2"}), "f:3: the phi factors add up to 0.7, not 1");
  expect_refusal(grouped(use("a"), "MGL", {factor(3, "0.1")}),
                 "f:3: the common-cause group 'P' lacks the factor of level 2");
  expect_refusal(grouped(use("a"), "MGL", {factor(3, "0.1"), "0.2"}), "f:3: the common-cause group 'P' has no level 4");
  expect_refusal(grouped(use("a"), "MGL", {"0.2", factor(2, "0.1")}),
                 "f:3: the common-cause group 'P' has two factors of level 2");
  expect_refusal(grouped(use("a"), "beta-factor", {"0.2", "0.1"}), "f:3: the common-cause group 'P' has no level 3");
  expect_refusal(grouped(use("a"), "alpha-factor", {"0", "0", "0"}), "f:3: some alpha factor must be above 0");
  std::string twice = grouped(use("a"), "beta-factor", {"0.2"});
  twice.insert(twice.find("</define-fault-tree>"), event("a", "0.1"));
  expect_refusal(twice, "f:4: the basic event 'a' has the name of the basic event on line 3");
}

}  // namespace
}  // namespace lllcount::testing::psa
