// Values of one variable that the constraints treat alike, and whose probabilities they therefore scale by one factor.
#pragma once

#include <span>
#include <vector>

#include "model/occurrences.hpp"

namespace lllcount::queries {

class Likeness {
 public:
  // Both must outlive this.
  Likeness(const System& system, const Occurrences& occurrences);

  // One variable's values, in classes. Those of weight 0 are in none.
  struct Classes {
    static constexpr std::uint32_t kNone = ~std::uint32_t{0};

    std::vector<std::uint32_t> of;  // For each value.
    std::vector<Value> leaders;     // One value of each class; first that which is a constraint's polarity, if any.
    std::vector<std::uint32_t> by_kind;  // Scratch.
  };
  void classify(Variable variable, Classes& classes) const;

 private:
  void find_kin();

  const System& system_;
  const Occurrences& occurrences_;
  // For each value, the least one with which it can be swapped in all variables at once. Empty if there are no such.
  std::vector<Value> kin_;
};

}  // namespace lllcount::queries
