#include "digits/decimal.hpp"

#include <bit>
#include <numeric>
#include <vector>

#include "digits/convolution.hpp"

namespace lllcount::digits {
namespace {

constexpr std::size_t kDigitsPerPlace = 6;
// GMP multiplies and converts so many bits in a fifth of a millisecond.
constexpr std::size_t kShortBits = 36'000;
constexpr std::size_t kPlacesPerTask = 8192;

std::size_t bits_of(const mpz_class& number) { return mpz_sizeinbase(number.get_mpz_t(), 2); }

std::int64_t place_of(const Decimal& number, std::size_t place) { return place < number.size() ? number[place] : 0; }

// A short number takes no stage, and so is still written after a stop.
void for_places(const Blocks& blocks, Runtime& runtime, const std::function<void(const Block&)>& task) {
  if (blocks.count() == 1) return task(blocks[0]);
  runtime.for_each(blocks, task);
}

// Keeps what fits of `value` in `place`, and returns the carry.
std::int64_t settle(std::uint32_t& place, std::int64_t value) {
  const std::int64_t carry = value / kBase - (value % kBase < 0 ? 1 : 0);
  place = static_cast<std::uint32_t>(value - carry * kBase);
  return carry;
}

// The sum of value_at(i) kBase^i, which must fit `size` places. A carry into the next block seldom runs far.
template <class Values>
Decimal carried(std::size_t size, Runtime& runtime, const Values& value_at) {
  Decimal number(size);
  const Blocks blocks(size, kPlacesPerTask);
  std::vector<std::int64_t> carries(blocks.count());
  for_places(blocks, runtime, [&](const Block& block) {
    std::int64_t carry = 0;
    for (const std::size_t place : block.ids()) carry = settle(number[place], value_at(place) + carry);
    carries[block.index] = carry;
  });
  for (std::size_t index = 1; index < blocks.count(); ++index) {
    std::int64_t carry = carries[index - 1];
    for (std::size_t place = blocks[index].first; carry != 0 && place < blocks[index].last; ++place) {
      carry = settle(number[place], number[place] + carry);
    }
    carries[index] += carry;
  }
  while (!number.empty() && number.back() == 0) number.pop_back();
  return number;
}

Decimal multiply_add(const Decimal& a, const Decimal& b, const Decimal& addend, Runtime& runtime) {
  if (a.empty() || b.empty()) return addend;
  const Buffer<std::uint64_t> sums = convolution(a, b, runtime);
  const std::size_t size = a.size() + b.size();
  return carried(std::max(size, addend.size()) + 1, runtime, [&](std::size_t place) {
    return static_cast<std::int64_t>(place < size ? sums[place] : 0) + place_of(addend, place);
  });
}

Decimal from_short(const mpz_class& number) {
  Decimal places;
  const std::string text = number == 0 ? "" : number.get_str();
  for (std::size_t left = text.size(); const char digit : text) {
    if (places.empty() || left % kDigitsPerPlace == 0) places.push_back(0);
    places.back() = 10 * places.back() + static_cast<std::uint32_t>(digit - '0');
    --left;
  }
  std::ranges::reverse(places);
  return places;
}

// powers[i] is 2^(kShortBits 2^i).
Decimal from_halves(const mpz_class& number, std::span<const Decimal> powers, Runtime& runtime) {
  if (bits_of(number) <= kShortBits) return from_short(number);
  const auto level = static_cast<std::size_t>(std::bit_width((bits_of(number) - 1) / kShortBits)) - 1;
  std::array<Decimal, 2> halves;
  runtime.fork(2, [&](std::size_t side) {
    mpz_class half;
    (side == 0 ? mpz_tdiv_r_2exp : mpz_tdiv_q_2exp)(half.get_mpz_t(), number.get_mpz_t(), kShortBits << level);
    halves[side] = from_halves(half, powers, runtime);
  });
  return multiply_add(halves[1], powers[level], halves[0], runtime);
}

Decimal from_long(const mpz_class& number, Runtime& runtime) {
  std::vector<Decimal> powers{from_short(mpz_class(1) << kShortBits)};
  while (kShortBits << powers.size() < bits_of(number)) {
    powers.push_back(multiply_add(powers.back(), powers.back(), {}, runtime));
  }
  return from_halves(number, powers, runtime);
}

mpz_class short_product(std::span<const mpz_class> factors) {
  if (factors.size() <= 1) return factors.empty() ? 1 : factors.front();
  return short_product(factors.first(factors.size() / 2)) * short_product(factors.subspan(factors.size() / 2));
}

// The bits of factor i end at ends[i], and those of the first begin at `start`. Halves have about equally many.
Decimal balanced_product(std::span<const mpz_class> factors, std::span<const std::size_t> ends, std::size_t start,
                         Runtime& runtime) {
  if (ends.empty() || ends.back() - start <= kShortBits) return from_short(short_product(factors));
  if (factors.size() == 1) return from_long(factors.front(), runtime);
  const auto middle = std::upper_bound(ends.begin() + 1, ends.end() - 1, std::midpoint(start, ends.back()));
  const auto cut = static_cast<std::size_t>(middle - ends.begin());
  std::array<Decimal, 2> halves;
  runtime.fork(2, [&](std::size_t side) {
    halves[side] = side == 0 ? balanced_product(factors.first(cut), ends.first(cut), start, runtime)
                             : balanced_product(factors.subspan(cut), ends.subspan(cut), ends[cut - 1], runtime);
  });
  return multiply_add(halves[0], halves[1], {}, runtime);
}

}  // namespace

bool has_zero(std::span<const mpz_class> factors) {
  return std::ranges::any_of(factors, [](const mpz_class& factor) { return factor == 0; });
}

Decimal product(std::span<const mpz_class> factors, Runtime& runtime) {
  if (has_zero(factors)) return {};
  std::vector<std::size_t> ends(factors.size());
  std::transform_inclusive_scan(factors.begin(), factors.end(), ends.begin(), std::plus(),
                                [](const mpz_class& factor) { return bits_of(factor); });
  return balanced_product(factors, ends, 0, runtime);
}

Decimal difference(const Decimal& a, const Decimal& b, Runtime& runtime) {
  return carried(a.size() + 1, runtime, [&](std::size_t place) { return place_of(a, place) - place_of(b, place); });
}

std::string text_of(const Decimal& number, Runtime& runtime) {
  if (number.size() <= 1) return std::to_string(place_of(number, 0));
  std::string text = std::to_string(number.back());
  text.resize(text.size() + kDigitsPerPlace * (number.size() - 1));
  for_places(Blocks(number.size() - 1, kPlacesPerTask), runtime, [&](const Block& block) {
    char* digit = text.data() + text.size() - kDigitsPerPlace * block.first;
    for (const std::size_t place : block.ids()) {
      std::uint32_t rest = number[place];
      for (std::size_t i = 0; i < kDigitsPerPlace; ++i, rest /= 10) *--digit = static_cast<char>('0' + rest % 10);
    }
  });
  return text;
}

}  // namespace lllcount::digits
