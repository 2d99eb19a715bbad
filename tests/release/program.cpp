// A program written against release 0.1, which uses each of its public names. Do not bring it up to date: that it
// compiles and passes as it stands is the test. Its argument is the path of kinds.csp.
#include <algorithm>
#include <cmath>
#include <iostream>
#include <lllcount/lllcount.hpp>
#include <sstream>

namespace {

using namespace lllcount;

// Of the 324 that all assignments of kinds.csp weigh, by enumeration.
constexpr double kSolutions = 103.5;
constexpr double kSolutionsWithoutTheSum = 142.5;

void require(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

bool brackets(const Estimate& range, double truth) {
  const auto [estimate, lower, upper] = range;
  return lower <= truth + 1e-12 && truth - 1e-12 <= upper && lower <= estimate && estimate <= upper;
}

template <class Thrown, class Action>
bool throws(Action action) {
  try {
    action();
  } catch (const Error& error) {
    return dynamic_cast<const Thrown*>(&error) != nullptr;
  }
  return false;
}

Instance kinds_in_code() {
  Instance instance;
  const Variable first = instance.add_variables(3, 3);
  const Variable coin = instance.add_variables(1);
  const Variable die = instance.add_variables(1, 3);
  const Variable bit = instance.add_variables(1);
  instance.set_weights(coin, {0.75, 0.25});
  instance.set_weights(die, {1, 2, 3});
  instance.forbid({{first, 0}, Setting{.variable = coin, .value = 1}});
  instance.forbid_tuples({0, 1}, {{0, 1}, {2, 2}});
  instance.not_all_equal({0, 1, 2});
  instance.at_most(1, {{1, 2}, {2, 2}, {die, 2}});
  require(instance.sum_at_most(4, {0, 2, die, bit}) == 4, "constraints are numbered from 0");
  return instance;
}

void check_kinds(const Instance& instance) {
  require(instance.variable_count() == 6 && instance.constraint_count() == 5, "the sizes");
  require(instance.weighted() && !instance.counts_failures(), "what is counted");
  const Result result = count(instance);
  require(result.status == Status::ok && result.guarantee == Guarantee::exact, "a small count is exact");
  require(result.method == Method::exact && result.reason.empty() && result.epsilon_reached < 1e-9, "its report");
  require(result.quantity == Quantity::solutions && !result.rests_on_stated_bounds && result.threads > 0, "its terms");
  require(brackets(result.log10_count, std::log10(kSolutions)), "the count");
  require(brackets(result.ln_probability, std::log(kSolutions / 324)), "P");
  require(brackets(result.failure_probability, 1 - kSolutions / 324), "1 - P");
  require(brackets(result.log10_failure_probability, std::log10(1 - kSolutions / 324)), "its logarithm");
  require(!result.exact_count && result.count_is_positive == true, "a weighted count is no integer");

  const double chance = 1 - kSolutions / kSolutionsWithoutTheSum;
  const Marginal last = marginal(instance, 4);
  require(brackets(last.probability, chance) && brackets(last.log10_probability, std::log10(chance)), "a marginal");
  require(brackets(marginals(instance).at(4).probability, chance), "all marginals");

  const Inspection inspection = inspect(instance);
  const Figures& figures = inspection.figures;
  require(figures.variables == 6 && figures.constraints == 5 && figures.components == 1, "the figures");
  require(figures.max_degree == 4 && !figures.degree_is_bound && !figures.load_is_bound, "the degree");
  require(figures.condition > 1 && figures.max_violation < figures.load && figures.load < 1.01 * figures.mass, "loads");
  const auto verdict = std::ranges::find(inspection.verdicts, Method::randomized, &Verdict::method);
  require(verdict != inspection.verdicts.end() && !verdict->applies && !verdict->explanation.empty(), "a verdict");
  require(!inspection.has_witness, "the witness");
  const auto& [constraint, violation_chance, neighbour_mass] = inspection.obstacles.at(0);
  require(constraint < 5 && violation_chance > 0 && neighbour_mass > 0, "an obstacle");
}

// Two clauses of ten literals that share eight: 2^12 - 4 - 4 + 1 solutions.
void check_methods() {
  Instance instance;
  instance.add_variables(12);
  instance.add_clause({1, 2, 3, 4, 5, 6, 7, 8, 9, 10});
  instance.add_clause({3, 4, 5, 6, 7, 8, 9, 10, 11, 12});
  require(count(instance).exact_count == "4089", "an exact count");
  for (const Method method : {Method::automatic, Method::randomized, Method::deterministic, Method::exact,
                              Method::paper_randomized, Method::paper_deterministic}) {
    // By position, as a user may have written it.
    const Resources resources{2, std::chrono::seconds(600), {}, [](const Progress& /*progress*/) {}};
    const Options options{0.1, 0.05, 7, method, Quantity::solutions, 1 << 20, {}, {}, resources};
    const Result result = count(instance, options);
    require(result.status == Status::ok && brackets(result.log10_count, std::log10(4089)), "each method");
  }
  instance.set_counts_failures(true);
  require(count(instance, {.quantity = Quantity::failure}).exact_count == "7", "the failures");

  std::stop_source stop;
  stop.request_stop();
  require(throws<Interrupted>([&] { return inspect(instance, {.stop = stop.get_token()}); }), "a stop");
  require(throws<InvalidArgument>([&] { return count(instance, {.epsilon = 2}); }), "a bad option");
}

void check_oracles() {
  Instance instance;
  instance.add_variables(2, 4);
  const Oracle differ = [](std::span<const Value> values) { return values[0] != values[1]; };
  instance.add_oracle({0, 1}, differ, 0.25);
  const Result result = count(instance);
  const auto [samples, terms, hits, misses, oracle_calls, analyze_seconds, count_seconds] = result.effort;
  require(result.exact_count == "12" && oracle_calls == 16, "an oracle");
}

void check_files() {
  const ReadOptions coloring{Format::pace, 3, false, [](const std::string& /*warning*/) {}, {}};
  require(count(read_text("p hs 3 2\n1 2\n2 3\n", "path", coloring)).exact_count == "12", "colourings");
  for (const Format format : {Format::dnf, Format::csp, Format::hmetis}) {
    require(throws<InputError>([&] { return read_text("p cnf 1 0\n", "text", {.format = format}); }), "formats");
  }
  try {
    static_cast<void>(read_text("p cnf 1 1\nx 1 0\n"));
    require(false, "an XOR is refused");
  } catch (const InputError& error) {
    require(error.line() == 2, "the line at fault");
  }

  std::ostringstream text;
  generate(text, "runs", {"10", "2", "0.5"}, true);
  require(count(read_text(text.str(), "runs", {.format = Format::cnf})).exact_count == "144", "a Fibonacci number");
  const Family runs = families().at(0);
  require(runs.name == "runs" && runs.parameters.size() == 3 && !runs.description.empty(), "the families");
  require(version().starts_with("0."), "the version");
}

}  // namespace

int main(int argc, char** argv) try {
  require(argc == 2, "usage: release_program kinds.csp");
  check_kinds(kinds_in_code());
  check_kinds(read_file(argv[1]));
  check_methods();
  check_oracles();
  check_files();
} catch (const std::exception& error) {
  std::cerr << "broken since release 0.1: " << error.what() << '\n';
  return 1;
}
