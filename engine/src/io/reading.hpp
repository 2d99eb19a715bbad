// What the steps of one read share.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "io/bytes/text.hpp"
#include "io/fault.hpp"
#include "io/read.hpp"
#include "runtime/runtime.hpp"

namespace lllcount::io {

// One of the files whose texts stand one after another in a reading.
struct File {
  std::string name;  // Printable.
  Offset first = 0;
  Offset last = kNowhere;  // Or the end of the text.
};

struct Reading {
  const ReadOptions& options;
  Runtime& runtime;
  ReadSizes sizes;
  Text text;
  std::vector<Fault> warnings;
  bool was_packed = false;  // The text is all of an intact archive, so it was not cut short on its way here.
  // While a pipe or an archive has more text: gives its next bytes, valid until the next call, or none at the end.
  std::function<std::string_view()> source = {};
  std::vector<File> files = {};  // Only an Open-PSA model has more than one.
};

}  // namespace lllcount::io
