#include "model/total_weight.hpp"

#include <cmath>
#include <limits>
#include <optional>

#include "runtime/runtime.hpp"

namespace lllcount {
namespace {

struct Sum {
  long double logarithm = 0;
  double error = 0;

  void add(const Sum& other) {
    logarithm += other.logarithm;
    error += other.error + std::abs(static_cast<double>(logarithm)) *
                               static_cast<double>(std::numeric_limits<long double>::epsilon());
  }

  void add(ExtendedFloat total, std::size_t variables) {
    const double each = total.ln();
    add({static_cast<long double>(variables) * each,
         static_cast<double>(variables) * (4 + 8 * std::abs(each)) * kRoundoff});
  }
};

Sum sum_over(const Variables& variables, const Block& block) {
  Sum sum;
  for (auto first = static_cast<Variable>(block.first); first < block.last;) {
    const std::size_t run = std::min(variables.run_from(first), block.last - first);
    sum.add(variables.total_of(variables.distribution_of(first)), run);
    first += static_cast<Variable>(run);
  }
  return sum;
}

}  // namespace

TotalWeight total_weight(const Variables& variables, Runtime& runtime) {
  const Blocks blocks(variables.size(), variables.share_one_distribution() ? variables.size() : 1U << 13U);
  std::vector<std::optional<Sum>> parts(blocks.count());
  try {
    runtime.for_each(blocks, [&](const Block& block) { parts[block.index] = sum_over(variables, block); });
  } catch (const Interrupted&) {  // NOLINT(bugprone-empty-catch): the missing parts are made below
  }
  Sum sum;
  for (std::size_t index = 0; index < parts.size(); ++index) {
    const std::optional<Sum>& part = parts[index];
    sum.add(part ? *part : sum_over(variables, blocks[index]));
  }
  for (const DistributionId distribution : id_range(0, variables.set_aside().size())) {
    if (variables.set_aside()[distribution] > 0)
      sum.add(variables.total_of(distribution), variables.set_aside()[distribution]);
  }
  if (std::isinf(sum.logarithm)) return {-kInfinity, 0};
  return {static_cast<double>(sum.logarithm), sum.error};
}

}  // namespace lllcount
