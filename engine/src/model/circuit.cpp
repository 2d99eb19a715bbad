// Every gate but a large vote becomes and-gates. Constants are folded, and equal gates are made once.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <lllcount/circuit.hpp>
#include <lllcount/errors.hpp>
#include <map>

#include "base/float_mode.hpp"
#include "model/aig.hpp"
#include "model/circuit_access.hpp"
#include "model/limits.hpp"
#include "model/system.hpp"
#include "runtime/runtime.hpp"

namespace lllcount {
namespace {

// A signal's code is twice its node, plus 1 if it is negated. Node 0 is the constant false.
using Code = std::uint32_t;

constexpr double kSumTolerance = 1e-9;
// Up to this many inputs, the and-gates of a vote propagate better than a threshold.
constexpr std::size_t kSmallVote = 8;

}  // namespace

struct Circuit::State {
  struct Node {
    const std::vector<Code>* inputs = nullptr;  // Of a gate; they stand in `gates`.
    Variable event = 0;
    std::uint32_t needed = 0;
  };

  Instance events;
  std::vector<Node> nodes{1};
  std::map<std::pair<std::vector<Code>, std::uint32_t>, Code> gates;
  std::size_t wires = 0;
  const Runtime* runtime = nullptr;

  [[nodiscard]] Code checked(Signal signal) const {
    if (signal.code_ / 2 >= nodes.size()) throw InvalidArgument("a signal belongs to another circuit");
    return signal.code_;
  }

  void reserve_wires(std::size_t rows, std::size_t each = 1) const {
    if (rows <= (kMaxWires - wires) / each) return;
    throw InvalidArgument(fmt::format("the circuit is past the limit of {} gate inputs", kMaxWires));
  }

  Signal add(Node node) {
    nodes.push_back(node);
    return Signal(static_cast<Code>(2 * (nodes.size() - 1)));
  }

  // The codes rise, and are of different nodes.
  Signal gate_of(std::vector<Code> codes, std::size_t needed) {
    std::pair key(std::move(codes), static_cast<std::uint32_t>(needed));
    if (const auto known = gates.find(key); known != gates.end()) return Signal(known->second);
    if (key.first.size() >= kMaxWidth)
      throw InvalidArgument(fmt::format("a gate must have fewer than {} inputs", kMaxWidth));
    reserve_wires(key.first.size());
    // If an allocation fails in between, the node is only never used.
    const Signal gate = add({});
    const auto& stored = gates.emplace(std::move(key), gate.code_).first->first;
    nodes.back() = {&stored.first, 0, stored.second};
    wires += stored.first.size();
    return gate;
  }

  // The nodes that `top` depends on. A gate comes after its inputs.
  [[nodiscard]] std::vector<bool> reached_from(Code top) const {
    std::vector<bool> reached(top / 2 + 1);
    reached.back() = true;
    for (std::size_t node = reached.size(); node-- > 0;) {
      if (!reached[node] || nodes[node].inputs == nullptr) continue;
      for (const Code input : *nodes[node].inputs) reached[input / 2] = true;
    }
    return reached;
  }

  // Appends the constraint that the gate `top` is false.
  void forbid_gate(Code top, System& system) const {
    const std::vector<bool> reached = reached_from(top);
    std::vector<Aig::Wire> places(reached.size());
    std::vector<Literal> scope;
    for (std::size_t node = 0; node < reached.size(); ++node) {
      if (!reached[node] || nodes[node].inputs != nullptr) continue;
      places[node] = static_cast<Aig::Wire>(scope.size());
      scope.push_back({nodes[node].event, kMixedPolarity});
    }
    const auto wire_of = [&](Code code) { return 2 * places[code / 2] + (1 - code % 2); };
    const auto aig = std::make_shared<Aig>();
    aig->inputs = scope.size();
    for (std::size_t node = 0; node < reached.size(); ++node) {
      if (!reached[node] || nodes[node].inputs == nullptr) continue;
      places[node] = static_cast<Aig::Wire>(scope.size() + aig->gates());
      std::ranges::transform(*nodes[node].inputs, std::back_inserter(aig->wires), wire_of);
      aig->starts.push_back(static_cast<std::uint32_t>(aig->wires.size()));
      aig->needed.push_back(nodes[node].needed);
    }
    aig->output = wire_of(top);
    system.append(Kind::circuit, scope, 0, std::make_shared<const Payload>(Payload{{}, {}, {}, aig}));
  }
};

void CircuitAccess::heed_stops(Circuit& circuit, const Runtime& runtime) { circuit.state_->runtime = &runtime; }

Circuit::Circuit() : state_(std::make_unique<State>()) {}
Circuit::Circuit(Circuit&& other) noexcept = default;
Circuit& Circuit::operator=(Circuit&& other) noexcept = default;
Circuit::~Circuit() = default;

Circuit::Signal Circuit::add_event(double probability) {
  const StandardFloats floats;
  return add_event(probability, 1 - probability);
}

Circuit::Signal Circuit::add_event(double probability, double complement) {
  const StandardFloats floats;
  if (!(probability >= 0 && probability <= 1)) {
    throw InvalidArgument(fmt::format("a probability must lie between 0 and 1, and {} does not", probability));
  }
  if (!(complement >= 0 && std::abs(probability + complement - 1) <= kSumTolerance)) {
    throw InvalidArgument(fmt::format("{} is not the complement of the probability {}", complement, probability));
  }
  Variables& variables = InstanceAccess::system(state_->events).variables;
  variables.add(1, variables.intern(std::array{complement, probability}));
  return state_->add({nullptr, static_cast<Variable>(variables.size() - 1)});
}

Circuit::Signal Circuit::all_of(const std::vector<Signal>& inputs) {
  if (state_->runtime != nullptr) state_->runtime->check_stop();
  std::vector<Code> codes;
  for (const Signal input : inputs) {
    if (input != constant(true)) codes.push_back(state_->checked(input));
  }
  std::ranges::sort(codes);
  codes.erase(std::unique(codes.begin(), codes.end()), codes.end());
  if (codes.empty()) return constant(true);
  const auto are_opposite = [](Code a, Code b) { return a / 2 == b / 2; };
  if (codes.front() == 0 || std::ranges::adjacent_find(codes, are_opposite) != codes.end()) return constant(false);
  if (codes.size() == 1) return Signal(codes.front());
  const std::size_t all = codes.size();
  return state_->gate_of(std::move(codes), all);
}

Circuit::Signal Circuit::any_of(const std::vector<Signal>& inputs) {
  std::vector<Signal> negated(inputs.size());
  std::ranges::transform(inputs, negated.begin(), [](Signal input) { return !input; });
  return !all_of(negated);
}

Circuit::Signal Circuit::at_least(std::size_t count, const std::vector<Signal>& inputs) {
  if (count == 0 || count > inputs.size()) return constant(count == 0);
  if (count == 1) return any_of(inputs);
  if (count == inputs.size()) return all_of(inputs);
  std::vector<Code> codes;
  std::size_t needed = count;
  for (const Signal input : inputs) {
    if (input == constant(true) && needed > 0) --needed;
    if (state_->checked(input) > 1) codes.push_back(input.code_);
  }
  std::ranges::sort(codes);
  const bool repeats = std::ranges::adjacent_find(codes, {}, [](Code code) { return code / 2; }) != codes.end();
  if (needed == 0 || needed > codes.size()) return constant(needed == 0);
  if (!repeats && codes.size() > kSmallVote && std::max(needed, codes.size() - needed + 1) < kMaxDomainSize)
    return state_->gate_of(std::move(codes), needed);

  // A counter in unary, with only the places from which `count` can still be reached.
  state_->reserve_wires(count, 4 * (inputs.size() - count + 1));
  std::vector<Signal> reached(count + 1, constant(false));
  reached[0] = constant(true);
  for (std::size_t seen = 1; seen <= inputs.size(); ++seen) {
    const std::size_t to_come = inputs.size() - seen;
    for (std::size_t place = std::min(seen, count); place > 0 && place + to_come >= count; --place) {
      reached[place] = any_of({reached[place], all_of({reached[place - 1], inputs[seen - 1]})});
    }
  }
  return reached[count];
}

Circuit::Signal Circuit::odd(const std::vector<Signal>& inputs) {
  Signal parity = constant(false);
  for (const Signal input : inputs) parity = any_of({all_of({parity, !input}), all_of({!parity, input})});
  return parity;
}

Instance Circuit::instance(Signal top) const {
  const Code code = state_->checked(top);
  const State::Node& node = state_->nodes[code / 2];
  Instance instance = state_->events;
  instance.set_counts_failures(true);
  if (node.inputs != nullptr) {
    state_->forbid_gate(code, InstanceAccess::system(instance));
  } else if (code > 1) {
    instance.forbid({{node.event, 1 - code % 2}});
  } else if (top == constant(true)) {
    instance.add_clause({});
  }
  return instance;
}

}  // namespace lllcount
