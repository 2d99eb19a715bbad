// A component's calls of the exact counter.
#include <algorithm>
#include <atomic>
#include <numeric>

#include "exact/compiler.hpp"
#include "exact/tseitin.hpp"
#include "model/kinds/probabilities.hpp"
#include "prepared/prepared.hpp"
#include "prepared/shape_memo.hpp"

namespace lllcount {
namespace {

constexpr double kEncodingSteps = 40;  // For each wire of a circuit.

// Within two roundoffs, since GMP truncates.
ExtendedFloat to_extended(const mpz_class& number) {
  long exponent = 0;  // NOLINT(google-runtime-int): GMP's type
  const double mantissa = mpz_get_d_2exp(&exponent, number.get_mpz_t());
  return ExtendedFloat::ldexp(mantissa, exponent);
}

ExactProbability probability_of(const ExactCount& count) {
  const ExtendedFloat all = to_extended(count.assignments);
  return {to_extended(count.solutions) / all, to_extended(count.assignments - count.solutions) / all, 5};
}

// Of some connected components.
struct Counted {
  std::optional<NegLog> neg_log;
  mpz_class solutions = 1;  // If they are counted in integers.
  double steps = 0;
  std::vector<ComponentId> unfinished = {};
};

Counted count_one(TseitinEncoding encoding, ExactCounter& counter, double steps, bool in_integers) {
  Counted counted;
  if (!in_integers) {
    if (const auto probability = encoding.probability(counter, steps)) counted.neg_log = probability->neg_log();
  } else if (auto count = encoding.count(counter, steps)) {
    counted.neg_log = probability_of(*count).neg_log();
    counted.solutions = std::move(count->solutions);
  }
  counted.steps = std::min(encoding.steps(), steps);
  return counted;
}

// The steps for one of so many components, or 0 if they are too few to try.
double share_of(const ExactBudget& budget, double per_size, std::size_t components, double size, bool has_circuit) {
  const double steps = std::max(per_size * size, budget.pool / static_cast<double>(2 * components));
  return steps >= std::max(budget.least_per_size, has_circuit ? kEncodingSteps : 0) * size ? steps : 0;
}

float rounded_up(double steps) { return static_cast<float>(steps * (1 + 1e-6)); }

// A count that gives up with steps to spare has run out of room.
float failed_with(double steps, const Counted& counted) {
  return rounded_up(counted.steps < steps ? kInfinity : steps);
}

std::vector<ConstraintId> numbered(std::size_t first, std::size_t count) {
  std::vector<ConstraintId> ids(count);
  std::iota(ids.begin(), ids.end(), static_cast<ConstraintId>(first));
  return ids;
}

std::vector<ConstraintId> without(std::span<const ConstraintId> ids, ConstraintId left_out) {
  std::vector<ConstraintId> others;
  std::ranges::remove_copy(ids, std::back_inserter(others), left_out);
  return others;
}

}  // namespace

// A tiny component takes less time to count than its scattered constraints take to fetch, one read after another.
void Component::prefetch_members(std::span<const ComponentId> coming) const {
  const auto for_members = [&](const auto& visit) {
    for (const ComponentId id : coming.first(std::min(coming.size(), kBurst))) {
      std::ranges::for_each(prepared_->partition().members(id) | std::views::take(8), visit);
    }
  };
  const System& system = prepared_->system();
  if (prepared_->is_analysed()) for_members([&](ConstraintId id) { prefetch(&prepared_->problem().origin[id]); });
  for_members([&](ConstraintId id) { prefetch(&system.starts[prepared_->origin_of(id)]); });
  for_members([&](ConstraintId id) { prefetch_ends(system.scope(prepared_->origin_of(id))); });
}

const ExactForecast& Component::forecast(double steps) const {
  if (forecast_) return *forecast_;
  ExactCounter counter(prepared_->runtime());
  ExactForecast total{0, 0};
  std::vector<ConstraintId> scratch;
  for (const ComponentId id : ids_) {
    if (has_oracle_ || steps < prepared_->size_of(id)) return forecast_.emplace();
    const TseitinEncoding encoding(prepared_->system(), prepared_->members(id, scratch));
    const ExactForecast own = counter.forecast(encoding.system(), encoding.all(), steps);
    if (!own.width) return forecast_.emplace();
    total = {std::max(total.width, own.width), total.steps + (root_ ? 2 : 1) * own.steps};
    steps -= counter.steps();
  }
  return forecast_.emplace(total);
}

// It counts the simplified system, whose twins have not been merged, so that it can count in integers.
ExactOutcome Component::count(const ExactBudget& budget) const {
  if (root_) return count_around_root(budget);
  Runtime& runtime = prepared_->runtime();
  const System& system = prepared_->system();
  const bool in_integers = prepared_->reconstruction().is_integer();
  const auto is_eligible = [&](const Prepared::Summary& own) {
    return own.size <= budget.most_size && !own.has_oracle;
  };
  double eligible = 0;
  for (const ComponentId id : ids_) eligible += is_eligible(prepared_->summaries_[id]) ? prepared_->size_of(id) : 0;
  if (eligible == 0) return {};
  const double per_size = budget.pool / eligible + budget.per_size;
  const auto steps_for = [&](const Prepared::Summary& own) {
    return is_eligible(own) ? share_of(budget, per_size, ids_.size(), own.size, own.has_circuit) : 0;
  };

  const Blocks blocks(ids_.size(), std::clamp<std::size_t>(ids_.size() / 256, 1, 512));
  std::atomic<std::size_t> done = 0;
  std::vector<Counted> parts = runtime.map(blocks, [&](const Block& block) {
    runtime.report("counting exactly", static_cast<double>(done++) / static_cast<double>(blocks.count()));
    ExactCounter counter(runtime);
    ShapeMemo<Counted> memo;
    std::vector<ConstraintId> scratch;
    std::vector<NegLog> neg_logs;
    Counted part;
    for (const std::size_t place : block.ids()) {
      if ((place - block.first) % kBurst == 0) prefetch_members(std::span(ids_).subspan(place));
      Prepared::Summary& summary = prepared_->summaries_[ids_[place]];
      const double steps = steps_for(summary);
      if (steps > summary.failed_steps) {
        const std::span<const ConstraintId> members = prepared_->members(ids_[place], scratch);
        const Counted& own = memo.of(system, members, [&] {
          return count_one({system, members}, counter, steps, in_integers);
        });
        part.steps += own.steps;
        if (own.neg_log) {
          neg_logs.push_back(*own.neg_log);
          if (in_integers) part.solutions *= own.solutions;
          continue;
        }
        summary.failed_steps = failed_with(steps, own);
      }
      part.unfinished.push_back(ids_[place]);
    }
    part.neg_log = sum(neg_logs);
    return part;
  });

  ExactOutcome outcome;
  Buffer<ComponentId> unfinished;
  std::vector<NegLog> neg_logs;
  for (Counted& part : parts) {
    unfinished.insert(unfinished.end(), part.unfinished.begin(), part.unfinished.end());
    neg_logs.push_back(*part.neg_log);
    outcome.steps += part.steps;
    outcome.solutions.push_back(std::move(part.solutions));
  }
  outcome.neg_log = sum(neg_logs);
  if (unfinished.size() < ids_.size()) outcome.rest.emplace(*prepared_, std::move(unfinished));
  return outcome;
}

ExactOutcome Component::count_around_root(const ExactBudget& budget) const {
  const double steps = budget.pool + budget.per_size * size_;
  ExactOutcome outcome;
  if (has_oracle_ || size_ > std::min(budget.most_size, steps)) return outcome;
  std::vector<ConstraintId> scratch;
  const std::span<const ConstraintId> members = prepared_->members(ids_.front(), scratch);
  const TseitinEncoding encoding(prepared_->system(), members);
  const auto place = std::ranges::find(members, prepared_->origin_of(*root_)) - members.begin();
  const ConstraintId asked = encoding.all()[static_cast<std::size_t>(place)];

  ExactCounter counter(prepared_->runtime());
  const auto violated = counter.probability(encoding.system(), {&asked, 1}, without(encoding.all(), asked), steps);
  const double first_steps = counter.steps();
  const auto holding = violated ? counter.probability(encoding.system(), {}, encoding.all(), steps) : std::nullopt;
  outcome.steps = steps;
  if (!violated || !holding) return outcome;
  outcome.steps = first_steps + counter.steps();
  outcome.neg_log = NegLog::unknown();
  outcome.rest.emplace(*prepared_, Buffer<ComponentId>());
  if (violated->happens.is_zero() && holding->happens.is_zero()) return outcome;

  // r = v / (v + h), and so -ln(1 - r) = ln(1 + v / h), with no subtraction. A circuit's gates cancel.
  const ExtendedFloat odds = violated->happens / holding->happens;
  const ExtendedFloat neg_log = odds < kLinearBelow ? odds : odds > 0x1p60 ? odds.ln() : std::log1p(odds.value());
  outcome.neg_log = NegLog{neg_log, neg_log}.widened(violated->roundoffs + holding->roundoffs + 4);
  return outcome;
}

Compiled Component::compile(const ExactBudget& budget, const CircuitRules& rules) const {
  const double per_size = budget.pool / size_ + budget.per_size;
  const auto steps_for = [&](ComponentId id) {
    const Prepared::Summary& own = prepared_->summaries_[id];
    const bool is_eligible = own.size <= budget.most_size && !own.has_oracle &&
                             per_size * own.size > own.failed_steps &&
                             !(own.overflows && rules.overflow == CircuitRules::Overflow::fails);
    return is_eligible ? per_size * own.size : 0;
  };
  if (std::ranges::any_of(ids_, steps_for)) return compile_with(steps_for, rules);
  return {nullptr, 1, {ids_.begin(), ids_.end()}};
}

ArithmeticCircuit Component::recompile(const Compiled& compiled, const CircuitRules& rules) const {
  const auto steps_for = [&](ComponentId id) {
    return std::ranges::binary_search(compiled.unfinished, id) ? 0 : kInfinity;
  };
  return std::move(*compile_with(steps_for, rules).circuit);
}

Compiled Component::compile_with(const std::function<double(ComponentId)>& steps_for, const CircuitRules& rules) const {
  assert(!root_ && !prepared_->is_analysed() && !(is_batch() && (has_circuit_ || counts_failures())));
  std::vector<ConstraintId> members;
  for (const ConstraintId id : id_range(0, has_circuit_ ? constraints_ : 0)) {
    if (!counts_failures() || system().kind(id) == Kind::circuit) members.push_back(id);
  }
  const TseitinEncoding encoding(system(), members);
  CircuitCompiler compiler(encoding.system(), rules, counts_failures() && !has_circuit_, prepared_->runtime());
  const auto add = [&](ComponentId id, std::size_t first, double steps) {
    const ConstraintId output = encoding.output();
    if (has_circuit_ && counts_failures()) return compiler.add({&output, 1}, without(encoding.all(), output), steps);
    if (has_circuit_) return compiler.add({}, encoding.all(), steps);
    const std::span<const ConstraintId> own = prepared_->partition().members(id);
    return is_all() ? compiler.add({}, own, steps) : compiler.add({}, numbered(first, own.size()), steps);
  };

  Compiled compiled;
  std::size_t next = 0;
  for (const ComponentId id : ids_) {
    const std::size_t first = std::exchange(next, next + prepared_->partition().members(id).size());
    if (const double steps = steps_for(id); steps > 0) {
      const CircuitCompiler::Ending ending = add(id, first, steps);
      compiled.steps += std::min(compiler.steps(), steps);
      if (ending == CircuitCompiler::Ending::finished) continue;
      Prepared::Summary& own = prepared_->summaries_[id];
      if (ending == CircuitCompiler::Ending::out_of_steps) {
        own.failed_steps = rounded_up(steps);
      } else if (rules.overflow == CircuitRules::Overflow::fails) {
        own.overflows = true;
      } else {
        own.failed_steps = rounded_up(kInfinity);
      }
    }
    compiled.unfinished.push_back(id);
  }
  if (compiled.unfinished.size() == ids_.size()) return compiled;
  compiled.probability = compiler.probability() * encoding.scale();
  compiled.circuit = std::make_shared<ArithmeticCircuit>(std::move(compiler).finish());
  return compiled;
}

bool Component::is_out_of_room(const CircuitRules& rules) const {
  return std::ranges::any_of(ids_, [&](ComponentId id) {
    const Prepared::Summary& own = prepared_->summaries_[id];
    return std::isinf(own.failed_steps) || (own.overflows && rules.overflow == CircuitRules::Overflow::fails);
  });
}

std::optional<ExactShare> Component::count_with(Setting setting, double steps) const {
  const double prior = system().variables.probability(setting.variable, setting.value);
  if (prior == 0) return ExactShare{};
  if (has_oracle_) return std::nullopt;
  System given = system();
  std::vector<double> weights(given.variables.domain_size(setting.variable));
  weights[setting.value] = 1;
  given.variables.set_distribution(setting.variable, given.variables.intern(weights));
  // This can never be violated, but the counter propagates it.
  const Literal opposite{setting.variable, static_cast<Polarity>(setting.value == 0)};
  if (weights.size() == 2) given.append(Kind::nogood, std::array{opposite});

  const std::vector<ConstraintId> members = numbered(0, given.size());
  TseitinEncoding encoding(given, members);
  ExactCounter counter(prepared_->runtime());
  const std::optional<ExactProbability> found = encoding.probability(counter, steps);
  if (!found) return std::nullopt;
  return ExactShare{(counts_failures() ? found->fails : found->happens) * prior,
                    found->roundoffs + kProbabilityRoundoffs + 1, encoding.steps()};
}

}  // namespace lllcount
