#include "preprocess/simplify.hpp"

#include <algorithm>

#include "model/kinds.hpp"
#include "model/rewrite.hpp"
#include "preprocess/propagation.hpp"
#include "preprocess/techniques.hpp"

namespace lllcount {
namespace {

// Whether even the values with weight that push it least violate the constraint. Those are not known of every kind.
bool cannot_hold(const Constraint& constraint, const Variables& variables, StopPoll& poll) {
  if (is_opaque(constraint.kind)) return false;
  std::vector<Value> values;
  for (const Literal literal : constraint.literals) {
    const std::span<const double> probabilities = variables.probabilities(literal.variable);
    poll.add(probabilities.size());
    auto live =
        id_range(0, probabilities.size()) | std::views::filter([&](Value value) { return probabilities[value] > 0; });
    auto least = live.begin();
    if (least == live.end()) return false;
    const bool has_choice = std::next(least) != live.end();
    if (has_choice && literal.value == kMixedPolarity) return false;
    values.push_back(has_choice && *least == literal.value ? *std::next(least) : *least);
  }
  return is_violated(constraint, values);
}

// Each step first asks, cheaply, whether it has anything to do: most large instances pass through uncopied.
class Simplifier {
 public:
  Simplifier(const System& source, const SimplifyRules& rules, Runtime& runtime) : rules_(rules), runtime_(runtime) {
    result_.indexed = is_mostly_unused(source)
                          ? Indexed(without_unused_variables(source, result_.kept.emplace(), runtime), runtime)
                          : Indexed::borrowing(source, runtime);
    result_.origin = all_ids(source.size(), runtime);
  }

  Simplified run(const OracleWatcher& watcher) && {
    if (rules_.query || !system().payloads.empty() || repeats_a_variable()) normalise(watcher);
    if (has_short_nogood() || has_fixed_or_impossible_value()) propagate();
    if (result_.contradictory) return std::move(result_);
    if (!system().only_nogoods()) drop_inviolable();
    if (rules_.deduce) drop_duplicates();
    return std::move(result_);
  }

 private:
  [[nodiscard]] const System& system() const { return result_.indexed.system(); }

  // The constraints that things may be deduced from come first.
  [[nodiscard]] std::size_t premises() const {
    if (!rules_.deduce) return 0;
    return system().size() - (!result_.origin.empty() && result_.origin.back() == rules_.query ? 1 : 0);
  }

  void adopt(Rewritten rewritten, Variables variables) {
    for (ConstraintId& id : rewritten.origin) id = result_.origin[id];
    rewritten.system.variables = std::move(variables);
    result_.origin = std::move(rewritten.origin);
    result_.indexed = {};  // Frees the old index before the new one is built.
    result_.indexed = Indexed(std::move(rewritten.system), runtime_);
  }

  Rewritten rewrite_all(const std::function<bool(ConstraintId, Draft&)>& edit) {
    return rewrite(system(), all_ids(system().size(), runtime_), edit, runtime_);
  }

  void drop(const std::vector<std::uint8_t>& flags) {
    if (std::ranges::count(flags, 1) == 0) return;
    adopt(rewrite_all([&](ConstraintId id, Draft& /*draft*/) { return flags[id] == 0; }), system().variables);
  }

  // Then a list names one constraint twice in a row. The lists lie end to end, and counting across them needs no
  // branch.
  bool repeats_a_variable() {
    const Occurrences& lists = result_.indexed.occurrences();
    const auto repeats = runtime_.map(Blocks(system().variables.size(), 4096), [&](const Block& block) {
      const Occurrence* const first = lists[static_cast<Variable>(block.first)].data();
      const Occurrence* const last = std::to_address(lists[static_cast<Variable>(block.last - 1)].end());
      std::size_t count = 0;
      if (first == last) return count;
      for (const Occurrence* at = first + 1; at != last; ++at) count += at[-1].constraint == at->constraint ? 1U : 0U;
      for (const Variable variable : block.ids()) {
        const std::span<const Occurrence> list = lists[variable];
        const Occurrence* const own = std::min(list.data(), last - 1);
        const Occurrence* const before = own - (own != first ? 1 : 0);
        count -= static_cast<std::size_t>(!list.empty()) & static_cast<std::size_t>(own != first) &
                 static_cast<std::size_t>(before->constraint == own->constraint);
      }
      return count;
    });
    return std::ranges::any_of(repeats, [](std::size_t count) { return count > 0; });
  }

  bool has_short_nogood() {
    return runtime_.any_of(Blocks(system().size(), 1U << 15U), [&](ConstraintId id) {
      return system().scope(id).size() <= 1 && system().kind(id) == Kind::nogood;
    });
  }

  [[nodiscard]] bool has_fixed_or_impossible_value() const {
    const Variables& variables = system().variables;
    return runtime_.any_of(Blocks(variables.distribution_count(), 1U << 14U), [&](DistributionId distribution) {
      const std::span<const double> probabilities = variables.probabilities_in(distribution);
      return probabilities.size() == 1 || std::ranges::count(probabilities, 0.0) > 0;
    });
  }

  // False if the nogood asks two values of one variable, and so is never violated.
  static bool merge_repeated_literals(std::vector<Literal>& literals) {
    sort_by_variable(literals);
    literals.erase(std::unique(literals.begin(), literals.end()), literals.end());
    return std::ranges::adjacent_find(literals, [](Literal a, Literal b) { return a.variable == b.variable; }) ==
           literals.end();
  }

  // Merges repeated literals, turns small oracles into tables and moves the query to the end.
  void normalise(const OracleWatcher& watcher) {
    auto payloads = tabulate_oracles(system(), watcher, runtime_);
    Buffer<ConstraintId> ids = all_ids(system().size(), runtime_);
    if (rules_.query) std::rotate(ids.begin() + *rules_.query, ids.begin() + *rules_.query + 1, ids.end());
    const auto edit = [&](ConstraintId /*id*/, Draft& draft) {
      if (draft.detail.kind == Kind::oracle && !payloads[draft.detail.parameter]->holds)
        draft.detail.kind = Kind::table;
      return draft.detail.kind != Kind::nogood || merge_repeated_literals(draft.literals);
    };
    Rewritten rewritten = rewrite(system(), ids, edit, runtime_);
    rewritten.system.payloads = std::move(payloads);
    adopt(std::move(rewritten), system().variables);
  }

  // Nogoods lose their fixed variables. Other kinds keep them, which is still right: the narrowed distribution says it
  // all.
  void propagate() {
    const Propagation propagation(result_.indexed, premises(), runtime_);
    result_.contradictory = propagation.is_contradictory();
    if (result_.contradictory) return;
    Propagation::Narrowed narrowed = propagation.narrowed(runtime_);
    result_.forced = narrowed.neg_log;
    const auto edit = [&](ConstraintId /*id*/, Draft& draft) {
      if (draft.detail.kind != Kind::nogood) return true;
      if (!std::ranges::all_of(draft.literals, [&](Literal at) { return propagation.is_possible(at); })) return false;
      std::erase_if(draft.literals, [&](Literal at) { return propagation.is_fixed(at.variable); });
      return true;
    };
    Rewritten rewritten = rewrite_all(edit);
    raise_stated_bounds(rewritten.system, narrowed.variables);
    adopt(std::move(rewritten), std::move(narrowed.variables));
  }

  // A bound was stated for the old weights. Striking out values raises a probability by at most the share that they
  // had.
  void raise_stated_bounds(System& narrowed, const Variables& after) const {
    const Variables& before = system().variables;
    for (const ConstraintId id : id_range(0, narrowed.details.size())) {
      if (narrowed.kind(id) != Kind::oracle) continue;
      Payload payload = *narrowed[id].payload;
      ExtendedFloat bound = payload.stated_bound.value_or(1);
      for (const Literal literal : narrowed.scope(id)) {
        const DistributionId old_distribution = before.distribution_of(literal.variable);
        const DistributionId new_distribution = after.distribution_of(literal.variable);
        if (old_distribution != new_distribution)
          bound *= before.total_of(old_distribution) / after.total_of(new_distribution) * (1 + 16 * kRoundoff);
      }
      payload.stated_bound = std::min(bound.value(), 1.0);
      narrowed.payloads[narrowed.details[id].parameter] = std::make_shared<const Payload>(std::move(payload));
    }
  }

  void drop_inviolable() {
    std::atomic<bool> contradictory = false;
    std::vector<std::uint8_t> flags(system().size());
    runtime_.for_each(Blocks(system().size(), 64), [&](const Block& block) {
      StopPoll poll(runtime_);
      for (const ConstraintId id : block.ids()) {
        poll.add(system().scope(id).size());
        const ExtendedFloat probability = violation_probability(system()[id], system().variables, poll);
        flags[id] = probability.is_zero() ? 1 : 0;
        if (probability > 0.99 && id < premises() && cannot_hold(system()[id], system().variables, poll))
          contradictory = true;
      }
    });
    result_.contradictory = contradictory;
    drop(flags);
  }

  void drop_duplicates() { drop(find_duplicates(system(), premises(), runtime_)); }

  const SimplifyRules& rules_;
  Runtime& runtime_;
  Simplified result_;
};

}  // namespace

Simplified simplify(const System& source, const SimplifyRules& rules, const OracleWatcher& watcher, Runtime& runtime) {
  return Simplifier(source, rules, runtime).run(watcher);
}

}  // namespace lllcount
