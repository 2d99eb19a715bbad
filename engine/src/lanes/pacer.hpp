// Checking for a stop now and then, in loops whose turns differ vastly in length.
#pragma once

#include "lanes/dice.hpp"
#include "lanes/lanes.hpp"
#include "model/netlist.hpp"
#include "model/system.hpp"
#include "runtime/runtime.hpp"

namespace lllcount::lanes {

class Pacer {
 public:
  explicit Pacer(const Runtime& runtime) : runtime_(runtime) {}

  // Each throws Interrupted on a stop. Work is counted in vector operations, roughly.
  void add(std::size_t work) {
    work_ += work;
    if (work_ < kBetweenChecks) return;
    work_ = 0;
    runtime_.check_stop();
  }
  void add_draw(const Die& die) { add(die.is_fair ? 1 : die.values); }
  void add_test(const Constraint& constraint) {
    const Payload* payload = constraint.payload;
    if (payload == nullptr) return add(constraint.literals.size());
    add(payload->circuit ? payload->circuit->wires.size() : kLanes * constraint.literals.size());
  }

 private:
  static constexpr std::size_t kBetweenChecks = 1U << 15U;

  const Runtime& runtime_;
  std::size_t work_ = 0;
};

}  // namespace lllcount::lanes
