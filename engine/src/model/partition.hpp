// Splitting the constraints into connected components, which share no variable.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "model/indexed.hpp"

namespace lllcount {

using ComponentId = std::uint32_t;

// Components are numbered by their lowest constraint.
class Partition {
 public:
  Partition() = default;
  Partition(const Indexed& indexed, Runtime& runtime);
  // So many constraints, taken as one component.
  static Partition of_one(std::size_t size, Runtime& runtime);

  [[nodiscard]] std::size_t count() const { return starts_.size() - 1; }
  [[nodiscard]] ComponentId of(ConstraintId id) const { return labels_.empty() ? 0 : labels_[id]; }
  // In rising order.
  [[nodiscard]] std::span<const ConstraintId> members(ComponentId component) const {
    return {members_.data() + starts_[component], starts_[component + 1] - starts_[component]};
  }

  // Folds measure(id) over each component's members by merge(sum, part), and calls store(component, sum) once for each.
  // make_measure() gives a task of `grain` members its own `measure`. All of these are called in parallel.
  template <class MakeMeasure, class Merge, class Store>
  void fold(std::size_t grain, Runtime& runtime, const MakeMeasure& make_measure, const Merge& merge,
            const Store& store) const {
    using Sum = decltype(make_measure()(0));
    using Share = std::pair<ComponentId, Sum>;
    const auto shares = runtime.map(Blocks(members_.size(), grain), [&](const Block& block) {
      auto measure = make_measure();
      std::vector<Share> unfinished;  // Of the components that reach out of this block.
      ComponentId component = of(members_[block.first]);
      for (std::size_t place = block.first; place < block.last; ++component) {
        const std::size_t end = std::min<std::size_t>(starts_[component + 1], block.last);
        Sum sum = measure(members_[place]);
        while (++place < end) merge(sum, measure(members_[place]));
        const bool is_whole = starts_[component] >= block.first && starts_[component + 1] == end;
        is_whole ? store(component, sum) : (void)unfinished.emplace_back(component, sum);
      }
      return unfinished;
    });
    std::optional<Share> open;
    for (const Share& share : shares | std::views::join) {
      if (open && open->first == share.first) {
        merge(open->second, share.second);
        continue;
      }
      if (open) store(open->first, open->second);
      open = share;
    }
    if (open) store(open->first, open->second);
  }

 private:
  Buffer<ComponentId> labels_;  // Empty if there is one component.
  Buffer<ConstraintId> members_;
  Buffer<std::uint32_t> starts_ = Buffer<std::uint32_t>(1, 0);
};

}  // namespace lllcount
