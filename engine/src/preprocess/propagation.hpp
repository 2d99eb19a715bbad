// Unit propagation over any finite domains.
#pragma once

#include <cstdint>
#include <vector>

#include "base/neg_log.hpp"
#include "model/indexed.hpp"
#include "runtime/stop_poll.hpp"

namespace lllcount {

// The values that are left to each variable once nogoods with one open literal have struck theirs out.
class Propagation {
 public:
  // Propagates the nogoods among the first `count` constraints. No constraint may name a variable twice.
  Propagation(const Indexed& indexed, std::size_t count, const Runtime& runtime);

  // Whether some constraint can no longer hold. Nothing else is meaningful then.
  [[nodiscard]] bool is_contradictory() const { return contradictory_; }

  [[nodiscard]] bool is_possible(Literal literal) const;
  [[nodiscard]] bool is_fixed(Variable variable) const { return values_left_[variable] == 1; }

  // The variables with weight zero on every struck value, and the negative log probability of avoiding all of those.
  struct Narrowed {
    Variables variables;
    NegLog neg_log;
  };
  [[nodiscard]] Narrowed narrowed(const Runtime& runtime) const;

 private:
  static constexpr std::size_t kNothingStruck = ~std::size_t{0};

  void examine(ConstraintId id, StopPoll& poll);
  void strike(Literal literal);

  const System& system_;
  std::vector<std::uint16_t> values_left_;
  std::vector<std::size_t> first_flag_;  // Where each variable's flags begin in `struck_`.
  std::vector<bool> struck_;
  std::vector<Variable> newly_fixed_;
  bool contradictory_ = false;
};

}  // namespace lllcount
