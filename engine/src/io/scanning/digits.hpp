// Eight digits at a time, in one machine word.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

namespace lllcount::io {

// A word with `byte` in each of its eight places.
constexpr std::uint64_t each_byte(std::uint8_t byte) { return 0x0101010101010101U * byte; }

// Eight bytes, the first lowest, in which each digit has its value and all else is above 9.
inline std::uint64_t load_digits(const char* bytes) {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return (std::endian::native == std::endian::little ? word : __builtin_bswap64(word)) ^ each_byte('0');
}

// How many digits come first. A carry can only spoil the bytes after one that is no digit.
constexpr unsigned leading_digits(std::uint64_t digits) {
  const std::uint64_t above_nine = ((digits + each_byte(0x7F - 9)) | digits) & each_byte(0x80);
  return static_cast<unsigned>(std::countr_zero(above_nine)) / 8;
}

// Joins the first `count` digits, from 1 to 8, into pairs, then fours, then one number.
constexpr std::int64_t number_of(std::uint64_t digits, unsigned count) {
  digits <<= 64 - 8 * count;
  digits = (digits * (10 * 0x100U + 1)) >> 8U & 0x00FF00FF00FF00FFU;
  digits = (digits * (100 * 0x10000U + 1)) >> 16U & 0x0000FFFF0000FFFFU;
  return static_cast<std::int64_t>((digits * (10000 * 0x100000000U + 1)) >> 32U);
}

}  // namespace lllcount::io
