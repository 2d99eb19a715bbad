// CNF, DNF and KNF, with weights, projections and multipliers.
#include <cstdint>

#include "fuzz/check.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  lllcount::ReadOptions options;
  options.ignore_projection = size % 2 == 0;
  options.ignore_header = size % 3 == 0;
  lllcount::fuzz::check_in_pieces({reinterpret_cast<const char*>(data), size}, options);
  return 0;
}
