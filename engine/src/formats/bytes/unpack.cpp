#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "formats/bytes/decoders.hpp"
#include "formats/bytes/input.hpp"

namespace lllcount::formats {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kBufferSize = std::size_t{64} << 10U;

// Text that grows to this many times its packed size, and past kSuspectSize, is measured before more of it is kept.
constexpr Offset kSuspectRatio = 100;
constexpr Offset kSuspectSize = Offset{64} << 20U;

struct Packing {
  std::string_view name;
  Offset position;
  std::string_view magic;
  std::unique_ptr<Decoder> (*decoder)();  // Null if it is not supported.
};

constexpr std::array<Packing, 11> kPackings{{
    {"gzip", 0, "\x1F\x8B", gzip_decoder},
    {"xz", 0, "\xFD\x37zXZ\0"sv, xz_decoder},
    {"bzip2", 0, "BZh", bzip2_decoder},
    {"zstd", 0, "\x28\xB5\x2F\xFD", zstd_decoder},
    {"zstd", 0, "P*M\x18", zstd_decoder},  // A frame to skip, as pzstd begins with.
    {"zip", 0, "PK\x03\x04", nullptr},
    {"7z", 0, "7z\xBC\xAF", nullptr},
    {"lz4", 0, "\x04\x22\x4D\x18", nullptr},
    {"lzma", 0, "\x5D\0\0\x80\0"sv, nullptr},
    {"compress (.Z)", 0, "\x1F\x9D", nullptr},
    {"tar", 257, "ustar\0"sv, nullptr},
}};

const Packing* packing_of(const Text& text) {
  constexpr Offset kTarMagic = 257;
  if (text.excerpt(kTarMagic, 8) == "ustar  \0"sv) return &kPackings.back();  // GNU's variant.
  for (const Packing& packing : kPackings) {
    if (text.excerpt(packing.position, packing.magic.size()) == packing.magic) return &packing;
  }
  return nullptr;
}

std::size_t buffer_size(const Reading& reading) { return std::min(kBufferSize, reading.sizes.piece); }

// The packed bytes, a buffer at a time.
class PackedBytes {
 public:
  explicit PackedBytes(const Reading& reading) : reading_(reading), buffer_(buffer_size(reading)) {}

  // Empty only at the end of the archive. Whoever uses bytes drops them from its front.
  std::span<char>& pending() {
    reading_.runtime.check_stop();
    if (pending_.empty()) {
      pending_ = std::span(buffer_).first(std::min<Offset>(buffer_.size(), reading_.text.size() - fetched_));
      reading_.text.copy(fetched_, pending_);
      fetched_ += pending_.size();
    }
    return pending_;
  }

  // Moves past the zeros with which tapes and some programs pad a member. False if nothing follows them.
  bool next_member() {
    while (!pending().empty()) {
      pending_ = {std::ranges::find_if(pending_, [](char byte) { return byte != 0; }), pending_.end()};
      if (!pending_.empty()) return true;
    }
    return false;
  }

  [[nodiscard]] Offset used() const { return fetched_ - pending_.size(); }

 private:
  const Reading& reading_;
  Buffer<char> buffer_;
  std::span<char> pending_;
  Offset fetched_ = 0;
};

// Gets each run of unpacked bytes and the number of packed bytes used so far.
using Sink = std::function<void(std::string_view, Offset)>;

void pump(const Packing& packing, const Reading& reading, const Sink& sink) {
  const std::unique_ptr<Decoder> decoder = packing.decoder();
  PackedBytes packed(reading);
  Buffer<char> buffer(buffer_size(reading));
  Offset total = 0;
  while (packed.next_member()) {
    decoder->begin();
    for (auto step = Decoder::Step::going; step != Decoder::Step::ended;) {
      const bool starved = packed.pending().empty();
      std::span<char> room = buffer;
      step = decoder->run(packed.pending(), room);
      const std::size_t count = buffer.size() - room.size();
      if (step == Decoder::Step::damaged || (step == Decoder::Step::going && starved && count == 0)) {
        throw Fault(kNowhere, fmt::format("the {} data is cut short or damaged; get the file again", packing.name));
      }
      total += count;
      check_held_size(total, reading.sizes);
      sink({buffer.data(), count}, packed.used());
    }
  }
}

Text inflate(const Packing& packing, Reading& reading) {
  Text plain;
  bool measured = false;
  pump(packing, reading, [&](std::string_view bytes, Offset used) {
    plain.append(bytes);
    check_opening(plain);
    if (!measured && plain.size() > std::max(kSuspectSize, kSuspectRatio * used)) {
      measured = true;
      pump(packing, reading, [](std::string_view /*bytes*/, Offset /*used*/) {});
    }
    reading.runtime.report("unpacking", static_cast<double>(used) / static_cast<double>(reading.text.size()));
  });
  return plain;
}

}  // namespace

void unpack(Reading& reading) {
  const Packing* packing = packing_of(reading.text);
  if (packing != nullptr && packing->decoder != nullptr) {
    reading.text = inflate(*packing, reading);
    reading.was_packed = true;
    packing = packing_of(reading.text);
  }
  if (packing == nullptr) return;
  if (packing->decoder != nullptr) throw Fault(kNowhere, "the file is compressed twice; unpack it once first");
  throw Fault(kNowhere, fmt::format("{} archives are not supported; unpack the file, or use gzip, xz, bzip2 or zstd",
                                    packing->name));
}

}  // namespace lllcount::formats
