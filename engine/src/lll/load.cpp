#include "lll/passes.hpp"

#include "lll/neighbours.hpp"

namespace lllcount {
namespace {

double own_probability(const Problem& problem, ConstraintId id) {
  return id < problem.asserted ? problem.locals[id].probability : 0;
}

// Sets each component's load to the largest of its constraints'. make_measure() gives a task its function for those.
template <class MakeMeasure>
void set_loads(Problem& problem, std::size_t grain, Runtime& runtime, const MakeMeasure& make_measure) {
  problem.partition.fold(
      grain, runtime, make_measure, [](double& most, double load) { most = std::max(most, load); },
      [&](ComponentId component, double load) {
        ComponentFacts& facts = problem.components[component];
        facts.load = std::min(load, facts.mass) * (1 + 0x1p-20);
      });
}

class BallMass {
 public:
  BallMass(const Problem& problem, const Runtime& runtime) : problem_(problem), runtime_(runtime), scanner_(problem) {}

  double operator()(ConstraintId id) {
    if (problem_.locals[id].visits > kLongScan / 64) runtime_.check_stop();
    scanner_.scan({&id, 1}, 2, problem_.asserted, nothing_);
    double mass = 0;
    for (const auto& member : scanner_.members()) mass += own_probability(problem_, member.key);
    return mass;
  }
  [[nodiscard]] std::size_t visits() const { return scanner_.visits(); }

 private:
  const Problem& problem_;
  const Runtime& runtime_;
  BallScanner scanner_;
  StackSet nothing_;
};

// Whether a sample says that the exact load fits the budget and, unless it is cheap, is well below the bound.
bool is_worth_finding(const Problem& problem, double budget, const Runtime& runtime) {
  constexpr double kCheapVisits = 3e7;
  constexpr double kNearlyTight = 0.85;
  if (static_cast<double>(problem.system().literals.size()) * 4 > budget) return false;
  const std::size_t samples = std::min<std::size_t>(problem.size(), 32);
  BallMass ball_mass(problem, runtime);
  double visits = 0;
  double largest = 0;
  for (std::size_t i = 0; i < samples && visits <= budget; ++i) {
    runtime.check_stop();
    largest = std::max(largest, ball_mass(static_cast<ConstraintId>(i * problem.size() / samples)));
    visits += static_cast<double>(ball_mass.visits() * problem.size()) / static_cast<double>(samples);
  }
  const auto is_loose = [&](const ComponentFacts& facts) { return largest < kNearlyTight * facts.load; };
  return visits <= budget && (visits <= kCheapVisits || std::ranges::any_of(problem.components, is_loose));
}

}  // namespace

void bound_load(Problem& problem, Runtime& runtime) {
  // Each neighbour brings at most the component's largest neighbour mass, which counts the constraint itself again.
  const auto bound = [&](ConstraintId id) {
    const double own = own_probability(problem, id);
    const double beyond = problem.components[problem.component_of(id)].max_neighbour_mass - own;
    return own + problem.neighbour_masses[id] + problem.degrees[id] * std::max(beyond, 0.0);
  };
  set_loads(problem, 2048, runtime, [&] { return bound; });
}

void tighten_load(Problem& problem, double budget, Runtime& runtime) {
  if (!problem.load_is_bound || !is_worth_finding(problem, budget, runtime)) return;
  set_loads(problem, std::clamp<std::size_t>(problem.size() / 512, 64, 1024), runtime,
            [&] { return BallMass(problem, runtime); });
  problem.load_is_bound = false;
}

}  // namespace lllcount
