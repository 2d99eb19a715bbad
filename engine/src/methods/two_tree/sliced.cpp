#include "methods/two_tree/sliced.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <utility>

#include "bitslice/lanes.hpp"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "methods/two_tree/sliced.cpp"
#include "base/targets.hpp"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace lllcount::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr std::size_t kWords = kSlicedBatch / 64;
using Tag = hn::CappedTag<std::uint64_t, kWords>;
using Bits = hn::Vec<Tag>;

// The 64-bit products of the lanes' low halves.
HWY_INLINE Bits multiply(Bits lanes, std::uint32_t factor) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(Tag(), (hn::GetLane(lanes) & 0xFFFFFFFFU) * factor);
#else
  const hn::Repartition<std::uint32_t, Tag> halves;
  return hn::MulEven(hn::BitCast(halves, lanes), hn::Set(halves, factor));
#endif
}

HWY_INLINE Bits join(Bits low, Bits high) {
  return hn::Or(hn::And(low, hn::Set(Tag(), 0xFFFFFFFFU)), hn::ShiftLeft<32>(high));
}

HWY_INLINE bool is_empty(Bits bits) { return hn::AllTrue(Tag(), hn::Eq(bits, hn::Zero(Tag()))); }

// Which samples one vector holds.
struct Place {
  SlicedSeed seed;
  std::uint32_t batch;
  std::uint32_t first_word;
  std::size_t words;  // In a row of given events.
};

// Two bit planes of one variable: Philox4x32-10, with each of its words in the low half of a lane.
HWY_INLINE void draw_planes(const Place& place, std::uint32_t variable, std::uint32_t pair, Bits& even, Bits& odd) {
  Bits a = hn::Iota(Tag(), std::uint64_t{pair} * kWords + place.first_word);
  Bits b = hn::Set(Tag(), variable);
  Bits c = hn::Set(Tag(), place.batch);
  Bits d = hn::Set(Tag(), place.seed.nonce);
  auto low_key = static_cast<std::uint32_t>(place.seed.key);
  auto high_key = static_cast<std::uint32_t>(place.seed.key >> 32U);
  for (int round = 0; round < 10; ++round) {
    const Bits first = multiply(a, 0xD2511F53U);
    const Bits second = multiply(c, 0xCD9E8D57U);
    a = hn::Xor(hn::ShiftRight<32>(second), hn::Xor(b, hn::Set(Tag(), low_key)));
    c = hn::Xor(hn::ShiftRight<32>(first), hn::Xor(d, hn::Set(Tag(), high_key)));
    b = second;
    d = first;
    low_key += 0x9E3779B9U;
    high_key += 0xBB67AE85U;
  }
  even = join(a, b);
  odd = join(c, d);
}

// The samples among `open` whose number is below `bound`. Each plane decides half of those left, so few are drawn.
Bits below(const Place& place, std::uint32_t variable, std::uint64_t bound, Bits open) {
  Bits result = hn::Zero(Tag());
  Bits even = result;
  Bits odd = result;
  for (std::uint32_t plane = 0; bound != 0 && !is_empty(open); ++plane, bound <<= 1U) {
    if (plane % 2 == 0) draw_planes(place, variable, plane / 2, even, odd);
    const Bits bits = plane % 2 == 0 ? even : odd;
    if (bound >> 63U != 0) {
      result = hn::Or(result, hn::AndNot(bits, open));
      open = hn::And(open, bits);
    } else {
      open = hn::AndNot(bits, open);
    }
  }
  return result;
}

Bits within(const Place& place, const SlicedTests::Range& range, Bits active) {
  const Bits under_end =
      range.through == ~std::uint64_t{0} ? active : below(place, range.variable, range.through + 1, active);
  return hn::AndNot(below(place, range.variable, range.from, under_end), under_end);
}

// An event's bits are drawn when it is first read, for the samples that are alive then.
HWY_INLINE Bits happens(SlicedTests& tests, const Place& place, std::uint32_t index, Bits alive) {
  std::uint64_t* mask = &tests.masks[index * kWords];
  if (std::exchange(tests.known[index], 1) == 0) {
    const SlicedTests::Range& range = tests.ranges[index];
    const std::size_t word = place.batch * kWords + place.first_word;
    hn::StoreU(range.variable == SlicedTests::kGiven ? hn::LoadU(Tag(), &tests.given[range.from * place.words + word])
                                                     : within(place, range, alive),
               Tag(), mask);
  }
  return hn::LoadU(Tag(), mask);
}

HWY_INLINE Bits all_happen(SlicedTests& tests, const Place& place, std::span<const std::uint32_t> events, Bits alive) {
  Bits all = alive;
  for (std::size_t at = 0; at < events.size() && !is_empty(all); ++at) {
    all = hn::And(all, happens(tests, place, events[at], alive));
  }
  return all;
}

// Each sample has a binary counter, one bit plane a digit, that starts `need` short of overflowing.
Bits enough_happen(SlicedTests& tests, const Place& place, std::span<const std::uint32_t> events, std::uint32_t need,
                   Bits alive) {
  const auto digits = static_cast<std::size_t>(std::bit_width(need - 1));
  const std::uint64_t start = (std::uint64_t{1} << digits) - need;
  std::array<std::uint64_t, 32 * kWords> counter;  // NOLINT(cppcoreguidelines-pro-type-member-init): filled as needed
  for (std::size_t digit = 0; digit < digits; ++digit) {
    hn::StoreU(hn::Set(Tag(), 0 - (start >> digit & 1U)), Tag(), &counter[digit * kWords]);
  }
  Bits enough = hn::Zero(Tag());
  for (const std::uint32_t event : events) {
    Bits carry = happens(tests, place, event, alive);
    for (std::size_t digit = 0; digit < digits; ++digit) {
      const Bits before = hn::LoadU(Tag(), &counter[digit * kWords]);
      hn::StoreU(hn::Xor(before, carry), Tag(), &counter[digit * kWords]);
      carry = hn::And(before, carry);
    }
    enough = hn::Or(enough, carry);
  }
  return enough;
}

Bits survivors(SlicedTests& tests, const Place& place, Bits alive) {
  std::ranges::fill(tests.known, 0);
  std::uint32_t first = 0;
  for (const SlicedTests::Test test : tests.tests) {
    const auto events = std::span<const std::uint32_t>(tests.events).subspan(first, test.end - first);
    const Bits failed = test.need == events.size() ? all_happen(tests, place, events, alive)
                                                   : enough_happen(tests, place, events, test.need, alive);
    alive = hn::AndNot(failed, alive);
    first = test.end;
  }
  return alive;
}

}  // namespace

std::uint64_t count_survivors(SlicedTests& tests, SlicedSeed seed, std::uint64_t samples) {
  tests.known.resize(tests.ranges.size());
  tests.masks.resize(std::max(tests.masks.size(), tests.ranges.size() * kWords));
  const std::size_t lanes = hn::Lanes(Tag());
  std::uint64_t count = 0;
  std::array<std::uint64_t, kWords> words{};
  for (std::uint64_t first = 0; first < samples; first += 64 * lanes) {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const std::uint64_t left = samples - std::min(samples, first + 64 * lane);
      words[lane] = left >= 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << left) - 1;
    }
    const Place place{seed, static_cast<std::uint32_t>(first / kSlicedBatch),
                      static_cast<std::uint32_t>(first / 64 % kWords), SlicedTests::words_for(samples)};
    hn::StoreU(survivors(tests, place, hn::LoadU(Tag(), words.data())), Tag(), words.data());
    for (std::size_t lane = 0; lane < lanes; ++lane) count += static_cast<std::uint64_t>(std::popcount(words[lane]));
  }
  return count;
}

}  // namespace lllcount::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lllcount {

std::vector<SlicedKernel> sliced_kernels() {
  std::vector<SlicedKernel> kernels;
  for (const InstructionSet set : instruction_sets()) kernels.push_back(LLLCOUNT_KERNEL(set, count_survivors));
  return kernels;
}

}  // namespace lllcount
#endif
