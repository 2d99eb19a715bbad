#include "preprocess/reconstruction.hpp"

#include <atomic>
#include <map>
#include <numbers>
#include <ranges>

#include "model/multiplier.hpp"

namespace lllcount {
namespace {

// A longer count would fill more than five megabytes. One of the second length takes a tenth of a second to write.
constexpr double kLongestCountInBits = 0x1p24;
constexpr double kLongCountInBits = 0x1p22;

TotalWeight multiplied(const TotalWeight& weight, const Multiplier* multiplier) {
  if (multiplier == nullptr) return weight;
  const double logarithm = weight.logarithm + multiplier->logarithm();
  if (logarithm == -kInfinity) return {logarithm, 0};
  return {logarithm, weight.error + multiplier->logarithm_error() + std::abs(logarithm) * kRoundoff};
}

// For each distribution, the number of variables that have it and occur in no constraint.
std::vector<std::size_t> unused_by_distribution(const System& system, Runtime& runtime) {
  const Variables& variables = system.variables;
  const Blocks blocks(variables.size(), 1U << 15U);
  Buffer<std::uint8_t> occurs(variables.size());
  runtime.for_each(blocks, [&](const Block& block) { std::fill(&occurs[block.first], occurs.data() + block.last, 0); });
  runtime.for_each(Blocks(system.literals.size(), 1U << 14U), [&](const Block& block) {
    for (const std::size_t at : block.ids()) {
      std::atomic_ref(occurs[system.literals[at].variable]).store(1, std::memory_order_relaxed);
    }
  });
  const auto found = runtime.map(blocks, [&](const Block& block) {
    std::map<DistributionId, std::size_t> counts;
    for (const Variable variable : block.ids()) {
      if (occurs[variable] == 0) ++counts[variables.distribution_of(variable)];
    }
    return counts;
  });
  std::vector<std::size_t> unused(variables.set_aside().begin(), variables.set_aside().end());
  unused.resize(variables.distribution_count());
  for (const auto& [distribution, count] : found | std::views::join) unused[distribution] += count;
  return unused;
}

// The number of assignments over the values whose weight is not zero, given how many variables have each distribution.
Factors count_assignments(const Variables& variables, std::span<const std::size_t> usage) {
  Factors powers;
  for (const DistributionId distribution : id_range(0, usage.size())) {
    const auto values =
        std::ranges::count_if(variables.probabilities_in(distribution), [](double own) { return own > 0; });
    mpz_ui_pow_ui(powers.emplace_back().get_mpz_t(), static_cast<std::size_t>(values), usage[distribution]);
  }
  return powers;
}

// In halves, which GMP multiplies in near-linear time.
mpz_class product_of(std::span<const mpz_class> factors) {
  if (factors.size() <= 1) return factors.empty() ? 1 : factors.front();
  return product_of(factors.first(factors.size() / 2)) * product_of(factors.subspan(factors.size() / 2));
}

}  // namespace

Reconstruction::Reconstruction(const System& source, const Assumed& assumed, Runtime& runtime)
    : source_(source),
      assumed_(assumed),
      weight_(total_weight(assumed.variables(), runtime)),
      scale_(assumed.is_weightless() ? TotalWeight{-kInfinity, 0} : multiplied(weight_, source.multiplier.get())),
      is_integer_(!source.is_weighted() &&
                  std::max(weight_.logarithm, scale_.logarithm) <= kLongestCountInBits * std::numbers::ln2) {}

void Reconstruction::record(Simplified& simplified) {
  assert(!prepared_ && !simplified.contradictory);
  prepared_ = simplified.indexed.shared_system();
  kept_ = std::move(simplified.kept);
  constraints_ = std::move(simplified.origin);
  forced_ = simplified.forced;
}

std::optional<Variable> Reconstruction::prepared_variable(Variable variable) const {
  if (!kept_) return variable;
  const auto place = std::ranges::lower_bound(*kept_, variable);
  if (place == kept_->end() || *place != variable) return std::nullopt;
  return static_cast<Variable>(place - kept_->begin());
}

mpz_class Reconstruction::count(Factors solutions, Runtime& runtime) const {
  assert(is_integer_);
  mpz_class count = 0;
  if (std::ranges::count(solutions, 0) == 0) {
    if (scale_.logarithm > kLongCountInBits * std::numbers::ln2) runtime.check_stop();
    const Factors unused = count_assignments(prepared_->variables, unused_by_distribution(*prepared_, runtime));
    count = product_of(solutions) * product_of(unused);
  }
  if (source_.counts_failures) {
    count = product_of(count_assignments(user_variables(), user_variables().distribution_usage())) - count;
  }
  if (source_.multiplier && count != 0) count *= source_.multiplier->whole();
  return count;
}

Reconstruction::Extension::Extension(const Reconstruction& reconstruction, Stream stream)
    : reconstruction_(reconstruction), stream_(stream) {}

std::span<const Value> Reconstruction::Extension::operator()(std::span<const Value> draw) {
  if (!reconstruction_.kept_) return draw;
  if (!prior_) prior_.emplace(reconstruction_.user_variables());
  values_.resize(reconstruction_.user_variables().size());
  prior_->draw_all(values_, stream_);
  for (const Variable variable : id_range(0, draw.size())) values_[reconstruction_.variable(variable)] = draw[variable];
  return values_;
}

}  // namespace lllcount
