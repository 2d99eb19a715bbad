#include "exact/forecast.hpp"

#include <algorithm>

#include "exact/components.hpp"
#include "exact/eliminator.hpp"

namespace lllcount::exact {
namespace {

struct Cost {
  unsigned width = ~0U;
  double steps = kInfinity;
};

Cost along_path(Eliminator<Probabilities>& eliminator, std::size_t most_rows, bool in_integers) {
  if (!eliminator.plan_path()) return {};
  return {eliminator.outline().width(), eliminator.try_out_path(most_rows, in_integers)};
}

Cost cost_of(Eliminator<Probabilities>& eliminator, ResidualFormula& formula, Range component, bool in_integers,
             Meter& meter) {
  if (formula.is_lone_nogood(component)) return {1, 0};
  const IncidenceGraph& graph = eliminator.load(component);
  const Cost path = along_path(eliminator, tuning::most_path_rows(formula.residuals(component)), in_integers);
  const bool is_path = path.steps < kInfinity;
  if (is_path && graph.edge_count() > tuning::kForecastEdges) return path;
  Decomposition tree(graph, in_integers ? Numbers::integers : Numbers::floats);
  tree.improve(is_path ? 0 : tuning::kForecastSteps, eliminator.outline(), meter);
  const bool tries_wide = !is_path && path.width != Cost().width && tree.steps() > tuning::kTrialSteps;
  const double steps = tries_wide ? eliminator.forecast_paths(in_integers).steps : path.steps;
  if (!tree.exists()) return {path.width, steps};
  return {std::min(path.width, tree.width()), is_path ? steps : std::min(steps, tree.steps())};
}

}  // namespace

// Counting repeats most of this work, so the forecast includes its own steps.
ExactForecast forecast(ResidualFormula& formula, Range loaded, bool in_integers, Meter& meter) {
  std::vector<Range> components;
  if (formula.propagate_all(loaded)) {
    Splitter splitter;
    splitter.reset(formula.domains().size());
    splitter.split(formula, loaded, components, meter);
  }
  Eliminator<Probabilities> eliminator(formula, meter);
  Cost total{0, 0};
  for (const Range component : components) {
    const Cost cost = cost_of(eliminator, formula, component, in_integers, meter);
    if (cost.width == Cost().width) return {};
    total = {std::max(total.width, cost.width), total.steps + cost.steps};
  }
  return {total.width, total.steps + meter.steps()};
}

}  // namespace lllcount::exact
