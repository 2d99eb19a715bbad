// A Markov chain of three states. Its probabilities are sums of products, so those near 0 and near 1 keep their digits.
// Where the format leaves a choice, this agrees with SCRAM: a repair begins when the test ends, and a component that
// comes back from repair during a test is not tested.

#include "io/psa/periodic_test.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cstdint>
#include <limits>

namespace lllcount::io::psa {
namespace {

struct State {
  double working = 0;
  double failed = 0;  // And nobody knows.
  double in_repair = 0;
};

// What becomes of each pure state.
struct Step {
  State working;
  State failed;
  State in_repair;
};

// The total is put back to 1, since each squaring of a step would double its error.
State after(const State& state, const Step& step) {
  const auto mixed = [&](double State::*part) {
    return state.working * step.working.*part + state.failed * step.failed.*part +
           state.in_repair * step.in_repair.*part;
  };
  const State next{mixed(&State::working), mixed(&State::failed), mixed(&State::in_repair)};
  const double total = next.working + next.failed + next.in_repair;
  return {next.working / total, next.failed / total, next.in_repair / total};
}

Step joined(const Step& first, const Step& second) {
  return {after(first.working, second), after(first.failed, second), after(first.in_repair, second)};
}

State after_repeats(State state, Step step, std::uint64_t repeats) {
  for (; repeats > 0; repeats /= 2, step = joined(step, step)) {
    if (repeats % 2 == 1) state = after(state, step);
  }
  return state;
}

// The probability that a Poisson count with this mean is at least 2.
double twice(double mean) {
  constexpr double kCertain = 100;
  return boost::math::gamma_p(2.0, std::min(mean, kCertain));
}

// A repair may end within `time`, and the component may then fail again.
State after_repair(const PeriodicTest& test, double time) {
  constexpr double kLargest = std::numeric_limits<double>::max();
  const double repairs = std::min(test.repair_rate.value_or(0) * time, kLargest);
  const double failures = std::min(test.failure_rate * time, kLargest);
  const double slower = std::min(repairs, failures);
  const double gap = std::abs(repairs - failures);
  const double overlap = gap == 0 ? 1 : failure_under(gap).value / gap;
  const double one_minus_overlap = gap == 0 ? 0 : failure_under(gap).value - twice(gap) / gap;
  const double working = repairs * overlap * std::exp(-slower);
  const double failed_again = twice(slower) + slower * std::exp(-slower) * one_minus_overlap;
  const Number repaired = failure_under(repairs);
  return {test.bad_restart.complement * working,
          test.bad_restart.complement * failed_again + test.bad_restart.value * repaired.value, repaired.complement};
}

Step waiting(const PeriodicTest& test, double time) {
  const Number fails = failure_under(test.failure_rate * time);
  return {{fails.complement, fails.value, 0}, {0, 1, 0}, after_repair(test, time)};
}

Step testing(const PeriodicTest& test, double time) {
  const Number wears = failure_under(test.failure_rate_in_test * time);
  const double fails = test.breaks.value + test.breaks.complement * wears.value;
  return {{test.breaks.complement * wears.complement, fails * test.detects.complement, fails * test.detects.value},
          {0, test.detects.complement, test.detects.value},
          after_repair(test, time)};
}

}  // namespace

std::optional<Number> unavailability(const PeriodicTest& test, double time) {
  if (time <= test.first) return failure_under(test.failure_rate * time);
  // A time that only rounding keeps from the start of a test is that start.
  const double rounding = 4 * std::numeric_limits<double>::epsilon() * time;
  if (test.period <= 4 * rounding) return std::nullopt;
  const double periods = std::floor((time - test.first + rounding) / test.period);
  const double rest = time - test.first - periods * test.period;
  const double since = rest <= rounding && periods > 0 ? 0 : rest;
  if (!test.repair_rate) return failure_under(test.failure_rate * (since == 0 ? test.period : since));

  const Step whole_test = testing(test, test.duration);
  State state =
      after_repeats(waiting(test, test.first).working, joined(whole_test, waiting(test, test.period - test.duration)),
                    static_cast<std::uint64_t>(periods));
  if (since > test.duration + rounding) {
    state = after(after(state, whole_test), waiting(test, since - test.duration));
  } else {
    Step so_far = testing(test, since);
    if (!test.is_available_in_test) so_far.working = {0, 1, 0};
    state = after(state, so_far);
  }
  return Number{std::min(state.failed + state.in_repair, 1.0), state.working};
}

}  // namespace lllcount::io::psa
