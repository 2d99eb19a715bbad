#include "lll/order.hpp"

#include <algorithm>
#include <cmath>

#include "base/stack_map.hpp"
#include "runtime/sort_by_key.hpp"

namespace lllcount {
namespace {

struct Ball {
  std::size_t size;
  bool is_whole_component;
};

void prefetch_level(const Indexed& indexed, std::span<const StackSet::Entry> level) {
  constexpr std::size_t kMostLiterals = 16;
  const auto some_of = [&](ConstraintId id) { return indexed.system().scope(id) | std::views::take(kMostLiterals); };
  for (const StackSet::Entry& entry : level) prefetch_ends(indexed.system().scope(entry.key));
  for (const StackSet::Entry& entry : level) {
    for (const Literal& literal : some_of(entry.key)) indexed.occurrences().prefetch_start(literal.variable);
  }
  for (const StackSet::Entry& entry : level) {
    for (const Literal& literal : some_of(entry.key)) indexed.occurrences().prefetch_list(literal.variable);
  }
}

// The constraints within `radius` of `centre`. It stops growing at `enough` of them.
Ball ball_around(const Indexed& indexed, ConstraintId centre, std::size_t radius, std::size_t enough) {
  StackSet found;
  StackSet crossed;
  found.insert(centre);
  std::uint32_t next = 0;
  for (std::size_t level = 0; level < radius; ++level) {
    const std::uint32_t end = found.size();
    prefetch_level(indexed, std::span(found.begin(), found.end()).subspan(next));
    for (; next < end; ++next) {
      for (const Literal literal : indexed.system().scope(found.key(next))) {
        if (!crossed.insert(literal.variable).second) continue;
        for (const Occurrence at : indexed.occurrences()[literal.variable]) {
          found.insert(at.constraint);
          if (found.size() >= enough) return {enough, false};
        }
      }
    }
  }
  return {found.size(), next == found.size()};
}

// Whether the probabilities cluster around one value, as weights that differ a little make them, with none far above
// it.
bool are_bunched(std::span<const ConstraintId> ids, std::span<const double> probabilities, double largest) {
  constexpr double kSmallSpread = 1;  // In bits, as is the next.
  constexpr double kFarAbove = 5;
  const std::size_t samples = std::min<std::size_t>(ids.size(), 1024);
  double sum = 0;
  double squares = 0;
  for (std::size_t i = 0; i < samples; ++i) {
    const double bits = std::log2(probabilities[ids[i * ids.size() / samples]]);
    sum += bits;
    squares += bits * bits;
  }
  const auto count = static_cast<double>(samples);
  const double mean = sum / count;
  return squares / count - mean * mean < kSmallSpread * kSmallSpread && std::log2(largest) - mean < kFarAbove;
}

}  // namespace

bool has_scattered_variables(const System& system) {
  const std::size_t samples = std::min<std::size_t>(system.size(), 128);
  std::size_t scattered = 0;
  for (std::size_t i = 0; i < samples; ++i) {
    const std::span<const Literal> scope = system.scope(static_cast<ConstraintId>(i * system.size() / samples));
    if (scope.empty()) continue;
    const auto [least, most] = std::ranges::minmax(scope, {}, [](Literal literal) { return literal.variable; });
    scattered += most.variable - least.variable > system.variables.size() / 4 ? 1U : 0U;
  }
  return 2 * scattered > samples;
}

bool grows_slowly(const Indexed& indexed) {
  constexpr std::size_t kRadius = 9;
  const std::size_t large = std::min<std::size_t>(4096, indexed.size());
  return ball_around(indexed, 0, kRadius, large).size < large;
}

bool is_fragmented(const Indexed& indexed) {
  constexpr std::size_t kSamples = 64;
  constexpr std::size_t kFew = 24;
  std::size_t outside = 0;
  for (std::size_t i = 0; i < kSamples && outside <= 1; ++i) {
    const auto id = static_cast<ConstraintId>(i * indexed.size() / kSamples);
    outside += ball_around(indexed, id, kFew, kFew).is_whole_component ? 0U : 1U;
  }
  return outside <= 1;
}

bool sort_by_falling_probability(std::span<ConstraintId> ids, std::span<const double> probabilities, Runtime& runtime) {
  constexpr int kBitsPerClass = 4;
  if (ids.empty()) return false;
  const Blocks blocks(ids.size(), 1U << 13U);
  const double largest = std::ranges::max(runtime.map(blocks, [&](const Block& block) {
    return std::ranges::max(block.ids() | std::views::transform([&](std::size_t i) { return probabilities[ids[i]]; }));
  }));
  const auto is_lower_class = [&](std::size_t i) { return largest / probabilities[ids[i]] >= 1 << kBitsPerClass; };
  if (!runtime.any_of(blocks, is_lower_class) || are_bunched(ids, probabilities, largest)) return false;

  Buffer<std::uint32_t> classes(ids.size());
  runtime.for_each(blocks, [&](const Block& block) {
    for (const std::size_t i : block.ids()) {
      classes[i] = static_cast<std::uint32_t>(std::ilogb(largest / probabilities[ids[i]]) / kBitsPerClass);
    }
  });
  sort_by_key(ids, classes, 1024 / kBitsPerClass, runtime);
  return true;
}

}  // namespace lllcount
