// What a draw scores, from 0 to 1, and what the mean score says about the negative log probability.
#pragma once

#include <array>

#include "bitslice/confidence_sequence.hpp"
#include "methods/monte_carlo/draws.hpp"

namespace lllcount::monte_carlo {

// The scores of some draws, in a form that processes can exchange.
struct Scores {
  static constexpr std::size_t kPoints = 320;  // Of the evidence's grid, from 1 down past 1 / (the most constraints).

  double draws = 0;
  double sum = 0;
  double squares = 0;
  double solutions = 0;
  double zeros = 0;
  std::array<double, kPoints> counts{};

  Scores& operator+=(const Scores& other);
  [[nodiscard]] bitslice::Histogram histogram() const;
};

enum class Scoring : std::uint8_t {
  solution,  // 1 for a solution, so the mean is P.
  failure,   // 1 for any other assignment.
  karp_luby  // Karp and Luby's, so the mean is (1 - P) / mass.
};

Scores draw_scores(const Draws& draws, Scoring scoring, std::uint64_t batches, const bitslice::Key& key);

// The negative log probability for a mean score. It falls with the mean of `solution`, and rises with the others.
ExtendedFloat neg_log_for(Scoring scoring, double mean, ExtendedFloat mass);

// From the logarithms of bounds on the mean score, allowing for the rounding of the draws.
NegLog neg_log_between(Scoring scoring, double ln_lower, double ln_upper, const Draws& draws, double ln_error);

}  // namespace lllcount::monte_carlo
