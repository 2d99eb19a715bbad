// The one account of delta, for every question. Only the paper's own algorithms, which run alone, do without.
#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>

namespace lllcount {

// A sampler takes its probability of missing from here before it draws, and draws from streams that nobody has used.
// Whatever happened before, it then misses with at most that probability, and what is taken adds up to at most delta.
class DeltaBudget {
 public:
  explicit DeltaBudget(double delta) : left_(delta) { assert(delta >= 0 && delta < 1); }

  // Keeps as much back for each of the other parts as one part can take.
  void share_between(std::size_t parts) { parts_ = static_cast<double>(parts); }

  // What take() would give: that share of what is left, divided between so many bounds.
  [[nodiscard]] double quote(double share, double bounds = 1) const {
    assert(share > 0 && share <= 1 && bounds >= 1 && parts_ >= 1);
    return left_ * share / parts_ / bounds;
  }
  double take(double share, double bounds = 1) {
    const double each = quote(share, bounds);
    left_ = (left_ - quote(share)) * (1 - 0x1p-50);
    return each;
  }

  // A number for a Stream.
  std::uint64_t next_round() { return rounds_++; }

 private:
  double left_;
  double parts_ = 1;
  std::uint64_t rounds_ = 0;
};

}  // namespace lllcount
