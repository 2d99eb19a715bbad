#include "analysis/local_order.hpp"

#include <algorithm>
#include <atomic>
#include <bit>

#include "runtime/fault_in.hpp"
#include "runtime/sort_by_key.hpp"

namespace lllcount {
namespace {

// A breadth-first search from any number of seeds. Each constraint joins the region of the earliest one that has it as
// a neighbour. Tasks settle which that is by an atomic minimum, so the result is the same on any number of threads.
class Search {
 public:
  Search(const Links& links, Runtime& runtime)
      : links_(links),
        runtime_(runtime),
        found_(links.size() / kWord + 1),
        finders_(links.size()),
        order_(links.size()),
        regions_(links.size()) {
    fault_in(order_, runtime);
    fault_in(regions_, runtime);
    runtime.for_each(Blocks(finders_.size(), 1U << 16U), [&](const Block& block) {
      std::fill(finders_.data() + block.first, finders_.data() + block.last, kNobody);
    });
  }

  [[nodiscard]] std::size_t unfound() const { return links_.size() - size_; }
  [[nodiscard]] std::size_t level_size() const { return size_ - head_; }

  void seed(ConstraintId id) {
    if (is_found(id)) return;
    found_[id / kWord] |= bit_of(id);
    order_[size_] = id;
    regions_[size_++] = region_count_++;
  }

  // Seeds the first constraint that is not found yet.
  void seed_next() {
    while (found_[full_words_] == ~std::uint64_t{0}) ++full_words_;
    seed(static_cast<ConstraintId>(full_words_ * kWord) +
         static_cast<ConstraintId>(std::countr_one(found_[full_words_])));
  }

  // Finds the next level.
  void advance() {
    const std::size_t first = std::exchange(head_, size_);
    const Blocks blocks(head_ - first, 256);
    findings_.resize(std::max(findings_.size(), blocks.count()));
    runtime_.for_each(blocks, [&](const Block& block) {
      claim_neighbours(first + block.first, first + block.last, findings_[block.index]);
    });
    const std::span<Findings> findings = std::span(findings_).first(blocks.count());
    runtime_.for_each(findings.size(), [&](std::size_t index) { keep_winners(findings[index]); });
    for (const Findings& each : findings) {
      std::ranges::copy(each.constraints, order_.data() + size_);
      std::ranges::copy(each.finders, regions_.data() + size_);
      size_ += each.constraints.size();
    }
  }

  Buffer<ConstraintId> by_region() && {
    sort_by_key(order_, regions_, region_count_, runtime_);
    return std::move(order_);
  }

 private:
  static constexpr std::uint32_t kWord = 64;
  static constexpr std::uint32_t kNobody = ~std::uint32_t{0};

  struct alignas(64) Findings {
    std::vector<ConstraintId> constraints;
    std::vector<std::uint32_t> finders;  // Their places; in the end their regions.
  };

  static std::uint64_t bit_of(ConstraintId id) { return std::uint64_t{1} << (id % kWord); }
  [[nodiscard]] bool is_found(ConstraintId id) const { return (found_[id / kWord] & bit_of(id)) != 0; }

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
    for (const std::uint32_t place : id_range(first, last)) {
      links_.prefetch_rows(std::span(order_).first(head_).subspan(place));
      for (const ConstraintId id : links_[order_[place]]) {
        if (is_found(id)) continue;
        prefetch(&finders_[id]);
        findings.constraints.push_back(id);
        findings.finders.push_back(place);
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

  const Links& links_;
  Runtime& runtime_;
  std::vector<std::uint64_t> found_;
  Buffer<std::uint32_t> finders_;  // For each constraint, the least place in `order_` that has claimed it.
  Buffer<ConstraintId> order_;     // The first `size_` are found, and those from `head_` on are the last level.
  Buffer<std::uint32_t> regions_;  // In the same order.
  std::vector<Findings> findings_;
  std::size_t full_words_ = 0;
  std::size_t head_ = 0;
  std::size_t size_ = 0;
  std::uint32_t region_count_ = 0;
};

}  // namespace

std::size_t Linker::link(ConstraintId id) {
  constexpr std::size_t kLongList = 32;
  for (const Literal literal : indexed_.system().scope(id)) {
    std::span<const Occurrence> list = indexed_.occurrences()[literal.variable];
    if (list.size() == 1) continue;
    if (list.size() > kLongList) {  // Its members form a chain, which takes linear time to follow.
      const auto own = std::ranges::partition_point(list, [&](Occurrence at) { return at.constraint < id; });
      list = {own - (own != list.begin() ? 1 : 0), own + (own + 1 != list.end() ? 2 : 1)};
    }
    if (found_.size() < size_ + kLongList) found_.resize(2 * (size_ + kLongList));
    for (const Occurrence at : list) {
      const std::uint64_t pair = std::uint64_t{id} << 32U | at.constraint;
      const bool is_new = std::exchange(recent_[at.constraint % recent_.size()], pair) != pair;
      found_[size_] = at.constraint;
      size_ += is_new && at.constraint != id ? 1 : 0;
    }
  }
  return size_;
}

// One search along a line would wait for each read in turn. Many at once fill the prefetches and the threads.
Buffer<ConstraintId> local_order(const Links& links, Runtime& runtime) {
  constexpr std::size_t kRegionSize = 1024;
  constexpr std::size_t kWideLevel = 4096;
  constexpr std::size_t kLevelsToGo = 16;
  constexpr std::size_t kSeedsAtOnce = 64;
  const bool is_large = links.size() > kLevelsToGo * kWideLevel;
  Search search(links, runtime);
  for (std::size_t id = 0; id < links.size(); id += kRegionSize) search.seed(static_cast<ConstraintId>(id));
  for (; search.unfound() > 0; search.advance()) {
    // Regions finish at different times, and new ones keep the levels wide.
    const std::size_t wide = is_large ? std::min(kWideLevel, search.unfound() / kLevelsToGo) : 0;
    const std::size_t wanted = std::max<std::size_t>(std::min(wide, search.level_size() + kSeedsAtOnce), 1);
    while (search.level_size() < wanted) search.seed_next();
  }
  return std::move(search).by_region();
}

}  // namespace lllcount
