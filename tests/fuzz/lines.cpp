// The formats with one constraint a line: graphs, hypergraphs and csp.
#include <cstdint>

#include "fuzz/check.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  lllcount::ReadOptions options;
  if (size % 3 == 0 && text.find("csp") == std::string_view::npos) options.colors = 3;
  if (size % 7 == 0) options.format = lllcount::Format::hmetis;
  options.ignore_header = size % 5 == 0;
  lllcount::fuzz::check_in_pieces(text, options);
  return 0;
}
