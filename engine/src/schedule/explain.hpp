// Why a method does not apply or has fallen short, in words for people.
#pragma once

#include <lllcount/result.hpp>
#include <string>

#include "schedule/total_bounds.hpp"

namespace lllcount::explain {

// Each is a clause that can follow a colon, with the figures that show it.
std::string no_witness(const Figures& figures);
std::string high_load(const Figures& figures);
std::string failed_condition(const Figures& figures);
std::string slow_expansion(const Figures& figures);
std::string stated_bounds();
std::string cannot_expand();
std::string exact_gave_up();
std::string sampling_out_of_reach();
std::string counts_only();
std::string too_rare();
std::string rounding();
std::string not_coalesced();
std::string sampler_missed();
std::string annealing_short(const Bounds& known);

// Why `auto` has ended without the accuracy asked, and what to do about it.
std::string out_of_patience(const TotalBounds& total, const Figures& figures, Quantity quantity);

// One of those, up to its figures.
std::string without_figures(const std::string& explanation);

}  // namespace lllcount::explain
