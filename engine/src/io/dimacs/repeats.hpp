// A bound on literals of which some are repeated, and count each time.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "model/system.hpp"
#include "runtime/runtime.hpp"

namespace lllcount::io {

struct Restated {
  Kind kind = Kind::nogood;
  std::vector<Literal> literals = {};
  std::uint32_t bound = 0;
  std::shared_ptr<const Payload> payload = nullptr;
};

// One constraint that is violated if more than `most` of the Boolean literals have their values. It has no new
// variable, so the file's counts and numbers stay. It is a plain bound if it can be, a table if that is small, and else
// a circuit, which past its limit throws InvalidArgument.
Restated restate_at_most(std::span<const Literal> literals, std::uint32_t most, const Runtime& runtime);

}  // namespace lllcount::io
