#include "queries/count/roster.hpp"

#include "methods/methods.hpp"

namespace lllcount {

// The 2-tree estimator's forecast is a theorem, so it may take any time. Its reserve pays for the exact load.
Roster::Roster(const Prepared& prepared, const Options& options, bool whole_marginals)
    : prepared_(prepared), cache_bytes_(options.cache_bytes), whole_marginals_(whole_marginals) {
  const auto make_with_cache = [this](const MethodContext& context) {
    return make_correlation_decay(context, [this]() -> ExpansionCache& { return cache(); });
  };
  entries_ = {{"counting in strips", Method::deterministic, make_strips, false, 1, 0, 0},
              {"correlation decay", Method::deterministic, make_with_cache, false, 1, 1.0 / 8, 1.0 / 8},
              {"exact counting", Method::exact, make_exact_method, false, 1, 1.0 / 6, 1, true},
              {"the 2-tree estimator", Method::randomized, make_two_tree_method, true, kInfinity, 1.0 / 16, 1.0 / 16},
              {"Monte Carlo", Method::plain, make_monte_carlo, true, 5, 0, 0},
              {"annealing", Method::annealing, make_annealing, true, 5, 0, 0}};
}

ExpansionCache& Roster::cache() {
  return cache_ ? *cache_ : cache_.emplace(prepared_.problem(), cache_bytes_, whole_marginals_, prepared_.runtime());
}

}  // namespace lllcount
