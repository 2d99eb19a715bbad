#include "bitslice/network.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "bitslice/fringe.hpp"
#include "bitslice/tuning.hpp"
#include "model/kinds.hpp"
#include "model/rewrite.hpp"

namespace lllcount::bitslice {
namespace {

using tuning::bitslice::kLongestCompared;
using tuning::bitslice::kStretch;

constexpr Variable kUnnumbered = std::numeric_limits<Variable>::max();

bool contains(std::span<const Literal> outer, std::span<const Literal> inner) {
  return std::ranges::all_of(inner, [&](Literal literal) { return std::ranges::find(outer, literal) != outer.end(); });
}

// The nogoods that are violated only when the shorter nogood `id` is.
void list_implied(const Indexed& indexed, ConstraintId id, std::vector<ConstraintId>& implied, StopPoll& poll) {
  const System& system = indexed.system();
  const std::span<const Literal> scope = system.scope(id);
  if (system.kind(id) != Kind::nogood || scope.size() > kLongestCompared) return;
  const auto list_of = [&](Literal literal) { return indexed.occurrences()[literal.variable]; };
  const Literal rarest = std::ranges::min(scope, {}, [&](Literal literal) { return list_of(literal).size(); });
  if (list_of(rarest).size() > kLongestCompared) return;
  for (const Occurrence at : list_of(rarest)) {
    const std::span<const Literal> other = system.scope(at.constraint);
    poll.add(other.size());
    if (other.size() > scope.size() && system.kind(at.constraint) == Kind::nogood && contains(other, scope)) {
      implied.push_back(at.constraint);
    }
  }
}

std::vector<bool> without_implied(const Indexed& indexed, std::vector<bool> wanted, Runtime& runtime) {
  const auto lists = runtime.map(Blocks(indexed.size()), [&](const Block& block) {
    std::vector<ConstraintId> implied;
    StopPoll poll(runtime);
    for (const ConstraintId id : block.ids()) {
      if (wanted[id]) list_implied(indexed, id, implied, poll);
    }
    return implied;
  });
  for (const ConstraintId id : lists | std::views::join) wanted[id] = false;
  return wanted;
}

struct Order {
  std::vector<Variable> variables;
  std::vector<ConstraintId> constraints;
  std::vector<Network::Stretch> stretches;
  std::vector<Variable> numbers;  // Each variable's place in `variables`.
};

// Breadth first. A constraint is listed with the first of its variables.
Order walk(const Indexed& indexed, std::vector<bool> waiting, const Runtime& runtime) {
  Order order{{}, {}, {}, std::vector<Variable>(indexed.system().variables.size(), kUnnumbered)};
  const auto reach = [&](Literal literal) {
    if (std::exchange(order.numbers[literal.variable], 0) == kUnnumbered) order.variables.push_back(literal.variable);
  };
  Variable done = 0;
  const auto end_stretch = [&] {
    runtime.check_stop();
    order.stretches.push_back({done, static_cast<ConstraintId>(order.constraints.size())});
  };
  for (const ConstraintId start : id_range(0, indexed.size())) {
    if (waiting[start]) reach(indexed.system().scope(start).front());
    while (done < order.variables.size()) {
      for (const Occurrence at : indexed.occurrences()[order.variables[done]]) {
        if (!waiting[at.constraint]) continue;
        waiting[at.constraint] = false;
        order.constraints.push_back(at.constraint);
        std::ranges::for_each(indexed.system().scope(at.constraint), reach);
      }
      if (++done % kStretch == 0) end_stretch();
    }
  }
  if (done % kStretch != 0) end_stretch();
  return order;
}

void sort_stretches(const System& system, Order& order, Runtime& runtime) {
  std::vector<std::uint32_t> degrees(system.variables.size());
  for (const ConstraintId id : order.constraints) {
    for (const Literal literal : system.scope(id)) ++degrees[literal.variable];
  }
  runtime.for_each(Blocks(order.stretches.size(), 64), [&](const Block& block) {
    for (const std::size_t index : block.ids()) {
      const Network::Stretch from = index == 0 ? Network::Stretch{0, 0} : order.stretches[index - 1];
      const Network::Stretch to = order.stretches[index];
      std::ranges::stable_sort(order.variables.begin() + from.variables, order.variables.begin() + to.variables, {},
                               [&](Variable variable) { return degrees[variable]; });
      std::ranges::stable_sort(order.constraints.begin() + from.constraints, order.constraints.begin() + to.constraints,
                               {}, [&](ConstraintId id) { return system.scope(id).size(); });
      for (const Variable number : id_range(from.variables, to.variables)) {
        order.numbers[order.variables[number]] = number;
      }
    }
  });
}

// The Boolean variables that nogoods alone name, always with the value 0.
std::vector<bool> find_negated(const System& source, const Order& order) {
  std::vector<bool> negated(source.variables.size());
  for (const Variable variable : order.variables) negated[variable] = source.variables.domain_size(variable) == 2;
  for (const ConstraintId id : order.constraints) {
    for (const Literal literal : source.scope(id)) {
      if (literal.value != 0 || source.kind(id) != Kind::nogood) negated[literal.variable] = false;
    }
  }
  return negated;
}

System copy_in_order(const System& source, const Order& order, const std::vector<bool>& negated, const Fringe& fringe,
                     Runtime& runtime) {
  const auto renumber = [&](ConstraintId /*id*/, Draft& draft) {
    for (Literal& literal : draft.literals) {
      literal = {order.numbers[literal.variable], negated[literal.variable] ? Polarity{1} : literal.value};
    }
    if (draft.detail.kind == Kind::nogood) sort_by_variable(draft.literals);
    return true;
  };
  System system = rewrite(source, order.constraints, renumber, runtime).system;
  system.variables = source.variables.distributions_only();
  Buffer<DistributionId> distributions;
  for (const Variable variable : order.variables) {
    const DistributionId distribution = source.variables.distribution_of(variable);
    const auto changed = fringe.weights.find(variable);
    const bool is_changed = changed != fringe.weights.end();
    const std::span<const double> weights = is_changed ? changed->second : source.variables.weights_in(distribution);
    if (negated[variable]) {
      distributions.push_back(system.variables.intern(std::array{weights[1], weights[0]}));
    } else {
      distributions.push_back(is_changed ? system.variables.intern(weights) : distribution);
    }
  }
  system.variables.assign(std::move(distributions));
  return system;
}

}  // namespace

std::vector<ConstraintId> Network::lay_out(const Indexed& source, std::vector<bool> needed, const Fringe& fringe,
                                           Runtime& runtime) {
  Order order = walk(source, std::move(needed), runtime);
  sort_stretches(source.system(), order, runtime);
  swapped_ = find_negated(source.system(), order);
  indexed_ = Indexed(copy_in_order(source.system(), order, swapped_, fringe, runtime), runtime);
  stretches_ = std::move(order.stretches);
  origins_ = std::move(order.variables);
  dice_ = Dice(system().variables);
  for (const Variable variable : id_range(0, origins_.size())) {
    first_planes_.push_back(first_planes_.back() + die(variable).planes);
  }
  return std::move(order.constraints);
}

Network::Network(const Indexed& source, Runtime& runtime) {
  lay_out(source, without_implied(source, std::vector<bool>(source.size(), true), runtime), {}, runtime);
  probabilities_.resize(size());
  runtime.for_each(Blocks(size(), system().only_nogoods() ? 8192 : 16), [&](const Block& block) {
    StopPoll poll(runtime);
    for (const ConstraintId id : block.ids())
      probabilities_[id] = violation_probability(system()[id], system().variables, poll);
  });
  ln_error_ = kInfinity;
}

Network::Network(const Problem& problem, const Target& target, Runtime& runtime, bool sums_out) {
  std::vector<bool> needed(problem.size());
  for (const ConstraintId id : target.roots(problem, {0, 0, target.size()})) needed[id] = true;
  needed = without_implied(problem.indexed, std::move(needed), runtime);
  const Fringe fringe = sums_out ? sum_out_fringe(problem, needed) : Fringe();
  fringe_neg_log_ = fringe.neg_log;
  for (const ConstraintId id : lay_out(problem.indexed, std::move(needed), fringe, runtime)) {
    probabilities_.push_back(problem.probability(id));
  }
  // Problem::roundoffs covers the probabilities of any one constraint's variables.
  const auto changed = static_cast<double>(fringe.weights.size());
  const double roundoffs = (problem.roundoffs + 1) * static_cast<double>(size() + fringe.nogoods) +
                           Dice::kRoundoffs * (static_cast<double>(variable_count()) + changed) +
                           (changed + 4) * std::abs(fringe.neg_log);
  ln_error_ = 2 * kRoundoff * roundoffs;
}

ExtendedFloat Network::neg_log_if_satisfiable() const {
  const Variables& variables = system().variables;
  const std::vector<std::size_t> usage = variables.distribution_usage();
  double neg_log = fringe_neg_log_ + ln_error_;
  for (const DistributionId distribution : id_range(0, usage.size())) {
    double rarest = 1;
    for (const double probability : variables.probabilities_in(distribution))
      rarest = probability > 0 ? std::min(rarest, probability) : rarest;
    neg_log -= static_cast<double>(usage[distribution]) * std::log(rarest);
  }
  return NegLog{0, neg_log}.widened(static_cast<double>(usage.size()) + 4).upper;
}

}  // namespace lllcount::bitslice
