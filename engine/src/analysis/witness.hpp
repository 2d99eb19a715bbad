// The witness of the lopsided local lemma: x(c) = p(c) * lift(c) < 1, with lift(c) at least the product of
// 1 / (1 - x(d)) over the neighbours d that conflict with c. It proves r(c | E) <= x(c) for every E.
#pragma once

#include "analysis/problem.hpp"
#include "analysis/survey.hpp"

namespace lllcount {

// Sets the lifts and their maxima, and which components have a witness. The others get plain lifts.
void find_witness(Problem& problem, const Survey& survey, Runtime& runtime);

}  // namespace lllcount
