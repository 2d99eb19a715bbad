#include "prepared/prepared.hpp"

#include <algorithm>
#include <lllcount/errors.hpp>
#include <new>

#include "lll/figures.hpp"
#include "lll/passes.hpp"
#include "model/aig.hpp"
#include "model/rewrite.hpp"
#include "runtime/log.hpp"
#include "runtime/stopwatch.hpp"

namespace lllcount {

Prepared::Prepared(const System& source, std::span<const Setting> assumptions, Runtime& runtime)
    : source_(source),
      runtime_(runtime),
      assumed_(source, assumptions, runtime),
      reconstruction_(source, assumed_, runtime),
      figures_{source.variables.size(), source.size()} {}

std::optional<Indexed> Prepared::simplify(const SimplifyRules& rules) {
  assert(!system_ && !reconstruction_.weight().is_zero());
  runtime_.report("analysing", 0);
  Simplified simplified = lllcount::simplify(assumed_.system(), rules, watcher_, runtime_);
  if (simplified.contradictory) {
    log_decision(runtime_, "simplified: the constraints contradict each other");
    return std::nullopt;
  }
  reconstruction_.record(simplified);
  system_ = simplified.indexed.shared_system();
  log_decision(runtime_, "simplified: {} of {} constraints and {} of {} literals are left", system_->size(),
               source_.size(), system_->literals.size(), source_.literals.size());
  return std::move(simplified.indexed);
}

Prepared::Finding Prepared::analyse(const SimplifyRules& simplify_rules, AnalysisRules analysis_rules) {
  const Stopwatch stopwatch(seconds_);
  std::optional<Indexed> indexed = simplify(simplify_rules);
  if (!indexed) return Finding::contradictory;
  const std::span<const ConstraintId> left = reconstruction_.constraints();
  analysis_rules.last_is_query = simplify_rules.query.has_value();
  if (simplify_rules.query && (left.empty() || left.back() != simplify_rules.query))
    return Finding::query_is_inviolable;

  runtime_.report("analysing", 0.3);
  problem_ = lllcount::analyse(std::move(*indexed), analysis_rules, runtime_);
  figures_ = figures_of(*problem_, figures_, runtime_);
  summarise();
  log_decision(runtime_, "analysed: {} components, {:.3g} expected violations, p {:.3g}, degree {}, load {:.3g}",
               figures_.components, figures_.mass, figures_.max_violation, figures_.max_degree, figures_.load);
  return Finding::analysed;
}

bool Prepared::split() {
  if (reconstruction_.scale().is_zero()) return false;
  const Stopwatch stopwatch(seconds_);
  // A value that a constraint strikes out is in no solution, but it is in failures.
  std::optional<Indexed> indexed = simplify({.deduce = !source_.counts_failures, .query = {}});
  if (!indexed || (source_.counts_failures && indexed->size() == 0)) return false;
  indexed_ = std::move(*indexed);

  // A constraint that is always violated makes every assignment a failure, and so leaves all variables free.
  const auto is_empty = [&](ConstraintId id) { return system_->scope(id).empty(); };
  if (!source_.counts_failures) {
    partition_ = Partition(indexed_, runtime_);
  } else if (!runtime_.any_of(Blocks(system_->size(), 1U << 16U), is_empty)) {
    partition_ = Partition::of_one(system_->size(), runtime_);
  }
  summarise();
  log_decision(runtime_, "split: {} components", component_count());
  return true;
}

void Prepared::summarise() {
  const System& system = *system_;
  summaries_.resize(partition().count());
  if (summaries_.size() == 1 && partition().members(0).size() == system.size() && system.payloads.empty()) {
    summaries_.front() = {static_cast<double>(system.literals.size() + system.size()), 0, false, false};
    return;
  }
  const auto of_member = [&](ConstraintId member) {
    const Constraint constraint = system[origin_of(member)];
    const bool is_circuit = constraint.kind == Kind::circuit;
    const std::size_t size =
        1 + constraint.literals.size() + (is_circuit ? constraint.payload->circuit->wires.size() : 0);
    return Summary{static_cast<double>(size), 0, is_opaque(constraint.kind) && !is_circuit, is_circuit};
  };
  const auto add = [](Summary& sum, const Summary& part) {
    sum = {sum.size + part.size, 0, sum.has_oracle || part.has_oracle, sum.has_circuit || part.has_circuit};
  };
  partition().fold(
      2048, runtime_, [&] { return of_member; }, add,
      [&](ComponentId id, const Summary& sum) { summaries_[id] = sum; });
}

void Prepared::describe(Report& report) const {
  report.threads = runtime_.threads();
  report.figures = figures_;
  report.effort.analyze_seconds = seconds_;
  report.effort.oracle_calls += watcher_.calls();
}

Component Prepared::whole() { return {*this, all_ids(component_count(), runtime_)}; }

std::vector<Component> Prepared::in_batches(std::span<const ComponentId> ids) {
  const Tuning& tuning = runtime_.tuning();
  // The leaves of a batch's circuit all have the bits of its largest domain.
  const auto has_large_domain = [&](ConstraintId member) {
    return std::ranges::any_of(system_->scope(origin_of(member)), [&](Literal literal) {
      return system_->variables.domain_size(literal.variable) > 1024;
    });
  };
  const auto is_tiny = [&](ComponentId id) {
    const Summary& summary = summaries_[id];
    return ids.size() > tuning.few_components && summary.size <= tuning.tiny_size && !summary.has_oracle &&
           !summary.has_circuit && std::ranges::none_of(partition().members(id), has_large_domain);
  };
  std::vector<Component> components;
  Buffer<ComponentId> batch;
  double size = 0;
  for (const ComponentId id : ids | std::views::filter(is_tiny)) {
    batch.push_back(id);
    size += size_of(id);
    if (size < tuning.batch_size) continue;
    components.emplace_back(*this, std::exchange(batch, {}));
    size = 0;
  }
  if (!batch.empty()) components.emplace_back(*this, std::move(batch));
  for (const ComponentId id : ids) {
    if (!is_tiny(id)) components.emplace_back(*this, Buffer<ComponentId>{id});
  }
  return components;
}

std::span<const ConstraintId> Prepared::members(ComponentId id, std::vector<ConstraintId>& scratch) const {
  if (!problem_) return partition_.members(id);
  scratch.clear();
  for (const ConstraintId member : partition().members(id)) scratch.push_back(origin_of(member));
  if (!std::ranges::is_sorted(scratch)) std::ranges::sort(scratch);
  return scratch;
}

void Prepared::tighten_load(double budget) {
  if (is_load_frozen_) return;
  lllcount::tighten_load(*problem_, budget, runtime_);
  figures_ = figures_of(*problem_, figures_, runtime_);
}

std::span<Variable> Prepared::new_numbers() {
  const std::scoped_lock lock(mutex_);
  new_numbers_.resize(system_->variables.size(), kNoVariable);
  return new_numbers_;
}

std::optional<std::string> until_stopped(const std::function<void()>& work) {
  try {
    work();
  } catch (const Interrupted& stop) {
    return stop.what();
  } catch (const std::bad_alloc&) {
    return "memory ran out";
  }
  return std::nullopt;
}

}  // namespace lllcount
