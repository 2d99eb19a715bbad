#include "exact/decomposition.hpp"

#include <array>

#include "exact/tangle.hpp"
#include "exact/tree_order.hpp"

namespace lllcount::exact {
namespace {

// A piece as a clique keeps tables sparse and joins cheap; as a node it can save most of its length in width.
constexpr std::array<std::uint32_t, 4> kLongestCliques{4, 12, 2, 3};
constexpr std::uint32_t kMostTries = 400;
constexpr double kShareOfCounting = 1.0 / 8;
// Going by fill often finds a width a third below that by degree, but not much better.
constexpr std::uint32_t kHopefulNeighbours = 96;

}  // namespace

void Decomposition::improve(double patience, Outline& outline, Meter& meter) {
  const auto pays = [&] { return spent_ < std::min(patience, ticks_ * kShareOfCounting) && tries_ < kMostTries; };
  if (tries_ == 0 && !hopeless_) hopeless_ = is_tangled(network_, meter);
  while (!hopeless_ && (tries_ == 0 || pays())) {
    const std::uint64_t before = meter.ticks();
    try_next(outline, meter);
    spent_ += static_cast<double>(meter.ticks() - before);
  }
}

// By degree first, then by fill with each length of cliques, and then mostly with the best length so far.
void Decomposition::try_next(Outline& outline, Meter& meter) {
  Recipe recipe{kLongestCliques.front()};
  if (const std::uint32_t index = tries_++; index > 0) {
    const bool explores = index <= kLongestCliques.size() || index % 3 == 0 || !exists();
    recipe = {explores ? kLongestCliques[(index - 1) % kLongestCliques.size()] : best_clique_, true,
              index <= kLongestCliques.size() ? 0 : index};
  }
  std::vector<Node> order = tree_order(network_, recipe, recipe.by_fill ? kKeyBits : kHopefulNeighbours, meter);
  if (!order.empty() && outline.make_tree(network_, order, meter) && outline.ticks(in_integers_) < ticks_) {
    order_ = std::move(order);
    ticks_ = outline.ticks(in_integers_);
    most_rows_ = outline.most_rows();
    width_ = outline.width();
    best_clique_ = recipe.longest_clique;
  }
  hopeless_ = !exists() && (tries_ == 1 ? order.empty() : tries_ > kLongestCliques.size());
}

}  // namespace lllcount::exact
