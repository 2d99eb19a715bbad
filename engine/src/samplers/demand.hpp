// What is asked of a whole call for draws.
#pragma once

#include <cstdint>
#include <string_view>

namespace lllcount::samplers {

struct Demand {
  std::uint64_t count = 1;
  std::uint64_t seed = 1;
  bool approximate = false;
  std::string_view only = {};  // If it is not empty, no method of another name is used.
};

}  // namespace lllcount::samplers
