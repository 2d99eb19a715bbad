// The betting bounds hold under any stopping rule, and are not much wider than a normal interval.

#include "bitslice/confidence_sequence.hpp"

#include <gtest/gtest.h>

#include <boost/random/normal_distribution.hpp>
#include <cmath>
#include <functional>

#include "base/extended_float.hpp"
#include "runtime/stream.hpp"

namespace lllcount::bitslice {
namespace {

using Side = ConfidenceSequence::Side;

// The share of runs in which the bound ever passes the mean. Each stops at its first miss, as an adversary would.
double miss_rate(Side side, double ln_mean, double leverage, const std::function<double(Stream&)>& ln_draw) {
  constexpr int kRuns = 300;
  int misses = 0;
  for (std::uint64_t seed = 0; seed < kRuns; ++seed) {
    Stream stream(seed);
    ConfidenceSequence evidence(side, 0.3, 0.2);
    const auto has_missed = [&] { return (evidence.ln_bound() - ln_mean) * (side == Side::lower ? 1 : -1) > 0; };
    for (int round = 0; round < 10 && !has_missed(); ++round) {
      Histogram draws;
      for (int draw = 0; draw < 25; ++draw) draws.add(ln_draw(stream));
      evidence.add(draws, leverage);
    }
    misses += has_missed() ? 1 : 0;
  }
  return static_cast<double>(misses) / kRuns;
}

TEST(ConfidenceSequence, MissesAtMostAsOftenAsDeltaWhenStoppedAtWill) {
  const auto coin = [](Stream& stream) { return stream.happens(0.5) ? 0 : -kInfinity; };
  for (const Side side : {Side::lower, Side::upper}) {
    const double rate = miss_rate(side, std::log(0.5), 1, coin);
    EXPECT_LE(rate, 0.3);
    EXPECT_GT(rate, 0.05);  // So a bound that is a little bolder would be caught.
  }
  // The leverage is far too high for these: their variance hides in rare draws.
  const auto rarely_zero = [](Stream& stream) { return stream.happens(0.02) ? -kInfinity : -700; };
  EXPECT_LE(miss_rate(Side::lower, std::log(0.98) - 700, 1000, rarely_zero), 0.3);
  const auto rarely_one = [](Stream& stream) { return stream.happens(0.02) ? 0 : std::log(0.01); };
  EXPECT_LE(miss_rate(Side::upper, std::log(0.02 + 0.98 * 0.01), 1000, rarely_one), 0.3);
}

TEST(ConfidenceSequence, ReachesItsGapWithTheInformationForecast) {
  constexpr double kVariance = 0.3;
  const double relative = std::expm1(kVariance);
  Stream stream(1);
  boost::random::normal_distribution<double> normal(5000 - kVariance / 2, std::sqrt(kVariance));
  Histogram draws;
  for (int draw = 0; draw < ConfidenceSequence::information_for(0.02, 1e-6) * relative; ++draw)
    draws.add(normal(stream));
  ConfidenceSequence evidence(Side::lower, 1e-6, 0.02);
  evidence.add(draws, 1 / relative);
  EXPECT_NEAR(evidence.ln_bound(), 5000 - 0.02, 0.01);
}

}  // namespace
}  // namespace lllcount::bitslice
