// Random numbers that depend on where they are used, not on who draws them.
#pragma once

#include <Random123/philox.h>

#include <boost/random/exponential_distribution.hpp>
#include <boost/random/uniform_01.hpp>
#include <cstddef>
#include <cstdint>
#include <limits>

namespace lllcount {

// A Philox4x64-10 stream, usable as a Boost.Random engine. Streams that differ in any argument are independent.
class Stream {
 public:
  using result_type = std::uint64_t;

  explicit Stream(std::uint64_t seed, std::uint64_t round = 0, std::uint64_t marginal = 0, std::uint64_t batch = 0)
      : key_{{seed, round}}, counter_{{0, batch, marginal, 0}} {}

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }

  result_type operator()() {
    if (used_ == block_.size()) {
      block_ = r123::Philox4x64()(counter_, key_);
      ++counter_[0];
      used_ = 0;
    }
    return block_[used_++];
  }

  // In [0, 1).
  double uniform() { return boost::random::uniform_01<double>()(*this); }
  // With mean 1.
  double exponential() { return boost::random::exponential_distribution<double>()(*this); }
  bool happens(double probability) { return uniform() < probability; }

  // A branch is placed by its path: its own number among its parent's branches, the parent's, and so on. The last word
  // of the counter holds those numbers in full, so all streams of a family are independent.
  [[nodiscard]] bool can_branch(std::size_t count) const {
    return counter_[3] >> (64 - kBranchBits) == 0 && branches_ + count < std::size_t{1} << kBranchBits;
  }
  [[nodiscard]] Stream branch() {
    Stream child(key_[0], key_[1], counter_[2], counter_[1]);
    child.counter_[3] = counter_[3] << kBranchBits | ++branches_;
    return child;
  }

 private:
  static constexpr unsigned kBranchBits = 10;

  r123::Philox4x64::key_type key_;
  r123::Philox4x64::ctr_type counter_;
  r123::Philox4x64::ctr_type block_{};
  std::size_t used_ = 4;
  std::size_t branches_ = 0;
};

}  // namespace lllcount
