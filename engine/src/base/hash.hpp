// Hashing for tables that compare their keys in full.
#pragma once

#include <cstdint>
#include <span>

namespace lllcount {

// A bijection in which every bit of the input reaches every bit of the output.
constexpr std::uint64_t scramble(std::uint64_t word) {
  word = (word ^ (word >> 32U)) * 0x9E3779B97F4A7C15U;
  word = (word ^ (word >> 29U)) * 0xBF58476D1CE4E5B9U;
  return word ^ (word >> 32U);
}

template <class Word>
constexpr std::uint64_t hash_words(std::span<const Word> words) {
  std::uint64_t hash = words.size();
  for (const Word word : words) hash = ((hash << 23U | hash >> 41U) + word) * 0x9E3779B97F4A7C15U;
  return scramble(hash);
}

}  // namespace lllcount
