#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <functional>
#include <lllcount/lllcount.hpp>
#include <set>

#include "support/analysed.hpp"
#include "support/brute_force.hpp"
#include "support/chains.hpp"
#include "support/random_instances.hpp"

namespace lllcount::testing {
namespace {

Instance cnf(std::size_t variables, const std::vector<std::vector<int>>& clauses) {
  Instance instance;
  instance.add_variables(variables);
  for (const std::vector<int>& clause : clauses) instance.add_clause(clause);
  return instance;
}

TEST(Simplify, SeesAConstraintThatFixedValuesViolate) {
  for (const std::size_t bound : {0U, 1U}) {
    Instance instance;
    instance.add_variables(2, 3);
    instance.set_weights(0, {0, 1e-9, 1});
    instance.sum_at_most(bound, {0, 1});
    EXPECT_EQ(Analysed(instance).simplified.contradictory, bound == 0);
  }
}

TEST(Simplify, RemovesRepeatsTautologiesDuplicatesAndUnits) {
  const Analysed at(cnf(7, {{1, 2, 2, 3}, {4, -4, 5}, {3, 2, 1}, {6}, {-6, 7}, {-7, 4, 5}, {6, 1}}));
  EXPECT_EQ(at.simplified.origin, (Buffer<ConstraintId>{0, 5}));
  EXPECT_EQ(at.simplified.indexed.system().literals.size(), 5U);
  EXPECT_NEAR(at.simplified.forced.lower.value(), std::log(4), 1e-13);
  EXPECT_TRUE(Analysed(cnf(2, {{1, 2}, {}})).simplified.contradictory);
  EXPECT_TRUE(Analysed(cnf(2, {{1}, {-1, 2}, {-2, -1}})).simplified.contradictory);
}

TEST(Analyse, KeepsTheProbabilityThroughMergingAndReordering) {
  int merged = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const Shape shape{.variables = 9,
                      .constraints = 4,
                      .min_width = 1,
                      .max_width = 7,
                      .max_domain = 2 + seed % 2,
                      .weighted = true,
                      .monotone = seed % 3 == 0,
                      .all_kinds = seed % 5 == 0};
    const Analysed at(random_instance(seed, shape));
    const auto truth = static_cast<double>(brute_force(InstanceAccess::system(at.instance)).holds);
    if (at.simplified.contradictory) {
      EXPECT_EQ(truth, 0) << seed;
      continue;
    }
    const auto rest = static_cast<double>(brute_force(at.problem.system()).holds);
    EXPECT_NEAR(rest * std::exp(-at.simplified.forced.lower.value()), truth, 1e-12) << seed;
    merged += at.problem.system().literals.size() < at.simplified.indexed.system().literals.size() ? 1 : 0;
  }
  EXPECT_GT(merged, 50);
}

// Those within distance 1 of `set`, from the definition.
std::set<ConstraintId> around(const System& system, const std::set<ConstraintId>& set) {
  std::set<ConstraintId> found;
  const auto same = [](Literal a, Literal b) { return a.variable == b.variable; };
  for (const ConstraintId id : id_range(0, system.size())) {
    for (const ConstraintId member : set) {
      if (std::ranges::find_first_of(system.scope(id), system.scope(member), same) != system.scope(id).end())
        found.insert(id);
    }
  }
  return found;
}

TEST(Analyse, FindsDegreeAndLoadAndBoundsThemWhenShortOfBudget) {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    const Shape shape{.variables = 60, .constraints = 40, .min_width = 3, .max_width = 5, .window = 8};
    const Analysed exact(random_instance(seed, shape));
    const Analysed bounded(random_instance(seed, shape), {.survey_budget = -1e9, .load_budget = 0});
    const System& system = exact.problem.system();
    std::vector<double> loads(exact.problem.components.size());
    for (const ConstraintId id : id_range(0, system.size())) {
      const std::set<ConstraintId> near = around(system, {id});
      EXPECT_EQ(exact.problem.degrees[id], near.size() - 1);
      EXPECT_GE(bounded.problem.degrees[id], near.size() - 1);
      double mass = 0;
      for (const ConstraintId other : around(system, near))
        mass += static_cast<double>(brute_marginal(system, other, 0));
      loads[exact.problem.component_of(id)] = std::max(loads[exact.problem.component_of(id)], mass);
    }
    for (std::size_t component = 0; component < loads.size(); ++component) {
      EXPECT_NEAR(exact.problem.components[component].load, loads[component], 1e-5);
      EXPECT_GE(bounded.problem.components[component].load, loads[component]);
    }
  }
}

TEST(Analyse, ClosedFormBoundsHoldOnCrowdedInstances) {
  int crowded = 0;
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    const Shape shape{.variables = 11, .constraints = 60, .min_width = 9, .max_width = 11, .monotone = seed % 4 == 0};
    const Analysed at(random_instance(seed, shape), {.survey_budget = 0});
    if (!at.has_witness() || !at.problem.degree_is_bound) continue;
    ++crowded;
    for (ConstraintId id = 0; id < at.problem.size(); id += 9) {
      const auto marginal = static_cast<double>(brute_marginal(at.problem.system(), id, at.problem.asserted));
      EXPECT_LE(marginal, at.problem.locals[id].probability * at.problem.ratio_bounds(id).upper);
    }
  }
  EXPECT_GT(crowded, 3);
}

// Small terms share logarithms, in runs that large ones interrupt.
TEST(Analyse, ASumOfNegLogsIsTightAndOutward) {
  for (const double probability : {0.5, 0.1, 1e-3, 1e-17, 1e-150}) {
    Instance instance;
    instance.add_variables(2);
    instance.set_weights(0, {1 - probability, probability});
    instance.forbid({{0, 1}, {1, 1}});
    const Analysed at(instance);
    NegLogSum sum(at.problem);
    std::array<long double, 2> truth{};
    for (int term = 0; term < 1000; ++term) {
      const Interval ratio{term % 5 / 4.0, 1 + term % 3 / 2.0};
      sum.add(0, ratio);
      truth[0] -= std::log1p(-0.5L * probability * ratio.lower);
      truth[1] -= std::log1p(-0.5L * probability * ratio.upper);
    }
    const NegLog bounds = sum.bounds();
    for (const long double slack : {1 - bounds.lower.value() / truth[0], bounds.upper.value() / truth[1] - 1}) {
      EXPECT_TRUE(slack > 0 && slack < 1e-12) << probability << ' ' << slack;
    }
  }
}

// The probability that `other` is violated given that `id` is, and the largest given one violating assignment.
std::pair<double, double> brute_conditional(const System& system, ConstraintId id, ConstraintId other) {
  const long double mean = brute_event(system, std::array{id, other}, {}).holds / brute_marginal(system, id, 0);
  long double worst = 0;
  std::vector<Literal> row(system.scope(id).begin(), system.scope(id).end());
  std::vector<Value> values(system.variables.size());
  const std::function<void(std::size_t)> try_from = [&](std::size_t at) {
    if (at < row.size()) {
      for (row[at].value = 0; row[at].value < system.variables.domain_size(row[at].variable); ++row[at].value) {
        values[row[at].variable] = row[at].value;
        try_from(at + 1);
      }
    } else if (brute_violated(system[id], values)) {
      System with_row = system;
      const ConstraintId nogood = with_row.append(Kind::nogood, row);
      worst = std::max(
          worst, brute_event(with_row, std::array{nogood, other}, {}).holds / brute_marginal(with_row, nogood, 0));
    }
  };
  try_from(0);
  return {mean, worst};
}

TEST(Analyse, CrowdingIsTheSumOfRealConditionalProbabilities) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    const Shape kinds{
        .variables = 6, .constraints = 5, .max_width = 3, .max_domain = 3, .skew = 0.6, .all_kinds = true};
    const Shape colors{.variables = 6, .constraints = 5, .max_width = 3, .colors = 3, .blemishes = seed % 3};
    const Analysed at(random_instance(seed, seed % 2 == 0 ? kinds : colors), {.rearrange = false});
    const System& system = at.problem.system();
    for (const ConstraintId id : id_range(0, at.problem.traits.size())) {
      double before = 0;
      double all = 0;
      double assigned = 0;
      for (const ConstraintId other : around(system, {id})) {
        if (other == id) continue;
        const auto [mean, worst] = brute_conditional(system, id, other);
        before += other < id ? mean : 0;
        all += mean;
        assigned += worst;
      }
      const Local& local = at.problem.locals[id];
      for (const auto& [found, truth] : {std::pair{local.crowding_before, before},
                                         {local.crowding, all},
                                         {at.problem.traits[id].assigned_crowding, assigned}}) {
        EXPECT_GE(found, truth);
        EXPECT_LE(found, truth + 1e-5);
      }
    }
  }
}

// Each of a vertex's two other edges takes at most one of its five colours.
TEST(Witness, PlainLllWeightsCountTheValuesThatAreLeft) {
  Instance clique;
  clique.add_variables(4, 5);
  for (Variable first = 0; first < 4; ++first) {
    for (Variable second = 0; second < first; ++second) clique.not_all_equal({first, second});
  }
  const Analysed at(clique);
  ASSERT_FALSE(at.has_witness());
  for (const Local& local : at.problem.locals) EXPECT_NEAR(local.lll_weight, 25.0 / 9, 1e-4);
}

// A ring of clauses in which each conflicts with both neighbours has a witness up to p = 4 / 27.
TEST(Witness, IsFoundUpToTheEdge) {
  const auto ring = [](double probability) {
    Instance instance;
    instance.add_variables(16);
    for (int i = 0; i < 8; ++i) {
      instance.set_weights(static_cast<Variable>(8 + i), {4 * probability, 1 - 4 * probability});
      instance.add_clause({i + 1, -((i + 1) % 8 + 1), 9 + i});
    }
    return inspect(instance).has_witness;
  };
  EXPECT_TRUE(ring(4.0 / 27 * 0.9999));
  EXPECT_FALSE(ring(4.0 / 27 * 1.0001));
}

TEST(Inspect, NamesMethodsAndObstacles) {
  Instance instance = Grid{300, 1, 13, 1, 0.5}.instance();
  Inspection inspection = inspect(instance);
  EXPECT_EQ(inspection.figures.max_degree, 24U);
  EXPECT_NEAR(inspection.figures.load, 49.0 / 8192, 1e-7);
  EXPECT_TRUE(std::ranges::all_of(inspection.verdicts, &Verdict::applies));
  EXPECT_TRUE(inspection.obstacles.empty());

  const std::size_t culprit = instance.add_clause({-100, -200});
  inspection = inspect(instance);
  for (const Verdict& verdict : inspection.verdicts) {
    EXPECT_EQ(verdict.applies, verdict.method != Method::randomized && verdict.method != Method::paper_randomized &&
                                   verdict.method != Method::paper_deterministic);
  }
  ASSERT_FALSE(inspection.obstacles.empty());
  EXPECT_EQ(inspection.obstacles.front().constraint, culprit);
}

}  // namespace
}  // namespace lllcount::testing
