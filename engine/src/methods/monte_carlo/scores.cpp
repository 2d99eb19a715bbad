#include "methods/monte_carlo/scores.hpp"

#include <cmath>

namespace lllcount::monte_carlo {

Scores& Scores::operator+=(const Scores& other) {
  draws += other.draws;
  sum += other.sum;
  squares += other.squares;
  solutions += other.solutions;
  zeros += other.zeros;
  for (std::size_t point = 0; point < kPoints; ++point) counts[point] += other.counts[point];
  return *this;
}

bitslice::Histogram Scores::histogram() const {
  bitslice::Histogram histogram;
  histogram.add(-kInfinity, zeros);
  for (std::size_t point = 0; point < kPoints; ++point) {
    if (counts[point] > 0) histogram.add(-static_cast<double>(point) * bitslice::Histogram::kSpacing, counts[point]);
  }
  return histogram;
}

Scores draw_scores(const Draws& draws, Scoring scoring, std::uint64_t batches, const bitslice::Key& key) {
  Scores scores{.draws = static_cast<double>(batches * bitslice::kLanes)};
  if (scoring != Scoring::karp_luby) {
    scores.solutions = static_cast<double>(draws.count_solutions(batches, key));
    scores.counts[0] = scoring == Scoring::solution ? scores.solutions : scores.draws - scores.solutions;
    scores.sum = scores.squares = scores.counts[0];
    scores.zeros = scores.draws - scores.sum;
    return scores;
  }
  bitslice::Histogram histogram;
  for (const auto& [violated, times] : draws.count_karp_luby(batches, key)) {
    const double score = 1.0 / violated;
    histogram.add(std::log(score), static_cast<double>(times));
    scores.sum += static_cast<double>(times) * score;
    scores.squares += static_cast<double>(times) * score * score;
  }
  for (const auto& [index, count] : histogram.counts()) scores.counts.at(static_cast<std::size_t>(-index)) = count;
  return scores;
}

ExtendedFloat neg_log_for(Scoring scoring, double mean, ExtendedFloat mass) {
  if (scoring == Scoring::solution) return std::max(-std::log(mean), 0.0);
  return neg_log_of(scoring == Scoring::karp_luby ? mass * mean : mean);
}

NegLog neg_log_between(Scoring scoring, double ln_lower, double ln_upper, const Draws& draws, double ln_error) {
  // Karp-Luby errs once in the draws and once in the mass.
  const double absolute = scoring == Scoring::karp_luby ? draws.karp_luby_error() : 0;
  const double lower = std::max(std::exp(ln_lower - 2 * ln_error) - absolute, 0.0) * (1 - 8 * kRoundoff);
  const double upper = (std::exp(ln_upper + 2 * ln_error) + absolute) * (1 + 8 * kRoundoff);
  const ExtendedFloat first = neg_log_for(scoring, lower, draws.mass());
  const ExtendedFloat second = neg_log_for(scoring, upper, draws.mass());
  return (scoring == Scoring::solution ? NegLog{second, first} : NegLog{first, second}).widened(2);
}

}  // namespace lllcount::monte_carlo
