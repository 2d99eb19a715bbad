// The random choices of a sweep. Every kind of chain makes the same ones, so they can be compared to the bit.
#if defined(LLLCOUNT_ANNEALING_CHOICES) == defined(HWY_TARGET_TOGGLE)
#ifdef LLLCOUNT_ANNEALING_CHOICES
#undef LLLCOUNT_ANNEALING_CHOICES
#else
#define LLLCOUNT_ANNEALING_CHOICES
#endif

#include <cmath>

#include "bitslice/assignments-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lllcount::annealing::HWY_NAMESPACE {

using namespace bitslice::HWY_NAMESPACE;

// Coins that show with the probability of one temperature, exactly.
class Coins {
 public:
  Coins(const bitslice::Key& key, std::size_t first_word, std::size_t purpose)
      : even_(key, first_word, purpose), odd_(key, first_word, purpose + 1) {}

  // A multiple of 2^-63, from 0 to 1.
  void set_temperature(double temperature) {
    const auto scaled = static_cast<std::uint64_t>(std::ldexp(temperature, 63));
    is_certain_ = temperature == 1;
    count_ = 0;
    for (int digit = std::countr_zero(scaled); digit < 63; ++digit) digits_[count_++] = 0 - ((scaled >> digit) & 1U);
    used_ = kSupply;
  }

  HWY_INLINE Bits next() {
    if (used_ == kSupply) refill();
    return supply_[used_++];
  }

 private:
  static constexpr std::uint32_t kSupply = 32;

  // From the last digit to the first, a fair bit takes a coin's probability half way to that digit. One generator alone
  // would wait for its own results.
  HWY_NOINLINE void refill() {
    Generator even = even_;
    Generator odd = odd_;
    for (std::size_t index = 0; index < kSupply; index += 2) {
      Bits first = all_if(is_certain_ ? 1 : 0);
      Bits second = first;
      for (std::uint32_t digit = 0; digit < count_; ++digit) {
        first = majority(first, even.next(), splat(digits_[digit]));
        second = majority(second, odd.next(), splat(digits_[digit]));
      }
      supply_[index] = first;
      supply_[index + 1] = second;
    }
    even_ = even;
    odd_ = odd;
    used_ = 0;
  }

  Generator even_;
  Generator odd_;
  Bits supply_[kSupply];
  std::array<std::uint64_t, 64> digits_{};
  std::uint32_t count_ = 0;
  std::uint32_t used_ = kSupply;
  bool is_certain_ = false;
};

// A sweep takes one coin for each constraint and one proposal for each variable, each in the network's order.
struct Choices {
  static constexpr std::size_t kCoupling = 3;  // A purpose whose choices are independent of the usual ones.

  Choices(const bitslice::Key& key, std::size_t first_word, std::size_t purpose = 0)
      : proposals(key, first_word, purpose), coins(key, first_word, purpose + 1) {}

  Generator proposals;
  Coins coins;
};

}  // namespace lllcount::annealing::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
