#include "io/psa/operations.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <numbers>
#include <numeric>

#include "io/psa/periodic_test.hpp"

namespace lllcount::io::psa {
namespace {

using Arguments = std::span<const Number>;

constexpr std::size_t kMany = std::numeric_limits<std::size_t>::max();
constexpr Number kUndefined{std::numeric_limits<double>::quiet_NaN(), 0};

bool is_probability(Number x) { return x.value >= 0 && x.complement >= 0; }
bool is_near_one(Number x) { return std::abs(x.complement) <= 0.5; }
bool is_true(Number x) { return x.value != 0; }
bool none_negative(Arguments x) {
  return std::ranges::none_of(x, [](Number each) { return each.value < 0; });
}

Number truth(bool holds) { return {holds ? 1.0 : 0.0}; }
Number provided(bool defined, Number result) { return defined ? result : kUndefined; }
// An underflow would turn a rare event into an impossible one.
Number unless_vanished(Number result, bool may_be_zero) {
  return provided(may_be_zero || std::isnormal(result.value), result);
}

Number plus(Number a, Number b) { return {a.value + b.value}; }

Number minus(Number a, Number b) {
  const double value = is_near_one(a) && is_near_one(b) ? b.complement - a.complement : a.value - b.value;
  return {value, is_probability(a) && is_probability(b) ? a.complement + b.value : 1 - value};
}

Number times(Number a, Number b) {
  const double value = a.value * b.value;
  const double complement = is_probability(a) && is_probability(b) ? a.complement + a.value * b.complement : 1 - value;
  return unless_vanished({value, complement}, a.value == 0 || b.value == 0);
}

Number over(Number a, Number b) { return unless_vanished({a.value / b.value}, a.value == 0); }

double ln(Number x) { return is_near_one(x) ? std::log1p(-x.complement) : std::log(x.value); }

Number natural_power(double exponent) { return {std::exp(exponent), -std::expm1(exponent)}; }

// std::pow is exact where it can be, but very near 1 the base's own rounding would be most of the result.
Number power(Number base, Number exponent) {
  constexpr double kVeryNear = 1e-3;
  const bool by_logarithm = std::abs(base.complement) < kVeryNear;
  const Number result =
      by_logarithm ? natural_power(exponent.value * ln(base)) : Number{std::pow(base.value, exponent.value)};
  return unless_vanished(result, base.value == 0);
}

template <Number (*Step)(Number, Number)>
Number fold(Arguments x) {
  return std::accumulate(x.begin() + 1, x.end(), x.front(), Step);
}

Number mean(Arguments x) { return {fold<plus>(x).value / static_cast<double>(x.size())}; }

// A lifetime's chance of failure falls smoothly to 0, so one that is too small to keep is no error.
Number zero_if_tiny(Number failure) { return failure.value < kLeastProbability ? Number{0} : failure; }

Number exponential(Arguments x) {
  return provided(none_negative(x), zero_if_tiny(failure_under(x[0].value * x[1].value)));
}

// A mixture of the state at the start and the steady state, so that nothing is subtracted.
Number repairable(Arguments x) {
  const Number on_demand = x[0];
  const double failing = x[1].value;
  const double repairing = x[2].value;
  const double rate = failing + repairing;
  if (!none_negative(x) || !is_probability(on_demand)) return kUndefined;
  if (rate == 0) return on_demand;
  const Number settled = failure_under(rate * x[3].value);
  return zero_if_tiny({settled.complement * on_demand.value + settled.value * (failing / rate),
                       settled.complement * on_demand.complement + settled.value * (repairing / rate)});
}

// A large shape makes the distribution all but a step, whose hazard is out of a double's range on either side.
Number weibull(Arguments x) {
  const double scale = x[0].value;
  const double shape = x[1].value;
  const double age = x[3].value - x[2].value;
  if (!none_negative(x) || scale == 0 || shape == 0) return kUndefined;
  if (age <= 0) return {0};
  const double hazard =
      std::isnormal(age / scale) ? std::pow(age / scale, shape) : std::exp(shape * (std::log(age) - std::log(scale)));
  return zero_if_tiny(failure_under(hazard));
}

// The short forms are the long one with a test that takes no time and never errs.
Number periodic_test(Arguments x) {
  if (!none_negative(x)) return kUndefined;
  const auto at = [&](std::size_t i) { return x[i].value; };
  PeriodicTest test;
  if (x.size() == 4) test = {.failure_rate = at(0), .period = at(1), .first = at(2)};
  if (x.size() == 5) test = {.failure_rate = at(0), .repair_rate = at(1), .period = at(2), .first = at(3)};
  if (x.size() == 11) test = {at(0), at(1), at(2), at(3), at(4), x[5], at(6), is_true(x[7]), x[8], x[9]};
  const bool has_probabilities =
      is_probability(test.breaks) && is_probability(test.detects) && is_probability(test.bad_restart);
  if (!has_probabilities || test.period == 0 || test.duration > test.period) return kUndefined;
  return zero_if_tiny(unavailability(test, x.back().value).value_or(kUndefined));
}

// A bin's weight is spread evenly between its ends.
Number histogram_mean(Arguments x) {
  double lower = x[0].value;
  double weights = 0;
  double moment = 0;
  for (std::size_t i = 1; i < x.size(); i += 2) {
    const double upper = x[i].value;
    const double weight = x[i + 1].value;
    if (upper <= lower || weight < 0) return kUndefined;
    weights += weight;
    moment += weight * std::midpoint(lower, upper);
    lower = upper;
  }
  return provided(std::isfinite(weights), over({moment}, {weights}));
}

// Three arguments begin with the mean. Two are the mean and the deviation of the logarithm.
Number lognormal_mean(Arguments x) {
  if (x.size() == 3) return provided(none_negative(x), x[0]);
  return unless_vanished({std::exp(x[0].value + x[1].value * x[1].value / 2)}, false);
}

constexpr auto kOperations = std::to_array<Operation>({
    {"add", 1, kMany, fold<plus>},
    {"sub", 2, kMany, fold<minus>},
    {"mul", 1, kMany, fold<times>},
    {"div", 2, kMany, fold<over>},
    {"pow", 2, 2, fold<power>},
    {"mean", 1, kMany, mean},
    {"min", 1, kMany, [](Arguments x) { return std::ranges::min(x, {}, &Number::value); }},
    {"max", 1, kMany, [](Arguments x) { return std::ranges::max(x, {}, &Number::value); }},
    {"mod", 2, 2, [](Arguments x) { return Number{std::fmod(x[0].value, x[1].value)}; }},
    {"pi", 0, 0, [](Arguments) { return Number{std::numbers::pi}; }},
    {"neg", 1, 1, [](Arguments x) { return Number{-x[0].value}; }},
    {"abs", 1, 1, [](Arguments x) { return Number{std::abs(x[0].value)}; }},
    {"ceil", 1, 1, [](Arguments x) { return Number{std::ceil(x[0].value)}; }},
    {"floor", 1, 1, [](Arguments x) { return Number{std::floor(x[0].value)}; }},
    {"sqrt", 1, 1, [](Arguments x) { return Number{std::sqrt(x[0].value)}; }},
    {"exp", 1, 1, [](Arguments x) { return natural_power(x[0].value); }},
    {"log", 1, 1, [](Arguments x) { return Number{ln(x[0])}; }},
    {"log10", 1, 1, [](Arguments x) { return Number{std::log10(x[0].value)}; }},
    {"sin", 1, 1, [](Arguments x) { return Number{std::sin(x[0].value)}; }},
    {"cos", 1, 1, [](Arguments x) { return Number{std::cos(x[0].value)}; }},
    {"tan", 1, 1, [](Arguments x) { return Number{std::tan(x[0].value)}; }},
    {"asin", 1, 1, [](Arguments x) { return Number{std::asin(x[0].value)}; }},
    {"acos", 1, 1, [](Arguments x) { return Number{std::acos(x[0].value)}; }},
    {"atan", 1, 1, [](Arguments x) { return Number{std::atan(x[0].value)}; }},
    {"sinh", 1, 1, [](Arguments x) { return Number{std::sinh(x[0].value)}; }},
    {"cosh", 1, 1, [](Arguments x) { return Number{std::cosh(x[0].value)}; }},
    {"tanh", 1, 1, [](Arguments x) { return Number{std::tanh(x[0].value)}; }},

    {"not", 1, 1, [](Arguments x) { return truth(!is_true(x[0])); }},
    {"and", 1, kMany, [](Arguments x) { return truth(std::ranges::all_of(x, is_true)); }},
    {"or", 1, kMany, [](Arguments x) { return truth(std::ranges::any_of(x, is_true)); }},
    {"eq", 2, 2, [](Arguments x) { return truth(x[0].value == x[1].value); }},
    {"df", 2, 2, [](Arguments x) { return truth(x[0].value != x[1].value); }},
    {"lt", 2, 2, [](Arguments x) { return truth(x[0].value < x[1].value); }},
    {"gt", 2, 2, [](Arguments x) { return truth(x[0].value > x[1].value); }},
    {"leq", 2, 2, [](Arguments x) { return truth(x[0].value <= x[1].value); }},
    {"geq", 2, 2, [](Arguments x) { return truth(x[0].value >= x[1].value); }},

    {"exponential", 2, 2, exponential},
    {"GLM", 4, 4, repairable},
    {"Weibull", 4, 4, weibull},
    {"periodic-test", 4, 11, periodic_test},

    // Outside a simulation, the format gives a deviate its mean.
    {"uniform-deviate", 2, 2, [](Arguments x) { return provided(x[0].value <= x[1].value, mean(x)); }},
    {"normal-deviate", 2, 2, [](Arguments x) { return provided(x[1].value >= 0, x[0]); }},
    {"lognormal-deviate", 2, 3, lognormal_mean},
    {"histogram", 2, kMany, histogram_mean},
    {"gamma-deviate", 2, 2, [](Arguments x) { return provided(none_negative(x), times(x[0], x[1])); }},
    {"beta-deviate", 2, 2, [](Arguments x) { return provided(none_negative(x), over(x[0], plus(x[0], x[1]))); }},
});

}  // namespace

const Operation* operation_tagged(std::string_view tag) {
  const auto* found = std::ranges::find(kOperations, tag, &Operation::tag);
  return found == kOperations.end() ? nullptr : found;
}

}  // namespace lllcount::io::psa
