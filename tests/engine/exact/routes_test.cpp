// Each method on its own, also where the counter would never choose it.
#include <random>

#include "checks.hpp"
#include "exact/search.hpp"

namespace lllcount::testing {
namespace {

using exact::Counts;
using exact::Node;
using exact::Probabilities;
using exact::Range;

constexpr std::size_t kRoomy = std::size_t{1} << 24U;

enum class Method { path_from_both_ends, random_order, search, guided_search, search_in_tasks };

std::vector<std::uint32_t> shuffled(std::size_t size, std::mt19937_64& random) {
  std::vector<std::uint32_t> numbers(size);
  std::iota(numbers.begin(), numbers.end(), 0);
  for (std::size_t i = 1; i < size; ++i) std::swap(numbers[i], numbers[random() % (i + 1)]);
  return numbers;
}

template <class Semiring>
class Bench {
 public:
  using Outcome = typename Semiring::Outcome;

  explicit Bench(Runtime& runtime) : meter_(runtime, &runtime) {}

  // Nothing if some component does not fit a key.
  std::optional<Outcome> run(Method method, const System& system, std::span<const ConstraintId> violated,
                             std::span<const ConstraintId> holding) {
    meter_.start(kNoBudget);
    Range loaded = formula_.load(system, violated, holding);
    typename Semiring::Product product;
    std::vector<Range> components;
    exact::Splitter splitter;
    splitter.reset(formula_.domains().size());
    if (start_product(product, formula_.propagate_all(loaded), formula_, meter_)) {
      splitter.split(formula_, loaded, components, meter_);
    }
    for (const Range component : components) {
      const std::optional<Outcome> outcome = count(method, component);
      if (!outcome) return std::nullopt;
      product.times(*outcome);
    }
    return Semiring::over_all(product.finish(meter_), formula_.domains(), meter_);
  }

 private:
  std::optional<Outcome> count(Method method, Range component) {
    if (method == Method::path_from_both_ends || method == Method::random_order) {
      const exact::IncidenceGraph& graph = eliminator_.load(component);
      const bool fits = method == Method::random_order
                            ? eliminator_.plan_tree(shuffled(graph.size(), random_))
                            : eliminator_.plan_path(graph.size() > graph.residual_count() + 1);
      return fits ? eliminator_.run(kRoomy, kRoomy, false) : std::nullopt;
    }
    const auto ranks = shuffled(method == Method::guided_search ? formula_.domains().size() : 0, random_);
    search_.forget();
    search_.reset();
    search_.start(component, {ranks, method == Method::search_in_tasks ? 3U : 0U});
    std::optional<Outcome> outcome;
    while (!outcome) outcome = search_.resume(1000);
    return outcome;
  }

  exact::Meter meter_;
  exact::ResidualFormula formula_{meter_};
  exact::Eliminator<Semiring> eliminator_{formula_, meter_};
  exact::Search<Semiring> search_{formula_, meter_, 3000};
  std::mt19937_64 random_{1};
};

const Shape kShapes[] = {
    {.variables = 10, .constraints = 12, .max_width = 5, .weighted = true},
    {.variables = 10, .constraints = 5, .min_width = 4, .max_width = 8, .weighted = true, .monotone = true},
    {.variables = 7, .constraints = 3, .min_width = 3, .max_width = 6, .max_domain = 3, .all_kinds = true},
    {.variables = 7, .constraints = 7, .min_width = 1, .max_domain = 3, .weighted = true, .all_kinds = true},
    {.variables = 10, .constraints = 10, .max_width = 6, .weighted = true, .skew = 1e-9, .all_kinds = true},
    {.variables = 10, .constraints = 30, .min_width = 4, .max_width = 7, .weighted = true, .skew = 1e-4},
};

class ExactMethod : public ::testing::TestWithParam<Method> {};

TEST_P(ExactMethod, MatchesBruteForce) {
  constexpr std::uint64_t kInstances = 120;
  Runtime runtime;
  Bench<Probabilities> probabilities(runtime);
  Bench<Counts> counts(runtime);
  for (const Shape& shape : kShapes) {
    std::uint64_t telling = 0;
    for (std::uint64_t seed = 0; seed < kInstances && !HasFailure(); ++seed) {
      SCOPED_TRACE(::testing::Message() << shape.constraints << " constraints, seed " << seed);
      const Instance instance = random_instance(seed, shape);
      const System& system = system_of(instance);
      const std::vector<ConstraintId> ids = all_of(instance);
      const auto violated = std::span(ids).first(seed % 4 / 2 + seed % 4 / 3);
      const auto holding = std::span(ids).subspan(violated.size());
      if (const auto probability = probabilities.run(GetParam(), system, violated, holding)) {
        const double roundoffs = 1.001 * std::max(probability->happens.roundoffs, probability->fails.roundoffs);
        expect_within_rounding({probability->happens.value, probability->fails.value, roundoffs},
                               brute_event(system, violated, holding));
        telling += probability->happens.value.is_zero() ? 0 : 1;
      }
      if (const auto count = counts.run(GetParam(), system, violated, holding)) {
        const System unit = with_unit_weights(system);
        EXPECT_EQ(count->happens.get_d(),
                  std::round(brute_event(unit, violated, holding).holds * live_assignments(unit)));
      }
    }
    EXPECT_GT(telling, kInstances / 4) << shape.constraints << " constraints";
  }
}

INSTANTIATE_TEST_SUITE_P(All, ExactMethod,
                         ::testing::Values(Method::path_from_both_ends, Method::random_order, Method::search,
                                           Method::guided_search, Method::search_in_tasks));

TEST(ExactMeter, TasksCostTheirSumOrAllOfAnAllowance) {
  Runtime runtime;
  exact::Meter meter(runtime, &runtime);
  meter.start(1e7);
  bool finished = false;
  const auto work = [&] {
    meter.fork(8, [](std::size_t index, exact::Meter& own) { own.charge(1e5, index + 1); });
    finished = true;
  };
  meter.within(3'599'999, work);
  EXPECT_FALSE(finished);
  EXPECT_EQ(meter.steps(), 3'599'999);
  meter.within(3'600'000, work);
  EXPECT_TRUE(finished);
  EXPECT_EQ(meter.steps(), 7'199'999);
  EXPECT_THROW(meter.within(3'600'000, work), exact::OutOfSteps);
}

}  // namespace
}  // namespace lllcount::testing
