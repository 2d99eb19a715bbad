// The constants that steer the marginals of variables. No bound depends on any of them.
#pragma once

#include <cstddef>

namespace lllcount::tuning::marginals {

// What the first round has beside Tuning::first_round.
inline constexpr double kFirstBudgetPerLiteral = 100;
// Most methods start afresh in each round, so rounds are this ratio apart.
inline constexpr double kGrowth = 4;
// Without a time limit, no round is begun that is more than this many times the first; 16 times that if the method
// was named.
inline constexpr double kLastRound = 64;
inline constexpr double kNamedPatience = 16;

// The exact methods' share of a round. A ranking of rare events needs their digits, so failures get a quarter of a
// second at least; those of a circuit, which no expansion bounds, get two.
inline constexpr double kExactShare = 0.5;
inline constexpr double kExactForFailures = 4e7;
inline constexpr double kExactForCircuits = 4e8;
// Compiling needs this multiple of Tuning::least_exact_steps.
inline constexpr double kLeastShare = 3;
// A count under a setting is mostly cheaper than the whole, but it may find a worse order.
inline constexpr double kCountMargin = 8;
// A value's share is found by subtraction if it is at least this, which costs three digits at most.
inline constexpr double kLeastSubtracted = 1e-3;

// The first expansion aims at a width of about one over this. One that is too wide is repeated with this much more
// sharpness, up to where only rounding is left.
inline constexpr double kFirstSharpness = 16;
inline constexpr double kSharpening = 3;
inline constexpr double kMostSharpness = 1e18;
// The policies are compared on this many variables.
inline constexpr std::size_t kPilotVariables = 16;

// No round of expansions is begun whose neighbours alone are more than this many for each step.
inline constexpr double kMostReadsPerStep = 2;

// About this many draws, over epsilon squared, are needed, and each takes about so many steps for each literal.
inline constexpr double kLikelyDraws = 3;
inline constexpr double kDrawPerLiteral = 4;
// Expansions come first until a round is this share of what the draws are likely to cost.
inline constexpr double kShareBeforeDraws = 1.0 / 8;
// Without a time limit, draws that are likely to take longer are not begun: five minutes.
inline constexpr double kLongestDraws = 6e10;
// So many steps' worth of draws are made even if fewer would do, up to this many: a wide epsilon ranks nothing.
inline constexpr double kLeastDrawSteps = 2e7;
inline constexpr double kMostSpareDraws = 1e4;
// The bounds are looked at whenever the draws have grown by this factor.
inline constexpr double kBetweenLooks = 1.05;
// Stakes are this ratio apart, which costs 3% more draws than the best stake would. One of 1 could lose everything.
inline constexpr double kStakeRatio = 1.4;
inline constexpr double kLargestStake = 0.7;
// The fewest draws with no guarantee that are made for an estimate, where nothing else gives one.
inline constexpr double kGuessingDraws = 100;

}  // namespace lllcount::tuning::marginals
