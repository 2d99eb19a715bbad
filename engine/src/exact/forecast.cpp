#include "exact/forecast.hpp"

#include <algorithm>

#include "exact/components.hpp"
#include "exact/eliminator.hpp"

namespace lllcount::exact {
namespace {

struct Cost {
  unsigned width = ~0U;
  double ticks = kInfinity;
};

Cost along_line(Eliminator<Chances>& eliminator, std::size_t most_rows, bool in_integers) {
  if (!eliminator.plan_line()) return {};
  return {eliminator.outline().width(), eliminator.try_out_line(most_rows, in_integers)};
}

Cost cost_of(Eliminator<Chances>& eliminator, Residuals& residuals, Range component, bool in_integers, Meter& meter) {
  if (residuals.is_lone_atom(component)) return {1, 0};
  const Network& network = eliminator.load(component);
  const Cost line = along_line(eliminator, tuning::most_line_rows(residuals.pieces(component)), in_integers);
  const bool is_line = line.ticks < kInfinity;
  if (is_line && network.edge_count() > tuning::kForecastEdges) return line;
  Decomposition tree(network, in_integers);
  tree.improve(is_line ? 0 : tuning::kForecastTicks, eliminator.outline(), meter);
  if (!tree.exists()) return line;
  return {std::min(line.width, tree.width()), is_line ? line.ticks : tree.ticks()};
}

}  // namespace

// Counting repeats most of this work, so the forecast includes its own ticks.
ExactForecast forecast(Residuals& residuals, Range loaded, bool in_integers, Meter& meter) {
  std::vector<Range> components;
  if (residuals.settle(loaded)) {
    Splitter splitter;
    splitter.reset(residuals.domains().size());
    splitter.split(residuals, loaded, components, meter);
  }
  Eliminator<Chances> eliminator(residuals, meter);
  Cost total{0, 0};
  for (const Range component : components) {
    const Cost cost = cost_of(eliminator, residuals, component, in_integers, meter);
    if (cost.width == Cost().width) return {};
    total = {std::max(total.width, cost.width), total.ticks + cost.ticks};
  }
  return {total.width, (total.ticks + static_cast<double>(meter.ticks())) / kTicksPerStep};
}

}  // namespace lllcount::exact
