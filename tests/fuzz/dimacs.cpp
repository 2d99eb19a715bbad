// CNF, DNF and KNF, with weights and projections.
#include <cstdint>

#include "fuzz/check.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  lllcount::ReadOptions options;
  options.ignore_projection = size % 2 == 0;
  lllcount::fuzz::checked_outcome({reinterpret_cast<const char*>(data), size}, options);
  return 0;
}
