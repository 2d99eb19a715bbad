// The witness of the lopsided local lemma: x(c) = p(c) * lll_weight(c) < 1, with lll_weight(c) at least the product of
// 1 / (1 - x(d)) over the neighbours d that conflict with c. It proves r(c | E) <= x(c) for every E.
#pragma once

#include "lll/problem.hpp"
#include "lll/survey.hpp"

namespace lllcount {

// Sets the LLL weights and their maxima, and which components have a witness. The others get plain LLL weights.
void find_witness(Problem& problem, const Survey& survey, Runtime& runtime);

}  // namespace lllcount
