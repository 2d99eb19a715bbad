// Tiny components come in few shapes, unless their weights differ, and each shape is counted once.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/hash.hpp"
#include "base/stack_map.hpp"
#include "model/system.hpp"

namespace lllcount {

// A shape is a list of constraints up to a renaming of the variables, which is all that an exact count depends on.
template <class Outcome>
class ShapeMemo {
 public:
  // What count() returns for these members, or has returned for others of their shape. Valid until the next call.
  template <class Count>
  const Outcome& of(const System& system, std::span<const ConstraintId> members, const Count& count) {
    if (!describe(system, members)) return unkept_ = count();
    const auto hash = static_cast<std::uint32_t>(hash_words<std::uint32_t>(key_) >> 33U);
    const std::uint32_t place = hashes_.find(hash);
    if (place != StackSet::kAbsent && known_[place].first == key_) return known_[place].second;
    if (place != StackSet::kAbsent || known_.size() == kMostShapes) return unkept_ = count();
    hashes_.insert(hash);
    return known_.emplace_back(key_, count()).second;
  }

 private:
  static constexpr std::size_t kMostShapes = 256;
  static constexpr std::size_t kLongestKey = 256;

  bool describe(const System& system, std::span<const ConstraintId> members) {
    key_.clear();
    names_.clear();
    for (const ConstraintId id : members) {
      const Constraint constraint = system[id];
      if (constraint.payload != nullptr || key_.size() + constraint.literals.size() > kLongestKey) return false;
      key_.push_back(static_cast<std::uint32_t>(constraint.literals.size() << 8U) |
                     static_cast<std::uint32_t>(constraint.kind));
      key_.push_back(constraint.bound);
      for (const Literal literal : constraint.literals) {
        const auto [name, is_new] = names_.insert(literal.variable);
        key_.push_back(name << 16U | literal.value);
        if (is_new) key_.push_back(system.variables.distribution_of(literal.variable));
      }
    }
    return true;
  }

  StackSet names_;
  std::vector<std::uint32_t> key_;
  StackSet hashes_;  // In the order of `known_`.
  std::vector<std::pair<std::vector<std::uint32_t>, Outcome>> known_;
  Outcome unkept_;
};

}  // namespace lllcount
