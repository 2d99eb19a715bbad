#include "methods/monte_carlo/draws.hpp"

#include <numeric>

#include "bitslice/pacer.hpp"
#include "model/kinds.hpp"
#include "model/kinds/probabilities.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "methods/monte_carlo/draws.cpp"
#include "base/targets.hpp"
// Once for each instruction set:
#include "bitslice/tester-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lllcount::monte_carlo::HWY_NAMESPACE {
namespace {

using namespace bitslice::HWY_NAMESPACE;

constexpr std::size_t kQuickBatch = 1000;  // Constraints; with fewer, reading the clock would slow a batch.

}  // namespace

std::uint64_t draw_solutions(const bitslice::Network& network, std::uint64_t batches, const bitslice::Key& key,
                             const Runtime& runtime) {
  std::uint64_t solutions = 0;
  for (std::size_t word = 0; word < bitslice::kWords; word += kVectorWords) {
    Tester tester(network, key, word, runtime);
    for (std::uint64_t batch = 0; batch < batches; ++batch) {
      tester.draw();
      solutions += count_lanes(tester.solutions());
      if (batch % 16 == 0 || network.size() > kQuickBatch) runtime.check_stop();
    }
  }
  return solutions;
}

KarpLubyCounts draw_karp_luby(const bitslice::Network& network, std::span<const ExtendedFloat> running_mass,
                              std::uint64_t batches, const bitslice::Key& key, const Runtime& runtime) {
  KarpLubyCounts karp_luby;
  draw_planted(network, running_mass, batches, key, runtime, [&](const Planted& planted) HWY_ATTR {
    for (const std::int32_t count : planted.violations) ++karp_luby[static_cast<std::uint32_t>(count)];
  });
  return karp_luby;
}

}  // namespace lllcount::monte_carlo::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lllcount::monte_carlo {

Draws::Draws(const bitslice::Network& network, const Runtime& runtime, InstructionSet set)
    : network_(network), runtime_(runtime), set_(set), running_mass_(network.size()) {
  std::partial_sum(network.probabilities().begin(), network.probabilities().end(), running_mass_.begin());
}

std::uint64_t Draws::count_solutions(std::uint64_t batches, const bitslice::Key& key) const {
  return LLLCOUNT_KERNEL(set_, draw_solutions)(network_, batches, key, runtime_);
}

KarpLubyCounts Draws::count_karp_luby(std::uint64_t batches, const bitslice::Key& key) const {
  return LLLCOUNT_KERNEL(set_, draw_karp_luby)(network_, running_mass_, batches, key, runtime_);
}

// Each choice among n things is off by a few n roundoffs in all, and no draw is above 1. The choice of the constraint
// and those among a table's rows are within ln_error(), and the others are among one variable's values.
double Draws::karp_luby_error() const {
  double most_values = 0;
  for (const ConstraintId id : id_range(0, network_.size())) {
    if (network_.system().kind(id) == Kind::nogood) continue;
    double values = 0;
    for (const Literal literal : network_.system().scope(id)) values += network_.die(literal.variable).values;
    most_values = std::max(most_values, values);
  }
  return 4 * network_.ln_error() + 16 * kRoundoff * most_values;
}

}  // namespace lllcount::monte_carlo
#endif
