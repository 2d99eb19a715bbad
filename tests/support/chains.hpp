// Large instances whose answers a transfer matrix gives. The matrices share no logic with the engine.
#pragma once

#include <cstddef>
#include <lllcount/instance.hpp>

#include "model/system.hpp"

namespace lllcount::testing {

// A grid of parts, each failed with probability `fail`, in which no block of `height` by `width` is wholly failed.
struct Grid {
  int rows;
  int columns;
  int height;
  int width;
  double fail;

  [[nodiscard]] Instance instance() const;
  // Row by row; a state says for each column how many parts at its end are failed. Takes (2 height)^columns a row.
  [[nodiscard]] double ln_probability() const;
  [[nodiscard]] double naive_ln_probability() const;
};

// ln P for a system whose constraints each lie within `span` consecutive variables. Takes domain^span each.
double banded_ln_probability(const Instance& instance, unsigned span);

// brute_marginal() for such a system.
long double banded_marginal(const System& system, unsigned span, ConstraintId root, ConstraintId limit);

}  // namespace lllcount::testing
