// The text of one probability after another. Most values of a large domain repeat the last, and so does their text.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <lllcount/marginals.hpp>
#include <string_view>

namespace lllcount::cli {

class ChanceText {
 public:
  // write(out) writes at most three numbers with their labels, and returns their end. Valid until the next call.
  template <class Write>
  std::string_view of(const Estimate& chance, const Write& write) {
    const auto bits = std::bit_cast<Bits>(chance);
    if (size_ == 0 || bits != last_) size_ = static_cast<std::size_t>(write(text_.data()) - text_.data());
    last_ = bits;
    return {text_.data(), size_};
  }

 private:
  using Bits = std::array<std::uint64_t, 3>;

  Bits last_{};
  std::array<char, 160> text_{};
  std::size_t size_ = 0;
};

}  // namespace lllcount::cli
