#include "methods/correlation_decay/mixture.hpp"

#include <ranges>

namespace lllcount {
namespace {

// One end of the mean. It is reached where the parts whose values lie beyond it have their largest weights and the
// others their least, so it is enough to try each cut of the parts in order.
template <double Interval::*kEnd, class IsBeyond>
double extreme_mean(std::span<MixturePart> parts, IsBeyond is_beyond) {
  std::ranges::sort(parts, is_beyond, [](const MixturePart& part) { return part.value.*kEnd; });
  double weight = 0;
  double total = 0;
  for (MixturePart& part : parts | std::views::reverse) {
    part.later_weight = weight;
    part.later_total = total;
    weight += part.weight.lower;
    total += part.weight.lower * (part.value.*kEnd);
  }
  const auto roundoffs = static_cast<double>(2 * parts.size() + 2);
  weight = total = 0;
  double extreme = parts.back().value.*kEnd;
  for (const MixturePart& part : parts) {
    weight += part.weight.upper;
    total += part.weight.upper * (part.value.*kEnd);
    // Widening comes before the division, so that it covers an underflow of the products.
    const Interval dividend = Interval{total + part.later_total, total + part.later_total}.widened(roundoffs);
    const double mean = dividend.*kEnd / (weight + part.later_weight);
    if (is_beyond(mean, extreme)) extreme = mean;
  }
  return is_beyond(extreme, parts.front().value.*kEnd) ? parts.front().value.*kEnd : extreme;
}

}  // namespace

Interval weighted_mean(std::span<MixturePart> parts) {
  if (parts.size() == 1) return parts.front().value;
  return {extreme_mean<&Interval::lower>(parts, std::less()), extreme_mean<&Interval::upper>(parts, std::greater())};
}

}  // namespace lllcount
