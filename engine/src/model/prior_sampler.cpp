#include "model/prior_sampler.hpp"

#include <algorithm>
#include <bit>
#include <boost/random/uniform_int_distribution.hpp>
#include <numeric>

#include "runtime/blocks.hpp"

namespace lllcount {

PriorSampler::PriorSampler(const Variables& variables) : variables_(variables) {
  for (const DistributionId distribution : id_range(0, variables.distribution_count())) {
    const std::span<const double> probabilities = variables.probabilities_in(distribution);
    const bool is_fair = std::ranges::count(probabilities, probabilities.front()) == std::ssize(probabilities);
    const bool has_fair_bits = is_fair && std::has_single_bit(probabilities.size());
    distributions_.push_back(
        {totals_.size(), is_fair, has_fair_bits ? static_cast<unsigned>(std::countr_zero(probabilities.size())) : 0});
    std::partial_sum(probabilities.begin(), probabilities.end(), std::back_inserter(totals_));
    const double all = totals_.back();
    for (double& total : std::span(totals_).last(probabilities.size())) total = total == all ? 1 : total / all;
  }
}

Value PriorSampler::draw(Variable variable, Stream& stream) const {
  const Distribution& distribution = distributions_[variables_.distribution_of(variable)];
  const std::span<const double> totals =
      std::span(totals_).subspan(distribution.first_total, variables_.domain_size(variable));
  if (distribution.is_fair)
    return boost::random::uniform_int_distribution<Value>(0, static_cast<Value>(totals.size() - 1))(stream);
  if (totals.size() == 2) return stream.uniform() < totals.front() ? 0 : 1;
  return static_cast<Value>(std::ranges::upper_bound(totals, stream.uniform()) - totals.begin());
}

void PriorSampler::draw_all(std::span<Value> values, Stream& stream) const {
  std::uint64_t word = 0;
  unsigned unused = 0;
  for (const Variable variable : id_range(0, values.size())) {
    const unsigned bits = distributions_[variables_.distribution_of(variable)].fair_bits;
    if (bits == 0) {
      values[variable] = draw(variable, stream);
      continue;
    }
    if (unused < bits) {
      word = stream();
      unused = 64;
    }
    values[variable] = static_cast<Value>(word & ((1U << bits) - 1));
    word >>= bits;
    unused -= bits;
  }
}

}  // namespace lllcount
