// What is wrong with an input, and where.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace lllcount::io {

// A byte's place in the decoded text. Lines are counted only when a message needs one.
using Offset = std::uint64_t;
inline constexpr Offset kNowhere = std::numeric_limits<Offset>::max();

// Readers throw it, and read.cpp turns it into an InputError. A warning is a Fault that is not thrown.
class Fault : public std::runtime_error {
 public:
  Fault(Offset offset, const std::string& cause) : std::runtime_error(cause), offset_(offset) {}

  [[nodiscard]] Offset offset() const { return offset_; }

 private:
  Offset offset_;
};

// Keeps the fault that comes first in the text.
inline void keep_first(std::optional<Fault>& first, const std::optional<Fault>& other) {
  if (other && (!first || other->offset() < first->offset())) first = other;
}

// What `step` throws, if anything.
template <class Step>
std::optional<Fault> fault_of(const Step& step) {
  try {
    step();
  } catch (const Fault& fault) {
    return fault;
  }
  return std::nullopt;
}

// "1 clause", "2 clauses".
inline std::string counted(std::uint64_t count, std::string_view noun) {
  return std::to_string(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

}  // namespace lllcount::io
