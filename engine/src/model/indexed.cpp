#include "model/indexed.hpp"

#include <algorithm>

namespace lllcount {
namespace {

bool has_near_neighbour(const Indexed& indexed, ConstraintId id) {
  constexpr ConstraintId kNear = 8;
  return std::ranges::any_of(indexed.system().scope(id), [&](Literal literal) {
    const std::span<const Occurrence> list = indexed.occurrences()[literal.variable];
    const auto own = std::ranges::partition_point(list, [&](Occurrence at) { return at.constraint < id; });
    return (own != list.begin() && id - own[-1].constraint <= kNear) ||
           (own + 1 != list.end() && own[1].constraint - id <= kNear);
  });
}

}  // namespace

bool is_local(const Indexed& indexed) {
  const std::size_t samples = std::min<std::size_t>(indexed.size(), 128);
  std::size_t near = 0;
  for (std::size_t i = 0; i < samples; ++i) {
    near += has_near_neighbour(indexed, static_cast<ConstraintId>(i * indexed.size() / samples)) ? 1U : 0U;
  }
  return 2 * near >= samples;
}

}  // namespace lllcount
