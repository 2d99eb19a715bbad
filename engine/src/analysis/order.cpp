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
class Search {
 public:
  explicit Search(const Indexed& indexed)
      : system_(indexed.system()),
        occurrences_(indexed.occurrences()),
        found_(indexed.size()),
        crossed_(system_.variables.size()) {
    order_.reserve(indexed.size());
    regions_.reserve(indexed.size());
  }

  [[nodiscard]] std::size_t found() const { return order_.size(); }
  [[nodiscard]] std::size_t visited() const { return head_; }

  void seed(ConstraintId id) {
    if (!found_[id]) find(id, region_count_++);
  }

  // Visits the next constraint, starting a new region if the others are exhausted. One must be left.
  void visit() {
    while (head_ == order_.size()) seed(next_seed_++);
    prefetch();
    const std::uint32_t region = regions_[head_];
    for (const Literal literal : system_.scope(order_[head_++])) {
      if (crossed_[literal.variable]) continue;
      crossed_[literal.variable] = true;
      for (const Occurrence occurrence : occurrences_[literal.variable]) {
        if (!found_[occurrence.constraint]) find(occurrence.constraint, region);
      }
    }
  }

  Buffer<ConstraintId> by_region() && {
    sort_by_key(order_, regions_, region_count_);
    return std::move(order_);
  }

 private:
  void find(ConstraintId id, std::uint32_t region) {
    found_[id] = true;
    order_.push_back(id);
    regions_.push_back(region);
  }

  // A visit is a chain of four dependent reads, and each is started a few visits ahead.
  void prefetch() const {
    if (head_ + 16 >= order_.size()) return;
    __builtin_prefetch(&system_.starts[order_[head_ + 16]]);
    const std::span<const Literal> far = system_.scope(order_[head_ + 10]);
    __builtin_prefetch(far.data());
    __builtin_prefetch(far.data() + far.size());
    for (const Literal literal : system_.scope(order_[head_ + 6])) occurrences_.prefetch_start(literal.variable);
    for (const Literal literal : system_.scope(order_[head_ + 3])) occurrences_.prefetch_list(literal.variable);
  }

  const System& system_;
  const Occurrences& occurrences_;
  std::vector<bool> found_;
  std::vector<bool> crossed_;
  Buffer<ConstraintId> order_;
  Buffer<std::uint32_t> regions_;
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

bool grows_slowly(const Indexed& indexed) {
  constexpr int kLevels = 10;
  constexpr std::size_t kBall = 4096;
  const std::size_t enough = std::min(kBall, indexed.size());
  Search search(indexed);
  for (int level = 0; level < kLevels; ++level) {
    const std::size_t level_end = std::max(search.found(), search.visited() + 1);
    while (search.visited() < level_end && search.found() < enough) search.visit();
    if (search.found() >= enough) return false;
  }
  return true;
}

Buffer<ConstraintId> local_order(const Indexed& indexed, const Runtime& runtime) {
  // One search along a line would wait for each read in turn. Many at once give the prefetches something to do.
  constexpr std::size_t kRegionSize = 16384;
  Search search(indexed);
  for (std::size_t id = 0; id < indexed.size(); id += kRegionSize) search.seed(static_cast<ConstraintId>(id));
  while (search.visited() < indexed.size()) {
    if (search.visited() % 16384 == 0) runtime.check_stop();
    search.visit();
  }
  return std::move(search).by_region();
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
