#include "sampling/dealer.hpp"

#include <algorithm>
#include <bit>
#include <boost/random/uniform_int_distribution.hpp>
#include <numeric>

#include "runtime/blocks.hpp"

namespace lllcount::sampling {

Dealer::Dealer(const Variables& variables) : variables_(variables) {
  for (const LawId law : id_range(0, variables.law_count())) {
    const std::span<const double> chances = variables.law_chances(law);
    const bool is_fair = std::ranges::count(chances, chances.front()) == std::ssize(chances);
    const bool has_fair_bits = is_fair && std::has_single_bit(chances.size());
    laws_.push_back(
        {totals_.size(), is_fair, has_fair_bits ? static_cast<unsigned>(std::countr_zero(chances.size())) : 0});
    std::partial_sum(chances.begin(), chances.end(), std::back_inserter(totals_));
    const double all = totals_.back();
    for (double& total : std::span(totals_).last(chances.size())) total = total == all ? 1 : total / all;
  }
}

Value Dealer::deal(Variable variable, Stream& stream) const {
  const Law& law = laws_[variables_.law_of(variable)];
  const std::span<const double> totals = std::span(totals_).subspan(law.first_total, variables_.domain_size(variable));
  if (law.is_fair)
    return boost::random::uniform_int_distribution<Value>(0, static_cast<Value>(totals.size() - 1))(stream);
  if (totals.size() == 2) return stream.uniform() < totals.front() ? 0 : 1;
  return static_cast<Value>(std::ranges::upper_bound(totals, stream.uniform()) - totals.begin());
}

void Dealer::deal_all(std::span<Value> values, Stream& stream) const {
  std::uint64_t word = 0;
  unsigned unused = 0;
  for (const Variable variable : id_range(0, values.size())) {
    const unsigned bits = laws_[variables_.law_of(variable)].fair_bits;
    if (bits == 0) {
      values[variable] = deal(variable, stream);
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

}  // namespace lllcount::sampling
