// What the steps of one read share.
#pragma once

#include <vector>

#include "formats/bytes/text.hpp"
#include "formats/fault.hpp"
#include "formats/read.hpp"
#include "runtime/runtime.hpp"

namespace lllcount::formats {

struct Reading {
  const ReadOptions& options;
  Runtime& runtime;
  ReadSizes sizes;
  Text text;
  std::vector<Fault> warnings;
  bool was_packed = false;  // The text is all of an intact archive, so it was not cut short on its way here.
};

}  // namespace lllcount::formats
