#include "bitslice/confidence_sequence.hpp"

#include <algorithm>
#include <cmath>

#include "base/extended_float.hpp"
#include "bitslice/tuning.hpp"

namespace lllcount::bitslice {
namespace {

using namespace tuning::betting;

constexpr double kSumError = 1e-9;    // Of a capital's logarithm, relative to the sum of its terms' sizes.
constexpr double kDrawError = 1e-13;  // Of a draw, from splitting it.
constexpr double kSearched = 800;  // Below the largest draw, in the logarithm. No stake is refuted only further down.

// ln(1 + stake * (draw / mean - 1)): what a bet that the true mean is larger makes of the capital.
double gain_above(double stake, double ln_draw, double ln_mean) {
  const double ln_ratio = ln_draw - ln_mean;
  return ln_ratio > 30 ? std::log(stake) + ln_ratio : std::log1p(stake * std::expm1(ln_ratio));
}

// The same bet on 1 - draw, against 1 - mean.
double gain_below(double stake, double ln_draw, double ln_mean) {
  return std::log1p(stake * (std::exp(ln_draw) - std::exp(ln_mean)) / std::expm1(ln_mean));
}

}  // namespace

void Histogram::add(double ln_draw, double count) {
  if (ln_draw == -kInfinity) {
    zeros_ += count;
    return;
  }
  const double below = std::floor(ln_draw / kSpacing);
  const double above = std::min(std::expm1(ln_draw - below * kSpacing) / std::expm1(kSpacing), 1.0);
  counts_[static_cast<std::int64_t>(below)] += count * (1 - above);
  if (above > 0) counts_[static_cast<std::int64_t>(below) + 1] += count * above;
}

ConfidenceSequence::ConfidenceSequence(Side side, double delta, double gap)
    : side_(side), ln_largest_(-kInfinity), ln_bound_(side == Side::lower ? -kInfinity : 0) {
  gap = std::clamp(gap, kNarrowestGap, kWidestGap);
  std::vector<double> others{gap / 2};
  while (others.back() < kWidestGap) others.push_back(std::ldexp(gap, static_cast<int>(others.size())));
  bets_.push_back({gap, -std::log(delta * kFavourite)});
  for (const double other : others) {
    bets_.push_back({other, -std::log(delta * (1 - kFavourite) / static_cast<double>(others.size()))});
  }
}

double ConfidenceSequence::information_for(double gap, double delta) {
  return -2 * std::log(delta * kFavourite) / (gap * gap);
}

bool ConfidenceSequence::refutes(const Bet& bet, double ln_mean) const {
  const auto gain = side_ == Side::lower ? gain_above : gain_below;
  double ln_capital = 0;
  for (const Round& round : rounds_) {
    const double stake = std::min(bet.gap * round.leverage, kLargestStake);
    for (const auto& [ln_draw, count] : round.points) {
      const double term = count * gain(stake, ln_draw, ln_mean);
      ln_capital += term - kSumError * std::abs(term);
    }
  }
  return ln_capital >= bet.ln_target;
}

// A bet who refutes one mean refutes all that lie beyond it, so each need only try to better the bound so far.
void ConfidenceSequence::add(const Histogram& draws, double leverage) {
  Round& round = rounds_.emplace_back(Round{leverage, {{-kInfinity, draws.zeros()}}});
  for (const auto& [index, count] : draws.counts()) {
    round.points.emplace_back(static_cast<double>(index) * Histogram::kSpacing, count);
  }
  ln_largest_ = std::max(ln_largest_, round.points.back().first);
  const bool is_lower = side_ == Side::lower;
  if (is_lower && ln_largest_ == -kInfinity) return;

  const double margin = (is_lower ? -1 : 1) * (kDrawError + 4 * kRoundoff * (is_lower ? std::abs(ln_largest_) : 0));
  for (const Bet& bet : bets_) {
    double refuted = is_lower ? std::max(ln_bound_, ln_largest_ - kSearched) : std::min(ln_bound_, -kNarrowestGap);
    if (!refutes(bet, refuted)) continue;
    double standing = is_lower ? ln_largest_ : -kSearched;
    while (std::abs(standing - refuted) > 1e-3 * bets_.front().gap) {
      const double middle = (standing + refuted) / 2;
      if (middle == standing || middle == refuted) break;
      (refutes(bet, middle) ? refuted : standing) = middle;
    }
    ln_bound_ = is_lower ? std::max(ln_bound_, refuted + margin) : std::min(ln_bound_, refuted + margin);
  }
}

}  // namespace lllcount::bitslice
