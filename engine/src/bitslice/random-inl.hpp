// Random bits and values for a vector of lanes. What a word draws never depends on the other words.
#if defined(LLLCOUNT_BITSLICE_RANDOM) == defined(HWY_TARGET_TOGGLE)
#ifdef LLLCOUNT_BITSLICE_RANDOM
#undef LLLCOUNT_BITSLICE_RANDOM
#else
#define LLLCOUNT_BITSLICE_RANDOM
#endif

#include "bitslice/bits-inl.hpp"
#include "bitslice/dice.hpp"

HWY_BEFORE_NAMESPACE();
namespace lllcount::bitslice::HWY_NAMESPACE {

// Blackman and Vigna's xoshiro256++ in each word, keyed by Philox, which would cost ten times as much.
class Generator {
 public:
  Generator(const Key& key, std::size_t first_word, std::size_t purpose) {
    std::array<Words, 4> state;
    for (std::size_t word = 0; word < kVectorWords; ++word) {
      Stream stream = key.stream(first_word + word, purpose);
      for (Words& words : state) words[word] = stream();
    }
    a_ = to_bits(state[0]);
    b_ = to_bits(state[1]);
    c_ = to_bits(state[2]);
    d_ = to_bits(state[3]);
  }

  HWY_INLINE Bits next() {
    const Bits result = hn::RotateRight<64 - 23>(a_ + d_) + a_;
    const Bits a = a_;
    const Bits b = b_;
    a_ = hn::Xor3(a, b, d_);
    b_ = hn::Xor3(a, b, c_);
    c_ = hn::Xor3(a, c_, hn::ShiftLeft<17>(b));
    d_ = hn::RotateRight<64 - 45>(b ^ d_);
    return result;
  }

  // Moves on only in the words that have a lane of `open`.
  HWY_INLINE Bits next_for(Bits open) {
    const Generator before = *this;
    const Bits result = next();
    const auto idle = hn::Eq(open, none());
    a_ = hn::IfThenElse(idle, before.a_, a_);
    b_ = hn::IfThenElse(idle, before.b_, b_);
    c_ = hn::IfThenElse(idle, before.c_, c_);
    d_ = hn::IfThenElse(idle, before.d_, d_);
    return result;
  }

 private:
  Bits a_, b_, c_, d_;
};

// The lanes of `open` in which a uniform number is below the coin's probability. Each digit decides half of those left.
HWY_INLINE Bits toss(const Coin& coin, Bits open, Generator& generator) {
  for (std::uint32_t zero = 0; zero < coin.zeros && !is_empty(open); ++zero) open = open & generator.next_for(open);
  Bits below = none();
  for (std::uint64_t digits = coin.digits; digits != 0 && !is_empty(open); digits <<= 1U) {
    const Bits ties = open & generator.next_for(open);
    below = below | ((open ^ ties) & all_if(digits >> 63U));
    open = ties;
  }
  return below;
}

// The same for all lanes. Some lane nearly always needs the first digits, so those are drawn without asking.
HWY_INLINE Bits toss_all(Coin coin, Generator& generator) {
  constexpr std::uint32_t kUnasked = 10;
  Bits open = all();
  Bits below = none();
  std::uint32_t drawn = 0;
  for (; drawn < std::min(coin.zeros, kUnasked); ++drawn) open = open & generator.next();
  coin.zeros -= drawn;
  for (; drawn < kUnasked && coin.digits != 0; ++drawn, coin.digits <<= 1U) {
    const Bits ties = open & generator.next();
    below = below | ((open ^ ties) & all_if(coin.digits >> 63U));
    open = ties;
  }
  return below | toss(coin, open, generator);
}

// Adds the lowest `planes` bits of the lanes `open`, whose higher bits have led them to `node`.
inline void draw_weighted(const Coin* heap, std::size_t node, std::uint32_t planes, Bits open, Generator& generator,
                          Bits* value) {
  const Bits rare = toss(heap[node], open, generator);
  const Bits ones = heap[node].picks_one ? rare : open ^ rare;
  value[planes - 1] = value[planes - 1] | ones;
  if (planes == 1) return;
  if (!is_empty(open ^ ones)) draw_weighted(heap, 2 * node + 1, planes - 1, open ^ ones, generator, value);
  if (!is_empty(ones)) draw_weighted(heap, 2 * node + 2, planes - 1, ones, generator, value);
}

// Draws fair bits until they name a value.
inline void draw_fair(const Die& die, Generator& generator, Bits* value) {
  for (Bits open = all(); !is_empty(open);) {
    Bits too_large = none();
    for (std::uint32_t plane = 0; plane < die.planes; ++plane) {
      value[plane] = select(open, generator.next_for(open), value[plane]);
      too_large = majority(too_large, value[plane], all_if(~((die.values - 1) >> plane)));
    }
    open = too_large;
  }
}

// Writes one plane for each bit of the value.
HWY_INLINE void draw(const Dice& dice, const Die& die, Generator& generator, Bits* value) {
  if (die.values == 2) {
    *value = die.is_fair ? generator.next()
                         : matching(toss_all(*dice.coins(die), generator), dice.coins(die)->picks_one ? 1 : 0);
    return;
  }
  for (std::uint32_t plane = 0; plane < die.planes; ++plane) value[plane] = none();
  Generator own = generator;  // The caller's stays in registers if its address goes nowhere.
  if (die.is_fair) {
    draw_fair(die, own, value);
  } else {
    draw_weighted(dice.coins(die), 0, die.planes, all(), own, value);
  }
  generator = own;
}

}  // namespace lllcount::bitslice::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
