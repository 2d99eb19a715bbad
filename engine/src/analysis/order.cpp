#include "analysis/order.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace lllcount {
namespace {

// A stable counting sort; keys[i] < key_count belongs to ids[i].
void sort_by_key(std::span<ConstraintId> ids, std::span<const std::uint32_t> keys, std::size_t key_count) {
  std::vector<std::size_t> next(key_count);
  for (const std::uint32_t key : keys) ++next[key];
  std::exclusive_scan(next.begin(), next.end(), next.begin(), std::size_t{0});
  const Buffer<ConstraintId> unsorted(ids.begin(), ids.end());
  for (std::size_t i = 0; i < ids.size(); ++i) ids[next[keys[i]]++] = unsorted[i];
}

// A breadth-first search from any number of seeds. Each constraint joins the region of the one that found it.
// Tasks only read, and the serial step takes their findings in order, so the result is the same on any thread count.
class Search {
 public:
  Search(const Indexed& indexed, Runtime& runtime)
      : indexed_(indexed), runtime_(runtime), found_(indexed.size()), crossed_(indexed.system().variables.size()) {
    order_.reserve(indexed.size());
    regions_.reserve(indexed.size());
  }

  [[nodiscard]] std::size_t found() const { return order_.size(); }
  [[nodiscard]] std::size_t level_size() const { return order_.size() - head_; }
  [[nodiscard]] bool is_finished() const { return found() == indexed_.size(); }

  void seed(ConstraintId id) {
    if (!found_[id]) find(id, region_count_++);
  }

  // Finds the next level, starting a new region if the others are exhausted. It must not be finished.
  void advance() {
    while (head_ == order_.size()) seed(next_seed_++);
    const std::size_t first = std::exchange(head_, order_.size());
    const Blocks blocks(head_ - first, 256);
    findings_.resize(std::max(findings_.size(), blocks.count()));
    runtime_.for_each(blocks, [&](const Block& block) {
      look_around(first + block.first, first + block.last, findings_[block.index]);
    });
    for (const Finding& finding : std::span(findings_).first(blocks.count()) | std::views::join) {
      if (!finding.is_variable) {
        find(finding.id, finding.region);
      } else if (!crossed_[finding.id]) {
        crossed_[finding.id] = true;
        for (const Occurrence at : indexed_.occurrences()[finding.id]) find(at.constraint, finding.region);
      }
    }
  }

  Buffer<ConstraintId> by_region() && {
    sort_by_key(order_, regions_, region_count_);
    return std::move(order_);
  }

 private:
  // A constraint, or a variable whose long list is to be read only once.
  struct Finding {
    std::uint32_t id;
    std::uint32_t region;
    bool is_variable;
  };

  void find(ConstraintId id, std::uint32_t region) {
    if (found_[id]) return;
    found_[id] = true;
    order_.push_back(id);
    regions_.push_back(region);
  }

  void look_around(std::size_t first, std::size_t last, std::vector<Finding>& shared) const {
    constexpr std::size_t kLongList = 32;
    std::vector<Finding> findings = std::move(shared);  // Neighbouring vectors share a cache line.
    findings.clear();
    for (std::size_t place = first; place < last; ++place) {
      prefetch_lists(indexed_, std::span(order_).subspan(place));
      for (const Literal literal : indexed_.system().scope(order_[place])) {
        const std::span<const Occurrence> list = indexed_.occurrences()[literal.variable];
        if (list.size() == 1) continue;
        if (list.size() > kLongList) {
          findings.push_back({literal.variable, regions_[place], true});
          continue;
        }
        for (const Occurrence at : list) {
          if (!found_[at.constraint]) findings.push_back({at.constraint, regions_[place], false});
        }
      }
    }
    shared = std::move(findings);
  }

  const Indexed& indexed_;
  Runtime& runtime_;
  std::vector<bool> found_;
  std::vector<bool> crossed_;
  Buffer<ConstraintId> order_;
  Buffer<std::uint32_t> regions_;
  std::vector<std::vector<Finding>> findings_;
  std::size_t head_ = 0;
  std::uint32_t region_count_ = 0;
  ConstraintId next_seed_ = 0;
};

bool has_near_neighbour(const Indexed& indexed, ConstraintId id) {
  constexpr ConstraintId kNear = 8;
  return std::ranges::any_of(indexed.system().scope(id), [&](Literal literal) {
    const std::span<const Occurrence> list = indexed.occurrences()[literal.variable];
    const auto own = std::ranges::partition_point(list, [&](Occurrence at) { return at.constraint < id; });
    return (own != list.begin() && id - own[-1].constraint <= kNear) ||
           (own + 1 != list.end() && own[1].constraint - id <= kNear);
  });
}

}  // namespace

bool is_local(const Indexed& indexed) {
  const std::size_t samples = std::min<std::size_t>(indexed.size(), 128);
  std::size_t near = 0;
  for (std::size_t i = 0; i < samples; ++i) {
    near += has_near_neighbour(indexed, static_cast<ConstraintId>(i * indexed.size() / samples)) ? 1U : 0U;
  }
  return 2 * near >= samples;
}

bool has_scattered_variables(const System& system) {
  const std::size_t samples = std::min<std::size_t>(system.size(), 128);
  std::size_t scattered = 0;
  for (std::size_t i = 0; i < samples; ++i) {
    const std::span<const Literal> scope = system.scope(static_cast<ConstraintId>(i * system.size() / samples));
    if (scope.empty()) continue;
    const auto [least, most] = std::ranges::minmax(scope, {}, [](Literal literal) { return literal.variable; });
    scattered += most.variable - least.variable > system.variables.size() / 4 ? 1U : 0U;
  }
  return 2 * scattered > samples;
}

bool grows_slowly(const Indexed& indexed, Runtime& runtime) {
  constexpr int kLevels = 10;
  constexpr std::size_t kBall = 4096;
  Search search(indexed, runtime);
  for (int level = 0; level < kLevels; ++level) {
    if (search.is_finished() || search.found() >= kBall) return false;
    search.advance();
  }
  return true;
}

Buffer<ConstraintId> local_order(const Indexed& indexed, Runtime& runtime) {
  // One search along a line would wait for each read in turn. Many at once fill the prefetches and the threads.
  constexpr std::size_t kRegionSize = 1024;
  Search search(indexed, runtime);
  for (std::size_t id = 0; id < indexed.size(); id += kRegionSize) search.seed(static_cast<ConstraintId>(id));
  constexpr std::size_t kWideLevel = 4096;
  for (ConstraintId next = 0; !search.is_finished(); search.advance()) {
    // Regions finish at different times, and new ones keep the levels wide.
    const bool has_far_to_go = indexed.size() - search.found() > 16 * kWideLevel;
    if (!has_far_to_go || search.level_size() >= kWideLevel) continue;
    for (const std::size_t enough = search.level_size() + 64; search.level_size() < enough; ++next) search.seed(next);
  }
  return std::move(search).by_region();
}

void prefetch_lists(const Indexed& indexed, std::span<const ConstraintId> coming) {
  if (coming.size() <= 12) return;
  const System& system = indexed.system();
  prefetch(&system.starts[coming[12]]);
  const std::span<const Literal> far = system.scope(coming[8]);
  prefetch(far.data());
  prefetch(far.data() + far.size());
  for (const Literal literal : system.scope(coming[4])) indexed.occurrences().prefetch_start(literal.variable);
  for (const Literal literal : system.scope(coming[2])) {
    // A list of one names only the constraint in hand, and is not read.
    const std::span<const Occurrence> list = indexed.occurrences()[literal.variable];
    prefetch(list.size() > 1 ? &list[list.size() / 2] : static_cast<const void*>(coming.data()));
  }
}

bool sort_by_falling_chance(std::span<ConstraintId> ids, std::span<const double> chances, Runtime& runtime) {
  constexpr int kBitsPerClass = 4;
  if (ids.empty()) return false;
  const Blocks blocks(ids.size(), 1U << 15U);
  const double largest = std::ranges::max(runtime.map(blocks, [&](const Block& block) {
    return std::ranges::max(block.ids() | std::views::transform([&](std::size_t i) { return chances[ids[i]]; }));
  }));
  const auto is_lower_class = [&](std::size_t i) { return largest / chances[ids[i]] >= 1 << kBitsPerClass; };
  if (!runtime.any_of(blocks, is_lower_class)) return false;

  Buffer<std::uint32_t> classes(ids.size());
  runtime.for_each(blocks, [&](const Block& block) {
    for (const std::size_t i : block.ids()) {
      classes[i] = static_cast<std::uint32_t>(std::ilogb(largest / chances[ids[i]]) / kBitsPerClass);
    }
  });
  sort_by_key(ids, classes, 1024 / kBitsPerClass);
  return true;
}

}  // namespace lllcount
