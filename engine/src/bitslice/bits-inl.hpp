// Vectors of lanes, and counting in them. Highway compiles each -inl header once for each instruction set.
#if defined(LLLCOUNT_BITSLICE_BITS) == defined(HWY_TARGET_TOGGLE)
#ifdef LLLCOUNT_BITSLICE_BITS
#undef LLLCOUNT_BITSLICE_BITS
#else
#define LLLCOUNT_BITSLICE_BITS
#endif

#include <hwy/highway.h>

#include <array>
#include <bit>
#include <cstring>

#include "base/buffer.hpp"
#include "bitslice/lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace lllcount::bitslice::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<std::uint64_t, kWords>;
using Bits = hn::Vec<Tag>;

inline constexpr std::size_t kVectorWords = hn::MaxLanes(Tag());
inline constexpr std::size_t kVectorLanes = 64 * kVectorWords;
static_assert(std::endian::native == std::endian::little, "lanes are also addressed by the byte");
using Words = std::array<std::uint64_t, kVectorWords>;

HWY_INLINE Bits splat(std::uint64_t word) { return hn::Set(Tag(), word); }
HWY_INLINE Bits none() { return hn::Zero(Tag()); }
HWY_INLINE Bits all() { return splat(~std::uint64_t{0}); }
// All lanes if the lowest bit is set, or else none.
HWY_INLINE Bits all_if(std::uint64_t bit) { return splat(0 - (bit & 1U)); }
HWY_INLINE Bits without(Bits bits, Bits taken) { return hn::AndNot(taken, bits); }
HWY_INLINE Bits select(Bits where, Bits yes, Bits no) { return no ^ (where & (yes ^ no)); }
HWY_INLINE Bits majority(Bits a, Bits b, Bits c) { return (a & b) | (c & (a | b)); }
// The lanes of a plane that have the lowest bit of `value`. Broadcasting from memory spares the vector units.
HWY_INLINE Bits matching(Bits plane, std::uint32_t value) {
  static constexpr std::array<std::uint64_t, 2> kFlips{~std::uint64_t{0}, 0};
  return plane ^ splat(kFlips[value & 1U]);
}
HWY_INLINE bool is_empty(Bits bits) { return hn::AllTrue(Tag(), hn::Eq(bits, none())); }

HWY_INLINE Words to_words(Bits bits) {
  Words words;
  hn::StoreU(bits, Tag(), words.data());
  return words;
}
HWY_INLINE Bits to_bits(const Words& words) { return hn::LoadU(Tag(), words.data()); }

HWY_INLINE std::size_t count_lanes(Bits bits) {
  std::size_t count = 0;
  for (const std::uint64_t word : to_words(bits)) count += static_cast<std::size_t>(std::popcount(word));
  return count;
}

// One lane of a vector in memory.
HWY_INLINE bool lane_of(const Bits& bits, std::size_t lane) {
  return ((reinterpret_cast<const unsigned char*>(&bits)[lane / 8] >> (lane % 8)) & 1) != 0;
}
HWY_INLINE void set_lane(Bits& bits, std::size_t lane, bool value) {
  unsigned char& byte = reinterpret_cast<unsigned char*>(&bits)[lane / 8];
  byte = static_cast<unsigned char>((byte & ~(1U << (lane % 8))) | (static_cast<unsigned>(value) << (lane % 8)));
}

// An array of vectors, not initialised.
class Planes {
 public:
  explicit Planes(std::size_t count) : lines_((count * kVectorWords + kWords - 1) / kWords) {}

  HWY_INLINE Bits* data() { return reinterpret_cast<Bits*>(lines_.data()); }
  [[nodiscard]] HWY_INLINE const Bits* data() const { return reinterpret_cast<const Bits*>(lines_.data()); }
  HWY_INLINE Bits& operator[](std::size_t index) { return data()[index]; }
  HWY_INLINE const Bits& operator[](std::size_t index) const { return data()[index]; }

 private:
  struct alignas(64) Line {
    std::array<std::uint64_t, kWords> words;
  };
  Buffer<Line> lines_;
};

// Counts, for each lane, the vectors that have it set.
class LaneCounter {
 public:
  // In an order of their own, which place_of() gives.
  using Counts = std::array<std::int32_t, kVectorLanes>;
  static constexpr std::size_t place_of(std::size_t lane) { return lane % 8 * (kVectorLanes / 8) + lane / 8; }

  // For at most `most` vectors between two calls of take().
  explicit LaneCounter(std::size_t most) : digits_(std::max<std::size_t>(std::bit_width(most), kGroupDigits)) {
    for (Bits& digit : sum_) digit = none();
  }

  HWY_INLINE void add(Bits bits) {
    group_[waiting_++] = bits;
    if (waiting_ == kGroup) add_group();
  }

  // Also starts again from zero.
  void take(Counts& counts) {
    while (waiting_ > 0) add(none());
    counts.fill(0);
    // Eight digits at a time become one byte a lane.
    for (std::size_t low = 0; low < digits_; low += 8) {
      std::array<std::uint8_t, kVectorLanes> bytes;
      for (std::size_t shift = 0; shift < 8; ++shift) {
        Bits packed = none();
        for (std::size_t digit = std::min(low + 8, digits_); digit-- > low;) {
          packed = (packed + packed) | (hn::ShiftRightSame(sum_[digit], static_cast<int>(shift)) & splat(kByteOnes));
        }
        std::memcpy(&bytes[shift * sizeof(Bits)], &packed, sizeof(Bits));
      }
      for (std::size_t place = 0; place < kVectorLanes; ++place) counts[place] |= bytes[place] << low;
    }
    for (std::size_t digit = 0; digit < digits_; ++digit) sum_[digit] = none();
  }

 private:
  static constexpr std::size_t kGroupDigits = 5;
  static constexpr std::size_t kGroup = 1U << kGroupDigits;
  static constexpr std::uint64_t kByteOnes = 0x0101010101010101;

  // A tree of full adders: adds 2^kDigits vectors to the lowest kDigits digits, and returns the carry.
  template <std::size_t kDigits>
  HWY_INLINE Bits carry_of(const Bits* inputs) {
    if constexpr (kDigits == 0) {
      return *inputs;
    } else {
      const Bits first = carry_of<kDigits - 1>(inputs);
      const Bits second = carry_of<kDigits - 1>(inputs + (1U << (kDigits - 1)));
      const Bits digit = sum_[kDigits - 1];
      sum_[kDigits - 1] = digit ^ first ^ second;
      return majority(digit, first, second);
    }
  }

  HWY_NOINLINE void add_group() {
    Bits carry = carry_of<kGroupDigits>(group_);
    for (std::size_t digit = kGroupDigits; digit < digits_; ++digit) {
      const Bits before = sum_[digit];
      sum_[digit] = before ^ carry;
      carry = before & carry;
    }
    waiting_ = 0;
  }

  Bits group_[kGroup];
  Bits sum_[32];
  std::size_t digits_;
  std::uint32_t waiting_ = 0;
};

}  // namespace lllcount::bitslice::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
