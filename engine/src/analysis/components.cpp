#include "analysis/components.hpp"

#include <atomic>
#include <numeric>

#include "model/rewrite.hpp"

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

  void unite(ConstraintId a, ConstraintId b) {
    while (true) {
      a = root(a);
      b = root(b);
      if (a < b) std::swap(a, b);
      if (a == b || parent(a).compare_exchange_weak(a, b, std::memory_order_relaxed)) return;
    }
  }

 private:
  std::atomic_ref<ConstraintId> parent(ConstraintId id) { return std::atomic_ref<ConstraintId>(parents_[id]); }
  ConstraintId read(ConstraintId id) { return parent(id).load(std::memory_order_relaxed); }

  Buffer<ConstraintId> parents_;
};

}  // namespace

Components::Components(const Indexed& indexed, Runtime& runtime) : members_(all_ids(indexed.size(), runtime)) {
  const std::size_t size = indexed.size();
  if (size == 0) return;
  Forest forest(all_ids(size, runtime));
  runtime.for_each(Blocks(indexed.system().variables.size(), 1U << 14U), [&](const Block& block) {
    for (const Variable variable : block.ids()) {
      const std::span<const Occurrence> list = indexed.occurrences()[variable];
      for (std::size_t i = 1; i < list.size(); ++i) forest.unite(list[0].constraint, list[i].constraint);
    }
  });
  if (!runtime.any_of(Blocks(size, 1U << 14U), [&](ConstraintId id) { return forest.root(id) != 0; })) {
    starts_.push_back(static_cast<std::uint32_t>(size));
    return;
  }

  labels_.resize(size);
  for (const ConstraintId id : id_range(0, size)) {
    const ConstraintId root = forest.root(id);
    labels_[id] = root == id ? static_cast<ComponentId>(count()) : labels_[root];
    if (root == id) starts_.push_back(0);
    ++starts_[labels_[id] + 1];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  std::vector<std::uint32_t> next = starts_;
  for (const ConstraintId id : id_range(0, size)) members_[next[labels_[id]]++] = id;
}

}  // namespace lllcount
