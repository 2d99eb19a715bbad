#include "lll/figures.hpp"

#include <algorithm>
#include <numbers>

namespace lllcount {

Figures figures_of(const Problem& problem, const Figures& sizes, Runtime& runtime) {
  Figures figures{sizes.variables, sizes.constraints, problem.components.size()};
  const auto add = [](ComponentFacts& sum, const ComponentFacts& facts) {
    if (facts.max_probability <= kTiny) return;
    sum.max_probability = std::max(sum.max_probability, facts.max_probability);
    sum.load = std::max(sum.load, facts.load);
    sum.mass += facts.mass;
  };
  const auto sum_of = [&](const Block& block) {
    ComponentFacts sum;
    for (const ComponentId component : block.ids()) add(sum, problem.components[component]);
    return sum;
  };
  ComponentFacts all;
  for (const ComponentFacts& part : runtime.map(Blocks(problem.components.size()), sum_of)) add(all, part);
  figures.max_violation = all.max_probability;
  figures.load = all.load;
  figures.mass = all.mass;
  if (problem.asserted < problem.size()) {
    figures.max_violation = std::max(figures.max_violation, problem.probability(problem.asserted).value());
  }
  const auto degrees = runtime.map(Blocks(problem.size(), 1U << 14U), [&](const Block& block) {
    return *std::max_element(&problem.degrees[block.first], problem.degrees.data() + block.last);
  });
  for (const std::size_t degree : degrees) figures.max_degree = std::max(figures.max_degree, degree);
  figures.condition =
      4 * std::numbers::e * figures.max_violation * std::pow(static_cast<double>(figures.max_degree) + 1, 2);
  figures.degree_is_bound = problem.degree_is_bound;
  figures.load_is_bound = problem.load_is_bound;
  return figures;
}

}  // namespace lllcount
