// Compression and encodings. Mutations seldom keep a checksum right, so the input is plain text that is packed here;
// its first bytes choose how, and where to damage the result.
#include <algorithm>
#include <cstdint>

#include "engine/io/packing.hpp"
#include "fuzz/check.hpp"

namespace {

using namespace lllcount;

std::string packed_by(unsigned choice, std::string_view text) {
  switch (choice % 64 % 7) {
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
    case 6:
      return testing::zstd(text);
    default:
      return testing::widened(text, 4, false);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::size_t kChoices = 4;
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  if (size <= kChoices) return 0;
  const std::string_view text = input.substr(kChoices);
  // Each run makes one trial, since setting up a packer costs more than all the rest.
  const unsigned trial = data[0] / 64;
  if (trial == 3) {
    fuzz::checked_outcome(text, {});
    return 0;
  }

  const std::size_t split = data[1] % text.size();
  std::string packed = split == 0 ? "" : packed_by(data[0], text.substr(0, split));
  packed += packed_by(data[0], text.substr(split));
  const std::size_t place = data[2] * packed.size() / 256;
  if (trial == 1) packed.resize(place);
  if (trial == 2) packed[place] = static_cast<char>(data[3]);

  // An archive vouches for its text, and so is read in cases where plain text needs this option.
  const ReadOptions options{.ignore_header = trial == 0};
  const std::string unpacked = fuzz::checked_outcome(packed, options);
  const bool is_ascii =
      std::ranges::all_of(text, [](char byte) { return byte == '\n' || (byte >= ' ' && byte <= '~'); });
  if (trial == 0 && is_ascii && !text.starts_with("BZh")) {
    fuzz::require(unpacked == fuzz::checked_outcome(text, options), "packing changes nothing", unpacked);
  }
  return 0;
}
