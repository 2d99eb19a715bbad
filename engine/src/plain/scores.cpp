#include "plain/scores.hpp"

#include <cmath>

namespace lllcount::plain {

Scores& Scores::operator+=(const Scores& other) {
  draws += other.draws;
  sum += other.sum;
  squares += other.squares;
  solutions += other.solutions;
  zeros += other.zeros;
  for (std::size_t point = 0; point < kPoints; ++point) counts[point] += other.counts[point];
  return *this;
}

lanes::Histogram Scores::histogram() const {
  lanes::Histogram histogram;
  histogram.add(-kInfinity, zeros);
  for (std::size_t point = 0; point < kPoints; ++point) {
    if (counts[point] > 0) histogram.add(-static_cast<double>(point) * lanes::Histogram::kSpacing, counts[point]);
  }
  return histogram;
}

Scores draw_scores(const Draws& draws, Scoring scoring, std::uint64_t batches, const lanes::Key& key) {
  Scores scores{.draws = static_cast<double>(batches * lanes::kLanes)};
  if (scoring != Scoring::coverage) {
    scores.solutions = static_cast<double>(draws.count_solutions(batches, key));
    scores.counts[0] = scoring == Scoring::solution ? scores.solutions : scores.draws - scores.solutions;
    scores.sum = scores.squares = scores.counts[0];
    scores.zeros = scores.draws - scores.sum;
    return scores;
  }
  lanes::Histogram histogram;
  for (const auto& [violated, times] : draws.count_coverages(batches, key)) {
    const double score = 1.0 / violated;
    histogram.add(std::log(score), static_cast<double>(times));
    scores.sum += static_cast<double>(times) * score;
    scores.squares += static_cast<double>(times) * score * score;
  }
  for (const auto& [index, count] : histogram.counts()) scores.counts.at(static_cast<std::size_t>(-index)) = count;
  return scores;
}

Wide hazard_for(Scoring scoring, double mean, Wide mass) {
  if (scoring == Scoring::solution) return std::max(-std::log(mean), 0.0);
  return hazard_of(scoring == Scoring::coverage ? mass * mean : mean);
}

Hazard hazard_between(Scoring scoring, double ln_lower, double ln_upper, const Draws& draws, double ln_error) {
  // Coverage errs once in the draws and once in the mass.
  const double absolute = scoring == Scoring::coverage ? draws.coverage_error() : 0;
  const double lower = std::max(std::exp(ln_lower - 2 * ln_error) - absolute, 0.0) * (1 - 8 * kRoundoff);
  const double upper = (std::exp(ln_upper + 2 * ln_error) + absolute) * (1 + 8 * kRoundoff);
  const Wide first = hazard_for(scoring, lower, draws.mass());
  const Wide second = hazard_for(scoring, upper, draws.mass());
  return (scoring == Scoring::solution ? Hazard{second, first} : Hazard{first, second}).widened(2);
}

}  // namespace lllcount::plain
