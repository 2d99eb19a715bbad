#include "queries/count/roster.hpp"

#include <array>

#include "methods/annealing/method.hpp"
#include "methods/correlation_decay/method.hpp"
#include "methods/exact/method.hpp"
#include "methods/monte_carlo/method.hpp"
#include "methods/strips/method.hpp"
#include "methods/two_tree/method.hpp"

namespace lllcount {

// The randomized method's forecast is a theorem, so it may take any time. Its reserve pays for the exact load.
std::span<const Entry> roster() {
  static constexpr std::array<Entry, 6> kEntries{{
      {Method::deterministic, strips::make_contender, false, 1, 0, 0},
      {Method::deterministic, make_certifier, false, 1, 1.0 / 8, 1.0 / 8},
      {Method::exact, make_exact_contender, false, 1, 1.0 / 6, 1},
      {Method::randomized, make_sampler, true, kInfinity, 1.0 / 16, 1.0 / 16},
      {Method::plain, monte_carlo::make_sampler, true, 5, 0, 0},
      {Method::annealing, annealing::make_annealer, true, 5, 0, 0},
  }};
  return kEntries;
}

}  // namespace lllcount
