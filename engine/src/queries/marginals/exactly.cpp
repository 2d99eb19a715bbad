#include "queries/marginals/exactly.hpp"

#include <array>
#include <atomic>

#include "exact/semirings.hpp"
#include "exact/trace.hpp"
#include "exact/tseitin.hpp"
#include "prepared/tuning.hpp"
#include "queries/marginals/flow.hpp"
#include "queries/marginals/tuning.hpp"

namespace lllcount::marginal_query {
namespace {

using exact::Rounded;
using lllcount::tuning::exact::kStepLength;

struct Counted {
  ExactProbability probability;  // That all constraints hold.
  double steps;

  [[nodiscard]] Rounded of_counted(bool counts_failures) const {
    return {counts_failures ? probability.fails : probability.happens, probability.roundoffs};
  }
};

std::optional<Counted> count_within(const System& system, std::span<const ConstraintId> ids, double steps,
                                    ExactCounter& counter) {
  const Oracles oracles = oracles_of(system, ids);
  if (oracles == Oracles::callback) return std::nullopt;
  TseitinEncoding countable(system, ids, oracles == Oracles::circuit);
  const auto probability =
      countable.probability(counter, static_cast<std::uint64_t>(std::min(steps / kStepLength, 1e17)));
  if (!probability) return std::nullopt;
  return Counted{*probability, static_cast<double>(countable.steps()) * kStepLength};
}

// The failures of a lone circuit are the solutions of its gates with the output true. Other failures are all
// assignments less the solutions, and that subtraction magnifies errors by the odds against failing.
void settle_by_tracing(const Part& part, const ExactProbability& whole, Ledger& ledger, const Runtime& runtime) {
  const System& system = *part.system;
  const std::vector<ConstraintId> ids = part.ids();
  const bool has_circuit = oracles_of(system, ids) == Oracles::circuit;
  const bool is_lone_circuit = part.counts_failures && has_circuit && ids.size() == 1;
  const double odds = part.counts_failures && !is_lone_circuit ? (whole.happens / whole.fails).value() : 0;
  if (odds > tuning::kLargestOdds) return;

  const TseitinEncoding countable(system, ids, has_circuit);
  exact::Event event{&countable.system(), {}, {countable.all().begin(), countable.all().end()}};
  if (is_lone_circuit) {
    event.violated = {countable.output()};
    std::erase(event.holding, countable.output());
  }
  const std::optional<exact::Trace> trace = exact::Trace::record(std::move(event), tuning::kMostTerms, runtime);
  if (!trace || trace->tape() == nullptr) return;
  const Flow flow(*trace->tape(), trace->root(), system.variables, runtime);

  const bool subtracts = part.counts_failures && !is_lone_circuit;
  const double error = subtracts ? (1 + odds) * (flow.error() + (3 * whole.roundoffs + 16) * kRoundoff) : flow.error();
  if (error > tuning::kLargestExactError) return;
  std::vector<double> probabilities;
  for (const Variable variable : part.open_variables(ledger)) {
    flow.probabilities_of(variable, probabilities);
    for (const Value value : id_range(0, subtracts ? probabilities.size() : 0)) {
      const double plain = system.variables.probability(variable, value);
      probabilities[value] = plain + (plain - probabilities[value]) * odds;
    }
    ledger.settle_near(part.rows[variable], probabilities, error);
  }
}

// The probability of taking the setting and being counted.
std::optional<Rounded> weight_with(Setting setting, const Part& part, double steps, ExactCounter& counter) {
  const Rounded probability{part.system->variables.probability(setting.variable, setting.value), kProbabilityRoundoffs};
  if (probability.value.is_zero()) return probability;
  System system = *part.system;
  std::vector<ConstraintId> ids = part.ids();
  std::vector<double> weights(system.variables.domain_size(setting.variable));
  weights[setting.value] = 1;
  system.variables.set_distribution(setting.variable, system.variables.intern(weights));
  // This can never be violated, but the counter propagates it.
  const Literal opposite{setting.variable, static_cast<Polarity>(setting.value == 0)};
  if (weights.size() == 2) ids.push_back(system.append(Kind::nogood, std::array{opposite}));
  const std::optional<Counted> given = count_within(system, ids, steps, counter);
  return given ? std::optional(given->of_counted(part.counts_failures) * probability) : std::nullopt;
}

// The likeliest value mostly gets what the others leave of the whole.
void settle_by_counts(Variable variable, const Part& part, const Rounded& whole, double steps_each, Ledger& ledger,
                      Runtime& runtime) {
  const std::span<const double> probabilities = part.system->variables.probabilities(variable);
  const auto likeliest = static_cast<Value>(std::ranges::max_element(probabilities) - probabilities.begin());
  ExactCounter counter(runtime);
  std::vector<ExtendedFloat> weights(probabilities.size());
  Rounded sum;
  const auto count = [&](Value value) {
    const std::optional<Rounded> weight = weight_with({variable, value}, part, steps_each, counter);
    if (!weight) return false;
    sum += *weight;
    weights[value] = weight->value;
    return true;
  };
  for (const Value value : id_range(0, probabilities.size())) {
    if (value != likeliest && !count(value)) return;
  }
  weights[likeliest] = excess(whole.value, sum.value);
  const double left = (weights[likeliest] / whole.value).value();
  if (left >= tuning::kLeastSubtracted) {
    ledger.settle(part.rows[variable], weights, 1.01 * (whole.roundoffs + sum.roundoffs) / left + 1);
  } else if (count(likeliest)) {
    ledger.settle(part.rows[variable], weights, sum.roundoffs);
  }
}

// If a count for each value of the open variables is likely to fit the steps.
void settle_by_counts(const Part& part, const Counted& whole, double steps, Ledger& ledger, Runtime& runtime) {
  const std::vector<Variable> open = part.open_variables(ledger);
  double counts = 0;
  for (const Variable variable : open) counts += static_cast<double>(part.system->variables.domain_size(variable) - 1);
  if (counts * whole.steps > steps) return;
  std::atomic<std::size_t> done = 0;
  runtime.for_each(open.size(), [&](std::size_t index) {
    settle_by_counts(open[index], part, whole.of_counted(part.counts_failures), tuning::kCountMargin * steps / counts,
                     ledger, runtime);
    runtime.report("counting for each variable", static_cast<double>(++done) / static_cast<double>(open.size()));
  });
}

// The groups of one task are traced together, which spares a start for each.
void settle_block(Groups& groups, std::span<const GroupId> block, double per_literal, Ledger& ledger,
                  Runtime& runtime) {
  const auto steps_for = [&](GroupId group) {
    const double literals = groups.literals(group);
    return literals * std::max(per_literal, literals <= tuning::kSmallLiterals ? tuning::kSmallPerLiteral : 0);
  };
  const Part& whole = groups.whole();
  ExactCounter counter(runtime);
  std::vector<GroupId> finished;
  std::vector<Counted> counts;
  for (const GroupId group : block) {
    if (steps_for(group) < tuning::kLeastPerLiteral * groups.literals(group)) continue;
    const std::optional<Counted> count = count_within(*whole.system, groups.members(group), steps_for(group), counter);
    if (!count) continue;
    const bool is_empty = count->of_counted(whole.counts_failures).value.is_zero();
    groups.note({&group, 1}, is_empty ? Existence::refuted : Existence::proved);
    if (is_empty) return;
    finished.push_back(group);
    counts.push_back(*count);
  }
  if (finished.empty()) return;
  // For one variable, a second count costs less than a tape and keeps more digits.
  if (ledger.size() > 1) {
    const Part part = groups.part(finished);
    settle_by_tracing(part, counts.front().probability, ledger, runtime);
    if (part.open_variables(ledger).empty()) return;
  }
  for (const std::uint32_t index : id_range(0, finished.size())) {
    settle_by_counts(groups.part({&finished[index], 1}), counts[index], steps_for(finished[index]), ledger, runtime);
  }
}

}  // namespace

void settle_exactly(Groups& groups, std::span<const GroupId> open, double steps, Ledger& ledger, Runtime& runtime) {
  const double per_literal = steps / groups.literals(open);
  const Blocks blocks(open.size(), std::clamp<std::size_t>(open.size() / 256, 1, 256));
  std::atomic<std::size_t> done = 0;
  runtime.for_each(blocks, [&](const Block& block) {
    runtime.report("counting exactly", static_cast<double>(done++) / static_cast<double>(blocks.count()));
    settle_block(groups, open.subspan(block.first, block.last - block.first), per_literal, ledger, runtime);
  });
}

}  // namespace lllcount::marginal_query
