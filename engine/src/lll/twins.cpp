#include "lll/twins.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <numeric>

#include "base/stack_map.hpp"
#include "lll/tuning.hpp"

namespace lllcount {
namespace {

constexpr Variable kAbsorbed = ~Variable{0};
constexpr Variable kMergedFlag = Variable{1} << 31U;
constexpr std::size_t kLargestMergedDomain = 8;  // Keeps the sums below within kMergeRoundoffs.
constexpr double kLeastMergedProbability = 1e-200;

// A variable of the new system.
struct Group {
  Variable leader;
  bool merged;
  std::array<double, 2> probabilities;  // That some member lacks its value, and that all have theirs.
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
    for (const Literal& literal : newcomers_of(id)) {
      const std::optional<std::uint32_t> hash = hash_if_mergeable(id, literal);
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
      open = {
          open.leader, true, {open.probabilities[0] + open.probabilities[1] * own[0], open.probabilities[1] * own[1]}};
      absorbed(literal.variable);
    }
  }

 private:
  // The literals whose variables have not occurred before. A branch on that could not be predicted.
  std::span<const Literal> newcomers_of(ConstraintId id) {
    const std::span<const Literal> scope = system_.scope(id);
    if (newcomers_.size() < scope.size()) newcomers_.resize(scope.size());
    Literal* end = newcomers_.data();
    for (const Literal& literal : scope) {
      const std::span<const Occurrence> list = occurrences_.shared(literal.variable);
      *end = literal;
      end += unsigned{list.empty()} | unsigned{list.data()->constraint == id};
    }
    return {newcomers_.data(), end};
  }

  [[nodiscard]] std::optional<std::uint32_t> hash_if_mergeable(ConstraintId id, Literal literal) const {
    if (variables_.domain_size(literal.variable) > kLargestMergedDomain) return std::nullopt;
    if (system_.kind(id) != Kind::nogood) return std::nullopt;
    std::uint64_t hash = 0;
    for (const Occurrence& at : occurrences_.shared(literal.variable)) {
      if (at.value != literal.value || system_.kind(at.constraint) != Kind::nogood) return std::nullopt;
      hash = (hash + 1 + at.constraint) * 0x9E3779B97F4A7C15U;
    }
    return static_cast<std::uint32_t>(hash >> 33U);
  }

  [[nodiscard]] std::array<double, 2> split(Literal literal) const {
    const std::span<const double> probabilities = variables_.probabilities(literal.variable);
    if (probabilities.size() == 2) return {probabilities[1U - literal.value], probabilities[literal.value]};
    std::array<double, 2> result{};
    for (const Value value : id_range(0, probabilities.size()))
      result[value == literal.value ? 1 : 0] += probabilities[value];
    return result;
  }

  [[nodiscard]] bool fits(const Group& group, Variable variable, double probability) const {
    const auto same = [](Occurrence a, Occurrence b) { return a.constraint == b.constraint; };
    const std::span<const Occurrence> ours = occurrences_[group.leader];
    const std::span<const Occurrence> theirs = occurrences_[variable];
    return group.probabilities[1] * probability >= kLeastMergedProbability &&
           group.probabilities[0] >= kLeastMergedProbability && ours.size() == theirs.size() &&
           std::ranges::equal(ours.subspan(1), theirs.subspan(1), same);
  }

  const System& system_;
  const Variables& variables_;
  const Occurrences& occurrences_;
  std::vector<Literal> newcomers_;
  StackMap<std::size_t> open_;  // By the hash of its list, the group that still takes members.
};

// Very many distributions are listed anew, which is a task for each block, and drops those of absorbed variables.
bool keeps_distributions(const Variables& variables) { return variables.distribution_count() <= 4096; }

// Gives groups their distributions, which are numbered within one task.
class DistributionFinder {
 public:
  explicit DistributionFinder(const Variables& old) : old_(old) {}

  Twins::Leader leader_of(const Group& group) {
    if (!group.merged) {
      const DistributionId distribution = old_.distribution_of(group.leader);
      return {group.leader,
              keeps_distributions(old_) ? distribution : distributions_.intern(old_.weights_in(distribution))};
    }
    auto& [probabilities, distribution] =
        recent_[(std::bit_cast<std::uint64_t>(group.probabilities[1]) >> 52U) % recent_.size()];
    if (probabilities != group.probabilities) distribution = distributions_.intern(probabilities = group.probabilities);
    return {group.leader | kMergedFlag, distribution};
  }

  [[nodiscard]] Variables distributions() && { return std::move(distributions_).as_batch(); }

 private:
  const Variables& old_;
  Variables distributions_;
  // A few distributions make up most of them, and comparing with those is quicker than interning.
  std::array<std::pair<std::array<double, 2>, DistributionId>, 16> recent_{};
};

// Fills `names` with each old variable's new number, flagged if merged, and returns the new variables.
Variables rename(const Variables& old, Twins twins, std::span<const ConstraintId> ids, Buffer<Variable>& names,
                 Runtime& runtime) {
  Variables variables = keeps_distributions(old) ? old.distributions_only() : Variables();
  std::vector<const Variables*> new_distributions;
  new_distributions.reserve(twins.distributions.size());
  for (const Variables& distributions : twins.distributions) new_distributions.push_back(&distributions);
  const std::vector<Buffer<DistributionId>> final_distributions =
      variables.adopt_distributions(new_distributions, runtime);

  const Blocks blocks(ids.size(), 2048);
  std::vector<Variable> firsts = runtime.map(blocks, [&](const Block& block) {
    std::size_t count = 0;
    for (const std::size_t place : block.ids()) count += twins.leaders[ids[place]].size();
    return static_cast<Variable>(count);
  });
  Buffer<DistributionId> distributions(std::reduce(firsts.begin(), firsts.end()));
  std::exclusive_scan(firsts.begin(), firsts.end(), firsts.begin(), Variable{0});
  runtime.for_each(Blocks(names.size(), 1U << 16U), [&](const Block& block) {
    std::fill(names.data() + block.first, names.data() + block.last, kAbsorbed);
  });
  runtime.for_each(blocks, [&](const Block& block) {
    Variable name = firsts[block.index];
    for (const std::size_t place : block.ids()) {
      twins.leaders.prefetch_from(ids, place);
      for (const auto [leader, distribution] : twins.leaders[ids[place]]) {
        const Variable flag = leader & kMergedFlag;
        distributions[name] = flag != 0 || !keeps_distributions(old)
                                  ? final_distributions[ids[place] / Rows<Twins::Leader>::kGrain][distribution]
                                  : distribution;
        names[leader ^ flag] = name++ | flag;
      }
    }
  });
  variables.assign(std::move(distributions));
  return variables;
}

}  // namespace

double twin_share(const Indexed& indexed, Runtime& runtime) {
  const std::size_t samples = std::min<std::size_t>(indexed.size(), 256);
  std::atomic<std::size_t> literals = 1;
  std::atomic<std::size_t> removed = 0;
  const bool is_large = indexed.size() > runtime.tuning().cached_constraints;
  runtime.for_each(Blocks(samples, is_large ? 32 : samples), [&](const Block& block) {
    Grouper grouper(indexed);
    std::vector<Group> groups;
    for (const std::size_t sample : block.ids()) {
      const auto id = static_cast<ConstraintId>(sample * indexed.size() / samples);
      literals += indexed.system().scope(id).size();
      grouper.group(id, groups, [&](Variable variable) { removed += indexed.occurrences()[variable].size(); });
    }
  });
  return static_cast<double>(removed) / static_cast<double>(literals);
}

Twins find_twins(const Indexed& indexed, Runtime& runtime, Links* links) {
  const Blocks blocks(indexed.size(), Rows<Twins::Leader>::kGrain);
  Twins twins{Rows<Twins::Leader>(indexed.size()), {}};
  if (links != nullptr) *links = Links(indexed.size());
  std::array<Pool, 2> pools;  // Apart, since the links are freed first.
  for (Pool& pool : pools) pool.expect(indexed.system().literals.size() * sizeof(Literal));
  twins.distributions = runtime.map(blocks, [&](const Block& block) {
    Grouper grouper(indexed);
    DistributionFinder finder(indexed.system().variables);
    Linker linker(indexed);
    std::vector<Group> groups;
    std::vector<Twins::Leader> leaders;
    for (const ConstraintId id : block.ids()) {
      indexed.prefetch_from(id);
      groups.clear();
      grouper.group(id, groups, [](Variable /*absorbed*/) {});
      for (const Group& group : groups) leaders.push_back(finder.leader_of(group));
      twins.leaders.end_row(id, leaders.size());
      if (links != nullptr) links->end_row(id, linker.link(id));
    }
    twins.leaders.set_items(block, leaders, pools[0]);
    if (links != nullptr) links->set_items(block, linker.found(), pools[1]);
    return std::move(finder).distributions();
  });
  return twins;
}

Rewritten merge_twins(const System& source, Twins twins, std::span<const ConstraintId> ids, Runtime& runtime) {
  Buffer<Variable> names(source.variables.size());
  Variables variables = rename(source.variables, std::move(twins), ids, names, runtime);
  const auto edit = [&](ConstraintId /*id*/, Draft& draft) {
    std::size_t kept = 0;
    for (const Literal& literal : draft.literals) {
      const Variable name = names[literal.variable];
      draft.literals[kept] = {name & ~kMergedFlag, (name & kMergedFlag) != 0 ? Polarity{1} : literal.value};
      kept += name != kAbsorbed ? 1 : 0;
    }
    draft.literals.resize(kept);
    return true;
  };
  Rewritten result = rewrite(source, ids, edit, runtime, names.data());
  result.system.variables = std::move(variables);
  return result;
}

}  // namespace lllcount
