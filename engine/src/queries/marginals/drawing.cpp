#include "queries/marginals/methods.hpp"

#include <algorithm>
#include <lllcount/errors.hpp>

#include "model/kinds.hpp"
#include "queries/marginals/frequencies.hpp"
#include "queries/marginals/tuning.hpp"
#include "runtime/log.hpp"
#include "samplers/draw.hpp"

namespace lllcount::queries {
namespace {

double cost_of_one_draw(const Component& component) {
  return tuning::marginals::kDrawPerLiteral * (component.size() + 50);
}

// As many as nobody waits for.
double spare_draws(const Component& component) {
  return std::min(tuning::marginals::kLeastDrawSteps / cost_of_one_draw(component), tuning::marginals::kMostSpareDraws);
}

// Hands over draws in the component's own variables.
SampleReport draw(const Component& component, const samplers::Demand& demand,
                  const std::function<bool(std::span<const Value>)>& take) {
  const std::span<const Variable> variables = component.variables();
  const bool is_all = &component.system() == &component.prepared().system();
  std::vector<Value> own(is_all ? 0 : variables.size());
  const auto renumber = [&](std::span<const Value> values) {
    for (std::size_t index = 0; index < own.size(); ++index) own[index] = values[variables[index]];
    return take(is_all ? values : own);
  };
  SampleReport report;
  samplers::draw(component, demand, renumber, report);
  return report;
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

void write_down(const Frequencies& frequencies, const Component& component, Inquiry& inquiry,
                void (MarginalBounds::*write)(Row, std::span<const Estimate>)) {
  if (frequencies.count() == 0) return;
  std::vector<Estimate> probabilities;
  for (const Variable variable : frequencies.variables()) {
    frequencies.estimate(variable, probabilities);
    (inquiry.known.*write)(inquiry.row_of(component, variable), probabilities);
  }
}

bool is_counted(const Component& component, std::span<const Value> draw) {
  const System& system = component.system();
  const auto has_weight = [&](Variable variable) { return system.variables.probability(variable, draw[variable]) > 0; };
  std::vector<Value> values;
  const bool fails = std::ranges::any_of(id_range(0, system.size()), [&](ConstraintId id) {
    values.clear();
    for (const Literal literal : system.scope(id)) values.push_back(draw[literal.variable]);
    return is_violated(system[id], values);
  });
  return fails == component.counts_failures() && std::ranges::all_of(id_range(0, draw.size()), has_weight);
}

Existence existence_after(const SampleReport& report, const Frequencies& frequencies) {
  if (report.status == SampleStatus::no_solution) return Existence::refuted;
  return frequencies.count() > 0 ? Existence::proved : Existence::unknown;
}

}  // namespace

double cost_of_drawing(const Component& component, double epsilon) {
  return tuning::marginals::kLikelyDraws / (epsilon * epsilon) * cost_of_one_draw(component);
}

Existence draw_exactly(const Component& component, Inquiry& inquiry, std::string& obstacle) {
  const Options& options = inquiry.options;
  Frequencies frequencies(component.system(), component.counts_failures(), inquiry.open_variables(component),
                          options.epsilon, inquiry.delta.quote(1));
  double next_look = spare_draws(component);
  StopPoll poll(inquiry.runtime);
  const auto take = [&](std::span<const Value> values) {
    // Whether there are draws at all does not depend on them, so delta is only taken once there is one.
    if (frequencies.count() == 0)
      log_decision(inquiry.runtime, "the frequencies may miss with probability {:.9g}", inquiry.delta.take(1));
    frequencies.add(values, poll);
    ++inquiry.report.effort.samples;
    if (static_cast<double>(frequencies.count()) < next_look) return true;
    next_look = static_cast<double>(frequencies.count()) * tuning::marginals::kBetweenLooks;
    return !is_accurate(frequencies, inquiry.known.allowed_width());
  };
  const double most = std::max(frequencies.sufficient_count(options.epsilon), next_look);
  SampleReport report;
  const std::optional<std::string> stop = until_stopped([&] {
    report = draw(component, {static_cast<std::uint64_t>(most), options.seed}, take);
  });
  write_down(frequencies, component, inquiry, &MarginalBounds::infer);
  if (stop) throw Interrupted(*stop);
  obstacle = report.reason;
  return existence_after(report, frequencies);
}

Existence draw_anyhow(const Component& component, bool tries_exact, Inquiry& inquiry) {
  const Options& options = inquiry.options;
  Frequencies frequencies(component.system(), component.counts_failures(), inquiry.open_variables(component),
                          options.epsilon, options.delta);
  const double count =
      frequencies.variables().empty() ? 1 : std::max(spare_draws(component), tuning::marginals::kGuessingDraws);
  StopPoll poll(inquiry.runtime);
  const auto take = [&](std::span<const Value> values) {
    if (is_counted(component, values)) frequencies.add(values, poll);
    return true;
  };
  const SampleReport report =
      draw(component, {static_cast<std::uint64_t>(count), options.seed, true, tries_exact ? "" : "annealing"}, take);
  write_down(frequencies, component, inquiry, &MarginalBounds::suggest);
  return existence_after(report, frequencies);
}

}  // namespace lllcount::queries
