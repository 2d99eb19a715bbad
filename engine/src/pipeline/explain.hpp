// Why a method does not apply, in words for people.
#pragma once

#include <lllcount/result.hpp>
#include <string>

namespace lllcount::explain {

// Each is a clause that can follow a colon, with the figures that show it.
std::string no_witness(const Figures& figures);
std::string high_load(const Figures& figures);
std::string failed_condition(const Figures& figures);
std::string slow_expansion(const Figures& figures);
std::string stated_bounds();
std::string exact_gave_up();
std::string sampling_out_of_reach();

// One of those, up to its figures.
std::string without_figures(const std::string& explanation);

// Follows any of them where no other method of ours will do.
std::string try_general_counter();

}  // namespace lllcount::explain
