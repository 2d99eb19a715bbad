#include "analysis/local_order.hpp"

#include <algorithm>
#include <atomic>

#include "analysis/order.hpp"
#include "runtime/fault_in.hpp"
#include "runtime/sort_by_key.hpp"

namespace lllcount {
namespace {

// A breadth-first search from any number of seeds. Each constraint joins the region of the earliest one that has it as a
// neighbour. Tasks settle which that is by an atomic minimum, so the result is the same on any number of threads.
class Search {
 public:
  Search(const Indexed& indexed, Runtime& runtime)
      : indexed_(indexed),
        runtime_(runtime),
        found_(indexed.size() / kWord + 1),
        crossed_(indexed.system().variables.size()),
        finders_(indexed.size()),
        order_(indexed.size()),
        regions_(indexed.size()) {
    fault_in(order_, runtime);
    fault_in(regions_, runtime);
    runtime.for_each(Blocks(finders_.size(), 1U << 16U), [&](const Block& block) {
      std::fill(finders_.data() + block.first, finders_.data() + block.last, kNobody);
    });
  }

  [[nodiscard]] std::size_t unfound() const { return indexed_.size() - size_; }
  [[nodiscard]] std::size_t level_size() const { return size_ - head_; }

  void seed(ConstraintId id) {
    if (!is_found(id)) find(id, region_count_++);
  }

  // Finds the next level.
  void advance() {
    const std::size_t first = std::exchange(head_, size_);
    const Blocks blocks(head_ - first, 64);
    findings_.resize(std::max(findings_.size(), blocks.count()));
    runtime_.for_each(blocks, [&](const Block& block) {
      claim_neighbours(first + block.first, first + block.last, findings_[block.index]);
    });
    const std::span<Findings> findings = std::span(findings_).first(blocks.count());
    runtime_.for_each(Blocks(findings.size(), 4), [&](const Block& block) {
      for (const std::size_t index : block.ids()) keep_winners(findings[index]);
    });
    for (const Findings& each : findings) {
      std::ranges::copy(each.constraints, order_.data() + size_);
      std::ranges::copy(each.finders, regions_.data() + size_);
      size_ += each.constraints.size();
    }
    for (const Findings& each : findings) cross_long_lists(each);
  }

  Buffer<ConstraintId> by_region() && {
    sort_by_key(order_, regions_, region_count_, runtime_);
    return std::move(order_);
  }

 private:
  static constexpr std::uint32_t kWord = 64;
  static constexpr std::uint32_t kNobody = ~std::uint32_t{0};
  static constexpr std::size_t kLongList = 32;

  struct alignas(64) Findings {
    std::vector<ConstraintId> constraints;
    std::vector<std::uint32_t> finders;                          // Their places; in the end their regions.
    std::vector<std::pair<Variable, std::uint32_t>> long_lists;  // With a region. Each is to be read only once.
  };

  static std::uint64_t bit_of(ConstraintId id) { return std::uint64_t{1} << (id % kWord); }
  [[nodiscard]] bool is_found(ConstraintId id) const { return (found_[id / kWord] & bit_of(id)) != 0; }

  void find(ConstraintId id, std::uint32_t region) {
    found_[id / kWord] |= bit_of(id);
    order_[size_] = id;
    regions_[size_++] = region;
  }

  // Whether no place up to this one has claimed the constraint so far.
  bool claim(ConstraintId id, std::uint32_t place) {
    const std::atomic_ref<std::uint32_t> finder(finders_[id]);
    for (std::uint32_t seen = finder.load(std::memory_order_relaxed); place < seen;) {
      if (finder.compare_exchange_weak(seen, place, std::memory_order_relaxed)) return true;
    }
    return false;
  }

  void claim_neighbours(std::size_t first, std::size_t last, Findings& findings) {
    findings.constraints.clear();
    findings.finders.clear();
    findings.long_lists.clear();
    for (const std::uint32_t place : id_range(first, last)) {
      prefetch_lists(indexed_, std::span(order_).first(head_).subspan(place));
      for (const Literal literal : indexed_.system().scope(order_[place])) {
        const std::span<const Occurrence> list = indexed_.occurrences()[literal.variable];
        if (list.size() > kLongList) findings.long_lists.emplace_back(literal.variable, regions_[place]);
        if (list.size() == 1 || list.size() > kLongList) continue;
        for (const Occurrence at : list) {
          if (is_found(at.constraint)) continue;
          prefetch(&finders_[at.constraint]);
          findings.constraints.push_back(at.constraint);
          findings.finders.push_back(place);
        }
      }
    }
    keep_if(findings, [&](ConstraintId id, std::uint32_t place) { return claim(id, place); });
  }

  void keep_winners(Findings& findings) {
    keep_if(findings, [&](ConstraintId id, std::uint32_t place) { return finders_[id] == place; });
    for (const ConstraintId id : findings.constraints) {
      std::atomic_ref(found_[id / kWord]).fetch_or(bit_of(id), std::memory_order_relaxed);
    }
    for (std::uint32_t& finder : findings.finders) finder = regions_[finder];
  }

  template <class Test>
  static void keep_if(Findings& findings, const Test& test) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < findings.constraints.size(); ++i) {
      findings.constraints[kept] = findings.constraints[i];
      findings.finders[kept] = findings.finders[i];
      kept += test(findings.constraints[i], findings.finders[i]) ? 1U : 0U;
    }
    findings.constraints.resize(kept);
    findings.finders.resize(kept);
  }

  void cross_long_lists(const Findings& findings) {
    for (const auto& [variable, region] : findings.long_lists) {
      if (crossed_[variable]) continue;
      crossed_[variable] = true;
      for (const Occurrence at : indexed_.occurrences()[variable]) {
        if (!is_found(at.constraint)) find(at.constraint, region);
      }
    }
  }

  const Indexed& indexed_;
  Runtime& runtime_;
  std::vector<std::uint64_t> found_;
  std::vector<bool> crossed_;
  Buffer<std::uint32_t> finders_;  // For each constraint, the least place in `order_` that has claimed it.
  Buffer<ConstraintId> order_;     // The first `size_` are found, and those from `head_` on are the last level.
  Buffer<std::uint32_t> regions_;  // In the same order.
  std::vector<Findings> findings_;
  std::size_t head_ = 0;
  std::size_t size_ = 0;
  std::uint32_t region_count_ = 0;
};

}  // namespace

// One search along a line would wait for each read in turn. Many at once fill the prefetches and the threads.
Buffer<ConstraintId> local_order(const Indexed& indexed, Runtime& runtime) {
  constexpr std::size_t kRegionSize = 1024;
  constexpr std::size_t kWideLevel = 4096;
  constexpr std::size_t kLevelsToGo = 16;
  constexpr std::size_t kSeedsAtOnce = 64;
  const bool is_large = indexed.size() > kLevelsToGo * kWideLevel;
  Search search(indexed, runtime);
  for (std::size_t id = 0; id < indexed.size(); id += kRegionSize) search.seed(static_cast<ConstraintId>(id));
  for (ConstraintId next = 0; search.unfound() > 0; search.advance()) {
    // Regions finish at different times, and new ones keep the levels wide.
    const std::size_t wide = is_large ? std::min(kWideLevel, search.unfound() / kLevelsToGo) : 0;
    const std::size_t wanted = std::max<std::size_t>(std::min(wide, search.level_size() + kSeedsAtOnce), 1);
    while (search.level_size() < wanted) search.seed(next++);
  }
  return std::move(search).by_region();
}

}  // namespace lllcount
