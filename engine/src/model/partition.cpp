#include "model/partition.hpp"

#include <atomic>
#include <numeric>

#include "model/rewrite.hpp"
#include "runtime/sort_by_key.hpp"

namespace lllcount {
namespace {

// A union-find forest that threads share without locks. A parent is always lower than its child, so each root ends
// as the lowest of its set, whatever the order of the unions.
class Forest {
 public:
  explicit Forest(Buffer<ConstraintId> identity) : parents_(std::move(identity)) {}

  ConstraintId root(ConstraintId id) {
    for (ConstraintId up = read(id); up != id; up = read(id)) {
      const ConstraintId above = read(up);
      if (above == up) return up;
      parent(id).store(above, std::memory_order_relaxed);
      id = above;
    }
    return id;
  }

  void prefetch_parent(ConstraintId id) { prefetch(&parents_[id]); }
  void prefetch_grandparent(ConstraintId id) { prefetch(&parents_[read(id)]); }

  // Returns a member of the union that was its root just now.
  ConstraintId unite(ConstraintId a, ConstraintId b) {
    while (true) {
      a = root(a);
      b = root(b);
      if (a < b) std::swap(a, b);
      if (a == b || parent(a).compare_exchange_weak(a, b, std::memory_order_relaxed)) return b;
    }
  }

 private:
  std::atomic_ref<ConstraintId> parent(ConstraintId id) { return std::atomic_ref<ConstraintId>(parents_[id]); }
  ConstraintId read(ConstraintId id) { return parent(id).load(std::memory_order_relaxed); }

  Buffer<ConstraintId> parents_;
};

Forest join_neighbours(const Indexed& indexed, Runtime& runtime) {
  const Occurrences& occurrences = indexed.occurrences();
  const bool is_scattered = !is_local(indexed);
  Forest forest(all_ids(indexed.size(), runtime));
  runtime.for_each(Blocks(indexed.system().variables.size(), 2048), [&](const Block& block) {
    for (const Variable variable : block.ids()) {
      if (is_scattered && variable + 16 < block.last) {
        for (const Occurrence at : occurrences[variable + 16] | std::views::take(4))
          forest.prefetch_parent(at.constraint);
        for (const Occurrence at : occurrences[variable + 8] | std::views::take(4))
          forest.prefetch_grandparent(at.constraint);
      }
      const std::span<const Occurrence> list = occurrences[variable];
      ConstraintId root = list.empty() ? 0 : list[0].constraint;
      for (std::size_t i = 1; i < list.size(); ++i) root = forest.unite(root, list[i].constraint);
    }
  });
  return forest;
}

}  // namespace

Partition Partition::of_one(std::size_t size, Runtime& runtime) {
  Partition all;
  all.members_ = all_ids(size, runtime);
  all.starts_.push_back(static_cast<std::uint32_t>(size));
  return all;
}

Partition::Partition(const Indexed& indexed, Runtime& runtime) : members_(all_ids(indexed.size(), runtime)) {
  const std::size_t size = indexed.size();
  if (size == 0) return;
  Forest forest = join_neighbours(indexed, runtime);
  if (!runtime.any_of(Blocks(size, 1U << 13U), [&](ConstraintId id) { return forest.root(id) != 0; })) {
    starts_.push_back(static_cast<std::uint32_t>(size));
    return;
  }

  const Blocks blocks(size, 1U << 13U);
  labels_.resize(size);
  std::vector<ComponentId> firsts = runtime.map(blocks, [&](const Block& block) {
    ComponentId roots = 0;
    for (const ConstraintId id : block.ids()) roots += (labels_[id] = forest.root(id)) == id ? 1U : 0U;
    return roots;
  });
  starts_.resize(std::reduce(firsts.begin(), firsts.end()) + 1);
  std::exclusive_scan(firsts.begin(), firsts.end(), firsts.begin(), ComponentId{0});
  Buffer<ComponentId> numbers(size);  // Of the roots.
  runtime.for_each(blocks, [&](const Block& block) {
    for (const ConstraintId id : block.ids()) numbers[id] = labels_[id] == id ? firsts[block.index]++ : 0;
  });
  runtime.for_each(blocks, [&](const Block& block) {
    for (const ConstraintId id : block.ids()) labels_[id] = numbers[labels_[id]];
  });
  const Buffer<ComponentId> sorted = sort_by_key(members_, labels_, count(), runtime);
  runtime.for_each(blocks, [&](const Block& block) {
    for (const std::uint32_t place : block.ids()) {
      if (place == 0 || sorted[place] != sorted[place - 1]) starts_[sorted[place]] = place;
    }
  });
  starts_.back() = static_cast<std::uint32_t>(size);
}

}  // namespace lllcount
