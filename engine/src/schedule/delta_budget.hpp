// The one account of delta.
#pragma once

#include <cstddef>
#include <cstdint>

namespace lllcount {

// A sampler takes its probability of missing from here before it draws, and draws from streams that nobody has used.
// Whatever happened before, it then misses with at most that probability, and the probabilities taken add up to at most
// delta.
class DeltaBudget {
 public:
  explicit DeltaBudget(double delta) : left_(delta) {}

  // Keeps as much back for each of the other parts as one part can take.
  void share_between(std::size_t parts) { parts_ = static_cast<double>(parts); }

  // What take() would give for that share of what is left.
  [[nodiscard]] double quote(double share) const { return left_ * share / parts_; }
  double take(double share) {
    const double taken = quote(share);
    left_ = (left_ - taken) * (1 - 0x1p-50);
    return taken;
  }

  // A number for a Stream.
  std::uint64_t next_round() { return rounds_++; }

 private:
  double left_;
  double parts_ = 1;
  std::uint64_t rounds_ = 0;
};

}  // namespace lllcount
