#include "queries/inspect/trials.hpp"

#include <fmt/format.h>

#include "bitslice/annealing/starts.hpp"
#include "bitslice/annealing/tuning.hpp"
#include "methods/annealing/planner.hpp"
#include "methods/monte_carlo/draws.hpp"
#include "methods/monte_carlo/tuning.hpp"

#include "queries/inspect/tuning.hpp"
#include "schedule/tuning.hpp"

namespace lllcount {
namespace {

using tuning::inspect::kTrial;

Verdict try_annealing(const bitslice::Network& network, const bitslice::Costs& costs, const Runtime& runtime) {
  const annealing::Terrain terrain(network);
  const annealing::Runs runs(terrain, runtime);
  const auto sweeps = static_cast<std::size_t>(
      std::clamp<double>(kTrial / annealing::RunPlanner(costs, network.size()).coupling_sweep_cost(),
                         tuning::annealing::kFirstCoupling, tuning::annealing::kLastCoupling));
  const annealing::Coalescence seen = runs.try_coupling({0, sweeps}, {});
  if (seen.uncoalesced == 0) {
    return {
        Method::annealing, true,
        fmt::format("trial runs coalesce within {} sweeps, so it proves both ends; the time grows as size times mass "
                    "over epsilon squared",
                    seen.sweeps)};
  }
  return {Method::annealing, false,
          fmt::format("{} of {} trial runs did not coalesce in {} sweeps; it may still give a guess and bounds, which "
                      "can stay far apart",
                      seen.uncoalesced, bitslice::kLanes, sweeps)};
}

Verdict try_plain(const bitslice::Network& network, const bitslice::Costs& costs, bool has_opaque, Quantity quantity,
                  const Runtime& runtime) {
  if (costs.mass < tuning::monte_carlo::kKarpLubyMass && !has_opaque) {
    return {Method::plain, true, "the mass is small, so Karp-Luby sampling applies however rare a failure is"};
  }
  const auto batches = static_cast<std::uint64_t>(std::clamp(kTrial / (costs.draws + costs.tests), 1.0, 2048.0));
  const std::uint64_t draws = batches * bitslice::kLanes;
  const std::uint64_t solutions = monte_carlo::Draws(network, runtime).count_solutions(batches, {});
  const bool on_failure = quantity == Quantity::failure;
  const std::uint64_t hits = on_failure ? draws - solutions : solutions;
  const std::string seen =
      fmt::format("{} of {} trial assignments {}", hits, draws, on_failure ? "violate a constraint" : "are solutions");
  if (hits > 0) return {Method::plain, true, seen + "; the time grows as the inverse of that share"};
  if (on_failure && !has_opaque)
    return {Method::plain, true, seen + ", but Karp-Luby sampling draws failures directly"};
  return {Method::plain, false, seen};
}

}  // namespace

ExactTrial try_exact(const Component& whole) {
  const ExactForecast& forecast = whole.forecast(kTrial);
  const std::string width = forecast.width ? fmt::format("the elimination width is {}", *forecast.width)
                                           : "no narrow elimination order was found";
  const ExactOutcome outcome = whole.count({.pool = kTrial, .per_size = 40, .most_size = kTrial / 16});
  if (outcome.rest && (outcome.neg_log.lower.is_infinite() || outcome.rest->is_empty())) {
    return {{Method::exact, true, width + ", and a short trial finished"}, forecast.width};
  }
  const double expected = forecast.steps;
  if (expected < tuning::scheduler::kPatience.fixed) {
    const double seconds = std::ceil(expected * kStepSeconds);
    return {{Method::exact, true, fmt::format("{}, which should take at most about {} s of one core", width, seconds)},
            forecast.width};
  }
  return {{Method::exact, false,
           width + ", and a short trial did not finish; a full run may, but can take exponential time"},
          forecast.width};
}

std::vector<Verdict> try_sampling(const Component& whole) {
  Runtime& runtime = whole.prepared().runtime();
  const Quantity quantity = whole.counts_failures() ? Quantity::failure : Quantity::solutions;
  const bitslice::Costs sampled(whole.prepared().problem(), whole.target(), whole.constraint_count());
  if (sampled.layout + sampled.retests > tuning::inspect::kLargestTrial) {
    return {{Method::annealing, false, "the instance is too large for a trial; expect a guess, and wide bounds"},
            {Method::plain, quantity == Quantity::failure || sampled.mass < tuning::inspect::kLikelyMass,
             "the instance is too large for a trial; it needs a chance above about 1e-5, or to be asked for 1 - P"}};
  }
  const bitslice::Network& network = *whole.sliced();
  const bitslice::Costs costs(network);
  return {try_annealing(network, costs, runtime),
          try_plain(network, costs, whole.has_oracle() || whole.has_circuit(), quantity, runtime)};
}

}  // namespace lllcount
