// Writing many small numbers to a stream quickly.
#pragma once

#include <charconv>
#include <cstdint>
#include <exception>
#include <iosfwd>
#include <string_view>
#include <type_traits>
#include <vector>

#include "io/weight.hpp"

namespace lllcount::generators {

// Ends a family early. The stream's state tells the caller.
struct WriteFailed : std::exception {};

class Writer {
 public:
  explicit Writer(std::ostream& out) : out_(out), buffer_(kCapacity) {}

  template <class... Parts>
  void write(const Parts&... parts) {
    (put(parts), ...);
  }

  // The header, and the weights unless true and false are equally likely.
  void begin_cnf(std::uint64_t variables, std::uint64_t clauses, io::Weight probability_true = {0.5, 0.5});
  void begin_csp(std::uint64_t variables, std::uint64_t constraints, std::uint64_t domain_size);

  // Hands what has been written to the stream.
  void flush();

 private:
  static constexpr std::size_t kCapacity = std::size_t{64} << 10U;
  static constexpr std::size_t kLongestPart = 32;

  // Returns room for kLongestPart bytes.
  char* room() {
    if (used_ + kLongestPart > kCapacity) flush();
    return &buffer_[used_];
  }

  void put(char byte) {
    *room() = byte;
    ++used_;
  }
  void put(std::string_view text) {
    for (const char byte : text) put(byte);
  }
  // A double gets the fewest digits that read back as it.
  template <class Number>
    requires std::is_arithmetic_v<Number>
  void put(Number number) {
    char* first = room();
    used_ += static_cast<std::size_t>(std::to_chars(first, first + kLongestPart, number).ptr - first);
  }

  std::ostream& out_;
  std::vector<char> buffer_;
  std::size_t used_ = 0;
};

}  // namespace lllcount::generators
