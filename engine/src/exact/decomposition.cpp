#include "exact/decomposition.hpp"

#include <array>

#include "exact/tangle.hpp"
#include "exact/tree_order.hpp"

namespace lllcount::exact {
namespace {

// A constraint as a clique keeps tables sparse and joins cheap; as a node it can save most of its length in
// width.
constexpr std::array<std::uint32_t, 4> kLongestCliques{4, 12, 2, 3};
constexpr std::uint32_t kMostTries = 400;
constexpr double kTaskSteps = 4e4;
constexpr double kShareOfCounting = 1.0 / 8;
// Going by fill often finds a width a third below that by degree, but not much better.
constexpr std::uint32_t kHopefulNeighbours = 96;

}  // namespace

void Decomposition::improve(double patience, Outline& outline, Meter& meter) {
  if (tries_ == 0 && !hopeless_) hopeless_ = is_tangled(graph_, meter);
  while (const std::uint32_t count = tries_that_pay(patience)) {
    const double before = meter.steps();
    std::vector<Candidate> candidates(count);
    if (count == 1) {
      candidates.front() = try_order(tries_, outline, meter);
    } else {
      meter.fork(count, [&](std::size_t index, Meter& own) {
        Outline own_outline;
        candidates[index] = try_order(tries_ + static_cast<std::uint32_t>(index), own_outline, own);
      });
    }
    for (Candidate& candidate : candidates) consider(std::move(candidate));
    spent_ += meter.steps() - before;
  }
}

// Those to make at once, as tasks. They are few beside the earlier ones, since any of them may make the rest needless.
std::uint32_t Decomposition::tries_that_pay(double patience) const {
  const double left = std::min(patience, best_.steps * kShareOfCounting) - spent_;
  if (hopeless_ || tries_ >= kMostTries || (tries_ > 0 && left <= 0)) return 0;
  if (tries_ < 2 || spent_ / tries_ < kTaskSteps) return 1;
  return static_cast<std::uint32_t>(std::clamp<double>(left * tries_ / spent_, 1, tries_ / 2.0));
}

// By degree first, then by fill with each length of cliques, and then mostly with the best length so far.
Decomposition::Candidate Decomposition::try_order(std::uint32_t index, Outline& outline, Meter& meter) const {
  Recipe recipe{kLongestCliques.front()};
  if (index > 0) {
    const bool is_early = index <= kLongestCliques.size();
    const bool explores = is_early || index % 3 == 0 || !exists();
    recipe = {explores ? kLongestCliques[(index - 1) % kLongestCliques.size()] : best_.longest_clique, true,
              is_early ? 0 : index};
  }
  std::vector<Node> order = tree_order(graph_, recipe, recipe.by_fill ? kKeyBits : kHopefulNeighbours, meter);
  if (order.empty() || !outline.make_tree(graph_, order, meter)) return {std::move(order)};
  return {std::move(order), recipe.longest_clique, outline.steps(numbers_), outline.most_rows(), outline.width()};
}

void Decomposition::consider(Candidate candidate) {
  const bool is_dead_end = ++tries_ == 1 ? candidate.order.empty() : tries_ > kLongestCliques.size();
  if (candidate.steps < best_.steps) best_ = std::move(candidate);
  hopeless_ = is_dead_end && !exists();
}

}  // namespace lllcount::exact
