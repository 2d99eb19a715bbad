#include "queries/marginals/methods.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>

#include "exact/derivatives.hpp"
#include "prepared/tuning.hpp"
#include "queries/marginals/tuning.hpp"

namespace lllcount::queries {
namespace {

CircuitRules rules_for_derivatives(const Runtime& runtime) {
  return {true, CircuitRules::Overflow::fails, {1, 1 + runtime.tuning().most_terms}};
}

double by_derivatives(const Component& component, double per_size, Inquiry& inquiry) {
  const Compiled compiled = component.compile({.per_size = per_size}, rules_for_derivatives(inquiry.runtime));
  if (!compiled.circuit) return compiled.steps;
  const Component finished =
      component.where([&](ComponentId id) { return !std::ranges::binary_search(compiled.unfinished, id); });
  inquiry.note(finished.ids(), compiled.probability.is_zero() ? Existence::refuted : Existence::proved);
  if (compiled.probability.is_zero()) return compiled.steps;

  const Derivatives derivatives(*compiled.circuit, component.system().variables, inquiry.runtime);
  std::vector<ExtendedFloat> weights;
  StopPoll poll(inquiry.runtime);
  for (const Variable own : inquiry.open_variables(component)) {
    if (std::ranges::binary_search(compiled.unfinished, inquiry.prepared.component_of(component.variables()[own])))
      continue;
    derivatives.marginal_of(own, weights);
    inquiry.known.finish(inquiry.row_of(component, own), weights, derivatives.roundoffs());
    poll.add(weights.size());
  }
  return compiled.steps;
}

// Adds up the shares of a variable's values. Given that `whole`, the likeliest value mostly gets what the others leave.
std::optional<ExactShare> count_values(const Component& component, Variable own, const ExactShare* whole,
                                       double steps_each, Inquiry& inquiry) {
  const std::span<const double> prior = component.system().variables.probabilities(own);
  const auto likeliest = static_cast<Value>(std::ranges::max_element(prior) - prior.begin());
  std::vector<ExtendedFloat> weights(prior.size());
  ExactShare sum;
  const auto count = [&](Value value) {
    const std::optional<ExactShare> share = component.count_with({own, value}, steps_each);
    if (!share) return false;
    weights[value] = share->probability;
    sum = {sum.probability + share->probability, std::max(sum.roundoffs, share->roundoffs) + 1,
           sum.steps + share->steps};
    return true;
  };
  if (!std::ranges::all_of(id_range(0, prior.size()), [&](Value value) { return value == likeliest || count(value); }))
    return std::nullopt;

  const Row row = inquiry.row_of(component, own);
  if (whole != nullptr) {
    weights[likeliest] = excess(whole->probability, sum.probability);
    if (const double left = (weights[likeliest] / whole->probability).value();
        left >= tuning::marginals::kLeastSubtracted) {
      inquiry.known.finish(row, weights, 1.01 * (whole->roundoffs + sum.roundoffs) / left + 1);
      return sum;
    }
  }
  if (!count(likeliest)) return std::nullopt;
  if (!sum.probability.is_zero()) inquiry.known.finish(row, weights, sum.roundoffs);
  return sum;
}

// The first variable gives the whole, and shows whether the others are likely to fit the steps.
double by_counts(const Component& component, double steps, Inquiry& inquiry) {
  const std::vector<Variable> open = inquiry.open_variables(component);
  if (open.empty()) return 0;
  const auto values_of = [&](Variable own) {
    return static_cast<double>(component.system().variables.domain_size(own));
  };
  const double counts = std::transform_reduce(open.begin(), open.end(), 0.0, std::plus(),
                                              [&](Variable own) { return values_of(own) - 1; });
  const double steps_each = std::min(tuning::marginals::kCountMargin / counts, 1.0) * steps;
  const std::optional<ExactShare> whole = count_values(component, open.front(), nullptr, steps_each, inquiry);
  if (!whole) return steps_each;
  inquiry.note(component.ids(), whole->probability.is_zero() ? Existence::refuted : Existence::proved);
  const double expected = counts * whole->steps / values_of(open.front());
  if (whole->probability.is_zero() || expected > steps) return whole->steps;

  std::atomic<std::size_t> done = 0;
  inquiry.runtime.for_each(open.size() - 1, [&](std::size_t index) {
    count_values(component, open[index + 1], &*whole, steps_each, inquiry);
    inquiry.runtime.report("counting for each variable",
                           static_cast<double>(++done) / static_cast<double>(open.size()));
  });
  return expected;
}

}  // namespace

double find_exactly(const Component& open, double steps, Inquiry& inquiry) {
  const Tuning& thresholds = inquiry.runtime.tuning();
  std::vector<Component> components = open.is_batch() ? inquiry.prepared.in_batches(open.ids()) : std::vector{open};
  std::atomic<std::size_t> done = 0;
  const std::vector<double> spent = inquiry.runtime.map(Blocks(components.size(), 1), [&](const Block& block) {
    inquiry.runtime.report("counting exactly", static_cast<double>(done++) / static_cast<double>(components.size()));
    const Component component = std::move(components[block.index]);  // Its views end with the task.
    const bool is_tiny = component.is_batch() || component.size() <= thresholds.tiny_size;
    const double per_size = std::max(steps / open.size(), is_tiny ? tuning::exact::kTinyPerSize : 0);
    if (component.has_oracle() || per_size < tuning::marginals::kLeastShare * thresholds.least_exact_steps) return 0.0;

    // For one variable, two counts cost less than a circuit. Nor is there one for a failure of a circuit or another.
    const bool has_two_failures =
        component.counts_failures() && component.has_circuit() && component.constraint_count() > 1;
    const bool compiles = inquiry.known.size() > 1 && !has_two_failures;
    const double compiling = compiles ? by_derivatives(component, per_size, inquiry) : 0;
    if (compiles && (component.is_batch() || !component.is_out_of_room(rules_for_derivatives(inquiry.runtime))))
      return compiling;
    return compiling + by_counts(component, per_size * component.size(), inquiry);
  });
  return std::reduce(spent.begin(), spent.end());
}

}  // namespace lllcount::queries
