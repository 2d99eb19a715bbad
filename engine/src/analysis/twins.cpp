#include "analysis/twins.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "analysis/order.hpp"
#include "support/stack_map.hpp"

namespace lllcount {
namespace {

constexpr Variable kAbsorbed = ~Variable{0};
constexpr Variable kMergedFlag = Variable{1} << 31U;
constexpr std::size_t kLargestMergedDomain = 8;  // Keeps the sums below within kMergeRoundoffs.
constexpr double kLeastMergedChance = 1e-200;

// A variable of the new system.
struct Group {
  Variable leader;
  bool merged;
  std::array<double, 2> chances;  // That some member lacks its value, and that all have theirs.
};

// Groups variables at the first constraint that they occur in. Twins agree on that, so no two tasks meet.
class Grouper {
 public:
  explicit Grouper(const Indexed& indexed)
      : system_(indexed.system()), variables_(system_.variables), occurrences_(indexed.occurrences()) {}

  // Appends the groups of constraint `id`, and calls absorbed(variable) for each member but the leaders.
  template <class Absorbed>
  void group(ConstraintId id, std::vector<Group>& groups, const Absorbed& absorbed) {
    open_.clear();
    for (const Literal literal : system_.scope(id)) {
      const Occurrence own_entry{id, literal.value};
      std::span<const Occurrence> list = occurrences_[literal.variable];
      if (list.size() == 1) list = {&own_entry, 1};  // Saves a read from far away.
      if (list.front().constraint != id) continue;
      const std::optional<std::uint32_t> hash = hash_if_mergeable(literal, list);
      if (!hash) {
        groups.push_back({literal.variable, false, {}});
        continue;
      }
      const std::array<double, 2> own = split(literal);
      const auto [place, is_new] = open_.insert(*hash);
      if (is_new || !fits(groups[open_[place]], literal.variable, own[1])) {
        open_[place] = groups.size();
        groups.push_back({literal.variable, false, own});
        continue;
      }
      Group& open = groups[open_[place]];
      open = {open.leader, true, {open.chances[0] + open.chances[1] * own[0], open.chances[1] * own[1]}};
      absorbed(literal.variable);
    }
  }

 private:
  [[nodiscard]] std::optional<std::uint32_t> hash_if_mergeable(Literal literal,
                                                               std::span<const Occurrence> list) const {
    if (variables_.domain_size(literal.variable) > kLargestMergedDomain) return std::nullopt;
    std::uint64_t hash = 0;
    for (const Occurrence at : list) {
      if (at.value != literal.value || system_.kind(at.constraint) != Kind::atom) return std::nullopt;
      hash = (hash + 1 + at.constraint) * 0x9E3779B97F4A7C15U;
    }
    return static_cast<std::uint32_t>(hash >> 33U);
  }

  [[nodiscard]] std::array<double, 2> split(Literal literal) const {
    const std::span<const double> chances = variables_.chances(literal.variable);
    if (chances.size() == 2) return {chances[1U - literal.value], chances[literal.value]};
    std::array<double, 2> result{};
    for (const Value value : id_range(0, chances.size())) result[value == literal.value ? 1 : 0] += chances[value];
    return result;
  }

  [[nodiscard]] bool fits(const Group& group, Variable variable, double chance) const {
    const auto same = [](Occurrence a, Occurrence b) { return a.constraint == b.constraint; };
    const std::span<const Occurrence> ours = occurrences_[group.leader];
    const std::span<const Occurrence> theirs = occurrences_[variable];
    return group.chances[1] * chance >= kLeastMergedChance && group.chances[0] >= kLeastMergedChance &&
           ours.size() == theirs.size() && std::ranges::equal(ours.subspan(1), theirs.subspan(1), same);
  }

  const System& system_;
  const Variables& variables_;
  const Occurrences& occurrences_;
  StackMap<std::size_t> open_;  // By the hash of its list, the group that still takes members.
};

// Very many laws are listed anew: that drops those of absorbed variables, and puts the rest in their variables' order.
bool keeps_laws(const Variables& variables) { return variables.law_count() <= 4096; }

// The groups of one task. Their laws are numbered within the task.
struct Batch {
  std::vector<Variable> leaders;  // With kMergedFlag on those that stand for several.
  std::vector<LawId> laws;        // Of those that get a new one, in order.
  Variables new_laws;
  Variable first_name = 0;
};

Batch group_block(const Indexed& indexed, std::span<const ConstraintId> ids) {
  Grouper grouper(indexed);
  std::vector<Group> groups;
  groups.reserve(4 * ids.size());
  for (std::size_t i = 0; i < ids.size(); ++i) {
    prefetch_lists(indexed, ids.subspan(i));
    grouper.group(ids[i], groups, [](Variable /*absorbed*/) {});
  }
  const Variables& old = indexed.system().variables;
  Batch batch;
  batch.leaders.reserve(groups.size());
  // A few laws make up most of them, and comparing with those is quicker than interning.
  std::array<std::pair<std::array<double, 2>, LawId>, 16> recent{};
  for (const Group& group : groups) {
    batch.leaders.push_back(group.leader | (group.merged ? kMergedFlag : 0));
    if (!group.merged) {
      if (!keeps_laws(old)) batch.laws.push_back(batch.new_laws.intern(old.law_weights(old.law_of(group.leader))));
      continue;
    }
    auto& [chances, law] = recent[(std::bit_cast<std::uint64_t>(group.chances[1]) >> 52U) % recent.size()];
    if (chances != group.chances) law = batch.new_laws.intern(chances = group.chances);
    batch.laws.push_back(law);
  }
  return batch;
}

// Fills `names` with each old variable's new number, flagged if merged, and returns the new variables.
Variables rename(const Indexed& indexed, std::span<const ConstraintId> ids, Buffer<Variable>& names, Runtime& runtime) {
  std::vector<Batch> batches = runtime.map(Blocks(ids.size()), [&](const Block& block) {
    return group_block(indexed, ids.subspan(block.first, block.last - block.first));
  });
  const Variables& old_variables = indexed.system().variables;
  Variables variables = keeps_laws(old_variables) ? old_variables.laws_only() : Variables();
  Variable count = 0;
  std::vector<const Variables*> new_laws;
  for (Batch& batch : batches) {
    batch.first_name = std::exchange(count, count + static_cast<Variable>(batch.leaders.size()));
    new_laws.push_back(&batch.new_laws);
  }
  const std::vector<Buffer<LawId>> final_laws = variables.adopt_laws(new_laws, runtime);
  runtime.for_each(Blocks(names.size(), 1U << 18U), [&](const Block& block) {
    std::fill(names.data() + block.first, names.data() + block.last, kAbsorbed);
  });
  Buffer<LawId> laws(count);
  runtime.for_each(batches.size(), [&](std::size_t index) {
    const Batch batch = std::move(batches[index]);
    Variable name = batch.first_name;
    auto new_law = batch.laws.begin();
    for (const Variable leader : batch.leaders) {
      const Variable flag = leader & kMergedFlag;
      const bool has_new_law = flag != 0 || !keeps_laws(old_variables);
      laws[name] = has_new_law ? final_laws[index][*new_law++] : old_variables.law_of(leader);
      names[leader ^ flag] = name++ | flag;
    }
  });
  variables.assign(std::move(laws));
  return variables;
}

}  // namespace

double twin_share(const Indexed& indexed) {
  const std::size_t samples = std::min<std::size_t>(indexed.size(), 256);
  Grouper grouper(indexed);
  std::vector<Group> groups;
  std::size_t literals = 1;
  std::size_t removed = 0;
  for (std::size_t i = 0; i < samples; ++i) {
    const auto id = static_cast<ConstraintId>(i * indexed.size() / samples);
    literals += indexed.system().scope(id).size();
    grouper.group(id, groups, [&](Variable variable) { removed += indexed.occurrences()[variable].size(); });
  }
  return static_cast<double>(removed) / static_cast<double>(literals);
}

Rewritten merge_twins(Indexed indexed, std::span<const ConstraintId> ids, Runtime& runtime) {
  Buffer<Variable> names(indexed.system().variables.size());
  Variables variables = rename(indexed, ids, names, runtime);
  const std::shared_ptr<const System> source = indexed.shared_system();
  indexed = {};
  const auto edit = [&](ConstraintId /*id*/, Draft& draft) {
    std::size_t kept = 0;
    for (const Literal literal : draft.literals) {
      const Variable name = names[literal.variable];
      draft.literals[kept] = {name & ~kMergedFlag, (name & kMergedFlag) != 0 ? Lean{1} : literal.value};
      kept += name != kAbsorbed ? 1 : 0;
    }
    draft.literals.resize(kept);
    return true;
  };
  Rewritten result = rewrite(*source, ids, edit, runtime, names.data());
  result.system.variables = std::move(variables);
  return result;
}

}  // namespace lllcount
