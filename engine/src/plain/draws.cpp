#include "plain/draws.hpp"

#include <numeric>

#include "lanes/pacer.hpp"
#include "model/kinds.hpp"
#include "model/kinds/chances.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plain/draws.cpp"
#include "lanes/targets.hpp"
// Once for each instruction set:
#include "lanes/tester-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lllcount::plain::HWY_NAMESPACE {
namespace {

using namespace lanes::HWY_NAMESPACE;

constexpr std::size_t kQuickBatch = 1000;  // Constraints; with fewer, reading the clock would slow a batch.

}  // namespace

std::uint64_t draw_solutions(const lanes::Network& network, std::uint64_t batches, const lanes::Key& key,
                             const Runtime& runtime) {
  std::uint64_t solutions = 0;
  for (std::size_t word = 0; word < lanes::kWords; word += kVectorWords) {
    Tester tester(network, key, word, runtime);
    for (std::uint64_t batch = 0; batch < batches; ++batch) {
      tester.draw();
      solutions += count_lanes(tester.solutions());
      if (batch % 16 == 0 || network.size() > kQuickBatch) runtime.check_stop();
    }
  }
  return solutions;
}

Coverages draw_coverages(const lanes::Network& network, std::span<const Wide> running_mass, std::uint64_t batches,
                         const lanes::Key& key, const Runtime& runtime) {
  Coverages coverages;
  draw_planted(network, running_mass, batches, key, runtime, [&](const Planted& planted) HWY_ATTR {
    for (const std::int32_t count : planted.violations) ++coverages[static_cast<std::uint32_t>(count)];
  });
  return coverages;
}

}  // namespace lllcount::plain::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lllcount::plain {

Draws::Draws(const lanes::Network& network, const Runtime& runtime, lanes::InstructionSet set)
    : network_(network), runtime_(runtime), set_(set), running_mass_(network.size()) {
  std::partial_sum(network.chances().begin(), network.chances().end(), running_mass_.begin());
}

std::uint64_t Draws::count_solutions(std::uint64_t batches, const lanes::Key& key) const {
  return LLLCOUNT_KERNEL(set_, draw_solutions)(network_, batches, key, runtime_);
}

Coverages Draws::count_coverages(std::uint64_t batches, const lanes::Key& key) const {
  return LLLCOUNT_KERNEL(set_, draw_coverages)(network_, running_mass_, batches, key, runtime_);
}

// Each choice among n things is off by a few n roundoffs in all, and no draw is above 1. The choice of the constraint
// and those among a table's rows are within ln_error(), and the others are among one variable's values.
double Draws::coverage_error() const {
  double most_values = 0;
  for (const ConstraintId id : id_range(0, network_.size())) {
    if (network_.system().kind(id) == Kind::atom) continue;
    double values = 0;
    for (const Literal literal : network_.system().scope(id)) values += network_.die(literal.variable).values;
    most_values = std::max(most_values, values);
  }
  return 4 * network_.ln_error() + 16 * kRoundoff * most_values;
}

}  // namespace lllcount::plain
#endif
