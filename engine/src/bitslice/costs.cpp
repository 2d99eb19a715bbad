#include "bitslice/costs.hpp"

#include <bit>

#include "bitslice/tuning.hpp"
#include "model/aig.hpp"

namespace lllcount::bitslice {
namespace {

constexpr std::size_t kSample = 256;

double planes_of(const Variables& variables, Variable variable) {
  return static_cast<double>(std::bit_width(std::max<std::size_t>(variables.domain_size(variable), 2) - 1));
}

// A coin takes a dozen random vectors, and a weighted variable has one coin for each value that some lane takes.
double draw_cost(const Variables& variables, Variable variable) {
  const std::span<const double> probabilities = variables.probabilities(variable);
  const double planes = planes_of(variables, variable);
  if (probabilities.front() != probabilities.back())
    return 6 * std::min(static_cast<double>(probabilities.size() - 1), 100 * planes);
  return std::has_single_bit(probabilities.size()) ? 0.5 * planes : 5 * planes;
}

double test_cost(const Constraint& constraint, double planes) {
  const auto width = static_cast<double>(constraint.literals.size());
  const double one_by_one = kLanes * (4 + planes / 2);
  switch (constraint.kind) {
    case Kind::nogood:
    case Kind::not_all_equal:
      break;
    case Kind::at_most:
    case Kind::sum:
      return 1 + 0.2 * (planes + width * static_cast<double>(std::bit_width(constraint.bound)));
    case Kind::table:
      return 1 + std::min(0.2 * planes * static_cast<double>(constraint.payload->rows.size()) / width, one_by_one);
    case Kind::oracle:
      return one_by_one;
    case Kind::circuit:
      return 0.3 * (width + static_cast<double>(constraint.payload->circuit->wires.size()));
  }
  return 0.5 + 0.2 * planes;
}

// It fills a table of ExtendedFloats: by variable and partial sum, by value, or by row.
double preparing_cost(const Constraint& constraint, const Variables& variables) {
  const auto width = static_cast<double>(constraint.literals.size());
  switch (constraint.kind) {
    case Kind::nogood:
    case Kind::oracle:
    case Kind::circuit:
      break;
    case Kind::at_most:
      return width * 2 * (constraint.bound + 1.0);
    case Kind::sum:
    case Kind::not_all_equal:
      return width * static_cast<double>(variables.domain_size(constraint.literals.front().variable)) *
             (constraint.bound + 1.0);
    case Kind::table:
      return static_cast<double>(constraint.payload->rows.size());
  }
  return 0;
}

}  // namespace

void Costs::add(const Indexed& indexed, ConstraintId id, double probability, double times) {
  const Constraint constraint = indexed.system()[id];
  const Variables& variables = indexed.system().variables;
  const auto width = static_cast<double>(constraint.literals.size());
  double planes = 0;
  for (const Literal literal : constraint.literals) {
    planes += planes_of(variables, literal.variable);
    draws += times * draw_cost(variables, literal.variable) /
             static_cast<double>(indexed.occurrences()[literal.variable].size());
  }
  literals += times * width;
  tests += times * test_cost(constraint, planes);
  retests += times * width * test_cost(constraint, planes);
  preparing += times * preparing_cost(constraint, variables);
  mass += times * probability;
  only_clauses = only_clauses && constraint.kind == Kind::nogood && planes == width;
}

Costs::Costs(const Problem& problem, const Target& target, std::size_t roots) {
  std::vector<ConstraintId> sample;
  std::size_t seen = 0;
  const std::size_t stride = roots / kSample + 1;
  for (const ComponentId component : target.component_ids(problem)) {
    const std::span<const ConstraintId> members = problem.partition.members(component);
    while (sample.size() * stride < seen + members.size()) sample.push_back(members[sample.size() * stride - seen]);
    seen += members.size();
  }
  for (const ConstraintId id : sample) {
    add(problem.indexed, id, problem.locals[id].probability,
        static_cast<double>(seen) / static_cast<double>(sample.size()));
  }
  layout = tuning::bitslice::kLayoutPerLiteral * literals;
}

// It leaves the mass at 0.
Costs::Costs(const Indexed& whole) {
  const std::size_t stride = whole.size() / kSample + 1;
  for (std::size_t id = 0; id < whole.size(); id += stride) {
    add(whole, static_cast<ConstraintId>(id), 0, static_cast<double>(std::min(stride, whole.size() - id)));
  }
  layout = tuning::bitslice::kLayoutPerLiteral * literals;
}

Costs::Costs(const Network& network) {
  for (const ConstraintId id : id_range(0, network.size())) {
    add(network.indexed(), id, network.probabilities()[id].value(), 1);
  }
}

}  // namespace lllcount::bitslice
