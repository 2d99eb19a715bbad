// Splitting the constraints into groups that share no variable.
#pragma once

#include <cstdint>
#include <span>

#include "model/indexed.hpp"

namespace lllcount {

using ComponentId = std::uint32_t;

// Components are numbered by their lowest constraint.
class Components {
 public:
  Components() = default;
  Components(const Indexed& indexed, Runtime& runtime);

  [[nodiscard]] std::size_t count() const { return starts_.size() - 1; }
  [[nodiscard]] ComponentId of(ConstraintId id) const { return labels_.empty() ? 0 : labels_[id]; }
  // In rising order.
  [[nodiscard]] std::span<const ConstraintId> members(ComponentId component) const {
    return {members_.data() + starts_[component], starts_[component + 1] - starts_[component]};
  }

 private:
  Buffer<ComponentId> labels_;  // Empty if there is one component.
  Buffer<ConstraintId> members_;
  std::vector<std::uint32_t> starts_{0};
};

}  // namespace lllcount
