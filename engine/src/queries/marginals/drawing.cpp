#include "queries/marginals/drawing.hpp"

#include "model/kinds.hpp"
#include "queries/marginals/frequencies.hpp"
#include "queries/marginals/tuning.hpp"
#include "queries/sample/sample.hpp"

namespace lllcount::marginal_query {
namespace {

// Thrown through sample() to end it.
struct Enough {};

double cost_of_one_draw(double literals) { return tuning::kDrawPerLiteral * (literals + 50); }

// As many as nobody waits for.
double spare_draws(const Part& part) {
  return std::min(tuning::kLeastDrawSteps / cost_of_one_draw(literals_of(*part.system, part.ids())),
                  tuning::kMostSpareDraws);
}

// A stop is thrown again, so that it ends the other routes too.
SampleReport draw(const Part& part, const samplers::Demand& demand, const std::function<void(const Draw&)>& take,
                  Runtime& runtime) {
  try {
    SampleReport report = sample(part.instance(), {}, demand, take, runtime);
    if (report.status == SampleStatus::stopped) throw Interrupted(report.reason);
    return report;
  } catch (const Enough&) {
    return {};
  }
}

bool is_accurate(const Frequencies& frequencies, double width) {
  std::vector<Estimate> probabilities;
  return std::ranges::all_of(frequencies.variables(), [&](Variable variable) {
    frequencies.estimate(variable, probabilities);
    return std::ranges::all_of(probabilities, [&](const Estimate& probability) {
      return 2 * std::max(probability.upper - probability.estimate, probability.estimate - probability.lower) <= width;
    });
  });
}

void write_down(const Frequencies& frequencies, const Part& part, Ledger& ledger,
                void (Ledger::*write)(Row, std::span<const Estimate>)) {
  if (frequencies.count() == 0) return;
  std::vector<Estimate> probabilities;
  for (const Variable variable : frequencies.variables()) {
    frequencies.estimate(variable, probabilities);
    (ledger.*write)(part.rows[variable], probabilities);
  }
}

bool is_counted(const Part& part, std::span<const Value> draw) {
  const System& system = *part.system;
  const auto has_weight = [&](Variable variable) { return system.variables.probability(variable, draw[variable]) > 0; };
  std::vector<Value> values;
  const bool fails = std::ranges::any_of(id_range(0, system.size()), [&](ConstraintId id) {
    values.clear();
    for (const Literal literal : system.scope(id)) values.push_back(draw[literal.variable]);
    return is_violated(system[id], values);
  });
  return fails == part.counts_failures && std::ranges::all_of(id_range(0, draw.size()), has_weight);
}

Existence existence_after(const SampleReport& report, const Frequencies& frequencies) {
  if (report.status == SampleStatus::no_solution) return Existence::refuted;
  return frequencies.count() > 0 ? Existence::proved : Existence::unknown;
}

}  // namespace

double cost_of_drawing(double literals, double epsilon) {
  return tuning::kLikelyDraws / (epsilon * epsilon) * cost_of_one_draw(literals);
}

Existence draw_exactly(const Part& part, const Options& options, Ledger& ledger, Effort& effort, std::string& obstacle,
                       Runtime& runtime) {
  Frequencies frequencies(part, part.open_variables(ledger), options.epsilon, options.delta);
  double next_look = spare_draws(part);
  StopPoll poll(runtime);
  const auto take = [&](const Draw& draw) {
    frequencies.add(draw.values, poll);
    ++effort.samples;
    if (static_cast<double>(frequencies.count()) < next_look) return;
    if (is_accurate(frequencies, ledger.allowed_width())) throw Enough();
    next_look = static_cast<double>(frequencies.count()) * tuning::kBetweenLooks;
  };
  const double most = std::max(frequencies.sufficient_count(options.epsilon), next_look);
  SampleReport report;
  try {
    report = draw(part, {static_cast<std::uint64_t>(most), options.seed}, take, runtime);
  } catch (const Interrupted&) {
    write_down(frequencies, part, ledger, &Ledger::infer);
    throw;
  }
  write_down(frequencies, part, ledger, &Ledger::infer);
  obstacle = report.reason;
  return existence_after(report, frequencies);
}

Existence draw_anyhow(const Part& part, const Options& options, bool tries_exact, Ledger& ledger, Runtime& runtime) {
  Frequencies frequencies(part, part.open_variables(ledger), options.epsilon, options.delta);
  const double count = frequencies.variables().empty() ? 1 : std::max(spare_draws(part), tuning::kGuessingDraws);
  StopPoll poll(runtime);
  const auto take = [&](const Draw& draw) {
    if (is_counted(part, draw.values)) frequencies.add(draw.values, poll);
  };
  const samplers::Demand demand{static_cast<std::uint64_t>(count), options.seed, true, tries_exact ? "" : "annealing"};
  const SampleReport report = draw(part, demand, take, runtime);
  write_down(frequencies, part, ledger, &Ledger::suggest);
  return existence_after(report, frequencies);
}

}  // namespace lllcount::marginal_query
