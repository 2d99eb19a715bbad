#include "exact/cells.hpp"

#include <algorithm>

#include "base/instruction_set.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "exact/cells.cpp"
#include "base/targets.hpp"
// Once for each instruction set:
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace lllcount::exact::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void widen_spread(std::span<const double> cells, Spread& spread) {
  const hn::ScalableTag<double> tag;
  auto least = hn::Set(tag, spread.least);
  auto most = hn::Set(tag, spread.most);
  std::size_t index = 0;
  for (; index + hn::Lanes(tag) <= cells.size(); index += hn::Lanes(tag)) {
    const auto cell = hn::LoadU(tag, cells.data() + index);
    const auto is_filled = hn::Gt(cell, hn::Zero(tag));
    least = hn::Min(least, hn::IfThenElse(is_filled, cell, hn::Set(tag, kInfinity)));
    most = hn::Max(most, cell);
    spread.filled += hn::CountTrue(tag, is_filled);
  }
  spread.least = hn::GetLane(hn::MinOfLanes(tag, least));
  spread.most = hn::GetLane(hn::MaxOfLanes(tag, most));
  for (const double cell : cells.subspan(index)) {
    if (cell > 0) spread = {std::min(spread.least, cell), std::max(spread.most, cell), spread.filled + 1};
  }
}

void multiply_cells(const double* left, double unit, const double* right, std::span<double> sums, bool is_first) {
  const hn::ScalableTag<double> tag;
  std::size_t index = 0;
  for (; index + hn::Lanes(tag) <= sums.size(); index += hn::Lanes(tag)) {
    const auto product =
        hn::Mul(hn::Mul(hn::LoadU(tag, left + index), hn::Set(tag, unit)), hn::LoadU(tag, right + index));
    hn::StoreU(is_first ? product : hn::Add(hn::LoadU(tag, &sums[index]), product), tag, &sums[index]);
  }
  for (; index < sums.size(); ++index) sums[index] = (is_first ? 0 : sums[index]) + left[index] * unit * right[index];
}

}  // namespace lllcount::exact::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lllcount::exact {

namespace {

InstructionSet fastest_set() {
  static const InstructionSet fastest = instruction_sets().back();
  return fastest;
}

}  // namespace

void add_to_spread(std::span<const double> cells, Spread& spread) {
  LLLCOUNT_KERNEL(fastest_set(), widen_spread)(cells, spread);
}

void add_products(const double* left, double unit, const double* right, std::span<double> sums, bool is_first) {
  LLLCOUNT_KERNEL(fastest_set(), multiply_cells)(left, unit, right, sums, is_first);
}

}  // namespace lllcount::exact
#endif
