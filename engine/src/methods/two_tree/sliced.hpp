// Testing constraints on 512 random assignments at once, one to a bit.
#pragma once

#include <cstdint>
#include <vector>

namespace lllcount {

inline constexpr std::uint64_t kSlicedBatch = 512;

// Tests over independent variables. Each variable is a uniform 64-bit number, and an event is a range of those. A test
// fails if at least `need` of its events happen.
struct SlicedTests {
  static constexpr std::uint32_t kGiven = ~std::uint32_t{0};

  struct Range {
    std::uint32_t variable;  // Any number that tells the variables apart, or kGiven for the row `from` of `given`.
    std::uint64_t from;
    std::uint64_t through;
  };
  struct Test {
    std::uint32_t end;  // Of its events.
    std::uint32_t need;
  };

  std::vector<Range> ranges;
  std::vector<std::uint32_t> events;  // Indices into `ranges`, test after test.
  std::vector<Test> tests;
  // Events that the caller has drawn: for each of `given_ranges`, a row of words_for(samples) with a bit a sample.
  std::vector<std::uint64_t> given;
  std::size_t given_ranges = 0;

  static std::size_t words_for(std::uint64_t samples) {
    return (samples + kSlicedBatch - 1) / kSlicedBatch * (kSlicedBatch / 64);
  }

  // Ends a test with the events since the last one. It needs all of them, or from one to fewer.
  void close(std::uint64_t need) {
    tests.push_back({static_cast<std::uint32_t>(events.size()), static_cast<std::uint32_t>(need)});
  }
  void clear() {
    ranges.clear();
    events.clear();
    tests.clear();
    given_ranges = 0;
  }

  // Scratch for the kernel.
  std::vector<std::uint64_t> masks;
  std::vector<std::uint8_t> known;
};

// Picks the random bits. Bit plane 2k + h of a variable, in the 64 samples of word w of batch b, is half h of
// Philox4x32-10 under `key` at the counter (8k + w, variable, b, nonce), most significant plane first. A bit is
// named by its place, not by its turn, so every instruction set sees the same samples.
struct SlicedSeed {
  std::uint64_t key;
  std::uint32_t nonce;
};

// Counts how many of the first `samples` assignments fail no test.
using SlicedKernel = std::uint64_t (*)(SlicedTests& tests, SlicedSeed seed, std::uint64_t samples);

// One kernel for each instruction set that this processor has, the fastest last. All give the same counts.
std::vector<SlicedKernel> sliced_kernels();

}  // namespace lllcount
