// A number-theoretic transform. A residue modulo x^2n - w^2 splits into those modulo x^n - w and x^n + w. Starting from
// w = 1, that makes a binary tree whose leaves are single numbers, and these are multiplied.
#include "digits/convolution.hpp"

#include <array>
#include <bit>

namespace lllcount::digits {
namespace {

using Word = std::uint64_t;
using DoubleWord = __uint128_t;

constexpr Word kPrime = (Word{29} << 57U) + 1;
constexpr Word kGenerator = 3;
static_assert(kLongestProduct * kBase * kBase < kPrime);

// Both factors' residues of this length fit a first-level cache, and make one task.
constexpr std::size_t kShort = 1024;

// Montgomery's product, a b / 2^64. A constant factor is kept times 2^64, and is then said to be scaled.
constexpr Word times(Word a, Word b) {
  constexpr Word kInverse = 2 - kPrime;  // Modulo 2^64, since the square of kPrime - 1 vanishes.
  const DoubleWord product = DoubleWord{a} * b;
  const Word multiple = static_cast<Word>(product) * kInverse;
  const Word result = static_cast<Word>(product >> 64U) - static_cast<Word>(DoubleWord{multiple} * kPrime >> 64U);
  return std::min(result, result + kPrime);
}
constexpr Word plus(Word a, Word b) { return std::min(a + b, a + b - kPrime); }
constexpr Word minus(Word a, Word b) { return std::min(a - b, a - b + kPrime); }
constexpr Word scaled(Word value) { return static_cast<Word>((DoubleWord{value} << 64U) % kPrime); }

constexpr Word power(Word base, Word exponent) {
  Word result = scaled(1);
  for (; exponent != 0; exponent /= 2, base = times(base, base)) {
    if (exponent % 2 == 1) result = times(result, base);
  }
  return result;
}
constexpr Word inverse(Word value) { return power(value, kPrime - 2); }

// The scaled w of each node of the tree, where the children of node k are 2k and 2k + 1. Bit j of k gives it a factor
// of order 2^(j + 2).
class Roots {
 public:
  constexpr explicit Roots(Word generator) {
    low_[0] = high_[0] = scaled(1);
    for (std::size_t bit = 1; bit < kHalf; bit *= 2) {
      const Word low = power(generator, (kPrime - 1) / (4 * bit));
      const Word high = power(generator, (kPrime - 1) / (4 * bit * kHalf));
      for (std::size_t rest = 0; rest < bit; ++rest) {
        low_[bit + rest] = times(low_[rest], low);
        high_[bit + rest] = times(high_[rest], high);
      }
    }
  }

  Word operator[](std::size_t node) const { return times(low_[node % kHalf], high_[node / kHalf]); }

 private:
  static constexpr std::size_t kHalf = 1024;
  static_assert(2 * kHalf * kHalf >= kLongestProduct);

  std::array<Word, kHalf> low_{};
  std::array<Word, kHalf> high_{};
};

constexpr Roots kRoots(scaled(kGenerator));
constexpr Roots kInverseRoots(inverse(scaled(kGenerator)));

// These two work on `count` coefficients of a residue's lower half, and on their partners in the upper one.
void split(Word* lower, Word* upper, std::size_t count, Word root) {
  for (std::size_t i = 0; i < count; ++i) {
    const Word turned = times(upper[i], root);
    upper[i] = minus(lower[i], turned);
    lower[i] = plus(lower[i], turned);
  }
}

// Undoes split(), but for a factor 2.
void join(Word* lower, Word* upper, std::size_t count, Word inverse_root) {
  for (std::size_t i = 0; i < count; ++i) {
    const Word difference = minus(lower[i], upper[i]);
    lower[i] = plus(lower[i], upper[i]);
    upper[i] = times(difference, inverse_root);
  }
}

// Both multiply residues of one node. They leave a b scale length / 2^128 in `a`, and use up `b`.
void multiply_short(Word* a, Word* b, std::size_t length, std::size_t node, Word scale) {
  for (std::size_t half = length / 2, first = node; half > 0; half /= 2, first *= 2) {
    for (std::size_t at = 0, each = first; at < length; at += 2 * half) {
      const Word root = kRoots[each++];
      split(a + at, a + at + half, half, root);
      split(b + at, b + at + half, half, root);
    }
  }
  for (std::size_t at = 0; at < length; ++at) a[at] = times(times(a[at], b[at]), scale);
  for (std::size_t half = 1, first = node * length / 2; half < length; half *= 2, first /= 2) {
    for (std::size_t at = 0, each = first; at < length; at += 2 * half) {
      join(a + at, a + at + half, half, kInverseRoots[each++]);
    }
  }
}

void multiply(Word* a, Word* b, std::size_t length, std::size_t node, Word scale, Runtime& runtime) {
  if (length <= kShort) return multiply_short(a, b, length, node, scale);
  const std::size_t half = length / 2;
  const Blocks blocks(half, 2 * kShort);
  runtime.for_each(blocks, [&](const Block& block) {
    for (Word* first : {a + block.first, b + block.first}) {
      split(first, first + half, block.last - block.first, kRoots[node]);
    }
  });
  runtime.fork(
      2, [&](std::size_t side) { multiply(a + side * half, b + side * half, half, 2 * node + side, scale, runtime); });
  runtime.for_each(blocks, [&](const Block& block) {
    join(a + block.first, a + block.first + half, block.last - block.first, kInverseRoots[node]);
  });
}

}  // namespace

Buffer<Word> convolution(std::span<const std::uint32_t> a, std::span<const std::uint32_t> b, Runtime& runtime) {
  const std::size_t length = std::bit_ceil(a.size() + b.size());
  if (length > kLongestProduct) throw std::bad_alloc();
  Buffer<Word> product(length);
  Buffer<Word> other(length);
  runtime.for_each(Blocks(length, 2 * kShort), [&](const Block& block) {
    for (const std::size_t at : block.ids()) {
      product[at] = at < a.size() ? a[at] : 0;
      other[at] = at < b.size() ? b[at] : 0;
    }
  });
  multiply(product.data(), other.data(), length, 0, scaled(inverse(scaled(length))), runtime);
  return product;
}

}  // namespace lllcount::digits
