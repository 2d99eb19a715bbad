// Compression and encodings. Mutations seldom keep a checksum right, so the input is plain text that is packed here;
// its first bytes choose how, and where to damage the result.
#include <algorithm>
#include <cstdint>

#include "engine/formats/packing.hpp"
#include "fuzz/check.hpp"

namespace {

using namespace lllcount;

std::string packed_by(unsigned choice, std::string_view text) {
  switch (choice % 6) {
    case 0:
      return testing::gzip(text);
    case 1:
      return testing::xz(text);
    case 2:
      return testing::bzip2(text);
    case 3:
      return testing::widened(text, 2, false);
    case 4:
      return testing::widened(text, 2, true);
    default:
      return testing::widened(text, 4, false);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::size_t kChoices = 4;
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  fuzz::checked_outcome(input, {});
  if (size <= kChoices) return 0;

  const std::string_view text = input.substr(kChoices);
  const std::size_t split = data[1] % text.size();
  std::string packed = packed_by(data[0], text.substr(0, split)) + packed_by(data[0], text.substr(split));
  const std::string unpacked = fuzz::checked_outcome(packed, {});
  const bool is_ascii =
      std::ranges::all_of(text, [](char byte) { return byte == '\n' || (byte >= ' ' && byte <= '~'); });
  if (is_ascii && !text.starts_with("BZh")) {
    fuzz::require(unpacked == fuzz::checked_outcome(text, {}), "packing changes nothing", unpacked);
  }

  const std::size_t place = data[2] * packed.size() / 256;
  fuzz::checked_outcome(packed.substr(0, place), {});
  packed[place] = static_cast<char>(data[3]);
  fuzz::checked_outcome(packed, {});
  return 0;
}
