// A poll that knows the work of draws and tests, in vector operations.
#pragma once

#include "bitslice/dice.hpp"
#include "bitslice/lanes.hpp"
#include "model/aig.hpp"
#include "model/system.hpp"
#include "runtime/stop_poll.hpp"

namespace lllcount::bitslice {

class Pacer : public StopPoll {
 public:
  using StopPoll::StopPoll;

  // Each throws Interrupted on a stop.
  void add_draw(const Die& die) { add(die.is_fair ? 1 : die.values); }
  void add_test(const Constraint& constraint) {
    const Payload* payload = constraint.payload;
    if (payload == nullptr) return add(constraint.literals.size());
    add(constraint.kind == Kind::circuit ? payload->circuit->wires.size() : kLanes * constraint.literals.size());
  }
};

}  // namespace lllcount::bitslice
