// What the steps of one read share.
#pragma once

#include <vector>

#include "formats/fault.hpp"
#include "formats/read.hpp"
#include "formats/text.hpp"
#include "runtime/runtime.hpp"

namespace lllcount::formats {

struct Reading {
  const ReadOptions& options;
  Runtime& runtime;
  ReadSizes sizes;
  Text text;
  std::vector<Fault> warnings;
};

}  // namespace lllcount::formats
