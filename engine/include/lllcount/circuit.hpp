/// Building a fault tree, or any Boolean circuit over independent events, in code.
#pragma once

#include <cstddef>
#include <cstdint>
#include <lllcount/instance.hpp>
#include <memory>
#include <vector>

namespace lllcount {

/// Events and gates. A bad argument, or a circuit past the limit of 100 million gate inputs, throws InvalidArgument.
///
///     lllcount::Circuit tree;
///     const auto pump = tree.add_event(0.01), spare = tree.add_event(0.02), power = tree.add_event(1e-4);
///     const auto top = tree.any_of({tree.all_of({pump, spare}), power});
///     const double probability = lllcount::count(tree.instance(top)).failure_probability.estimate;
class Circuit {
 public:
  /// An event, a gate's output or a constant, perhaps negated. It belongs to the circuit that made it.
  class Signal {
   public:
    /// The constant false.
    Signal() = default;
    /// The negation.
    Signal operator!() const { return Signal(code_ ^ 1U); }
    /// Equal signals always have the same value. So may others.
    friend bool operator==(Signal, Signal) = default;

   private:
    friend class Circuit;
    explicit Signal(std::uint32_t code) : code_(code) {}
    std::uint32_t code_ = 0;
  };

  /// A circuit with no events.
  Circuit();
  /// Leaves `other` fit only for assignment and destruction.
  Circuit(Circuit&& other) noexcept;
  /// Likewise.
  Circuit& operator=(Circuit&& other) noexcept;
  ~Circuit();

  /// Always true, or always false.
  static Signal constant(bool value) { return Signal(value ? 1 : 0); }

  /// An event that happens with this probability, independently of all others.
  Signal add_event(double probability);
  /// The same, where `complement` gives 1 - probability more precisely than subtraction would.
  Signal add_event(double probability, double complement);

  /// True if every input is.
  Signal all_of(const std::vector<Signal>& inputs);
  /// True if some input is.
  Signal any_of(const std::vector<Signal>& inputs);
  /// True if at least `count` inputs are. A repeated input counts each time.
  Signal at_least(std::size_t count, const std::vector<Signal>& inputs);
  /// True if an odd number of inputs are.
  Signal odd(const std::vector<Signal>& inputs);

  /// An instance that counts failures, and fails where `top` is true. Its variable i is the i-th event, with the value
  /// 1 if that happens. More constraints may be added to it.
  [[nodiscard]] Instance instance(Signal top) const;

 private:
  friend struct CircuitAccess;
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace lllcount
