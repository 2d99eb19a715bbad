#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/bytes/decoders.hpp"
#include "io/bytes/input.hpp"

namespace lllcount::io {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kBufferSize = std::size_t{64} << 10U;
constexpr std::size_t kLzmaOpeningSize = 14;

// Text that grows to this many times its packed size, and past kSuspectSize, is measured before more of it is kept.
constexpr Offset kSuspectRatio = 100;
constexpr Offset kSuspectSize = Offset{64} << 20U;

struct Packing {
  std::string_view name;
  bool (*begins)(std::string_view opening);
  std::unique_ptr<Decoder> (*decoder)();  // Null if it is not supported.
};

// A frame of data, or one of the sixteen kinds of frame to skip.
bool begins_zstd(std::string_view opening) {
  if (opening.starts_with("\x28\xB5\x2F\xFD")) return true;
  return opening.size() >= 4 && (opening.front() & 0xF0) == 0x50 && opening.substr(1, 3) == "*M\x18";
}

// The format has no magic number. It begins with a byte of settings, the sizes of the dictionary and of the text, and a
// zero. No text in any encoding has such a size, but other binary files may, so then the rest must be usual.
bool begins_lzma(std::string_view opening) {
  constexpr unsigned kUsualSettings = 0x5D;
  constexpr unsigned kLastSettings = 224;
  if (opening.size() < kLzmaOpeningSize || opening[kLzmaOpeningSize - 1] != 0) return false;
  const auto field = [&](std::size_t first, std::size_t size) {
    std::uint64_t value = 0;
    while (size-- > 0) value = value << 8U | static_cast<unsigned char>(opening[first + size]);
    return value;
  };
  const std::uint64_t settings = field(0, 1);
  const std::uint64_t dictionary = field(1, 4);
  const std::uint64_t length = field(5, 8);
  if (settings > kLastSettings) return false;
  if (length == std::numeric_limits<std::uint64_t>::max()) return true;  // It was not known.
  return length >> 40U == 0 && (settings == kUsualSettings || (dictionary > 0 && dictionary % 4096 == 0));
}

// POSIX's variant, or GNU's.
bool begins_tar(std::string_view opening) {
  constexpr std::size_t kMagicPosition = 257;
  opening.remove_prefix(std::min(kMagicPosition, opening.size()));
  return opening.starts_with("ustar\0"sv) || opening.starts_with("ustar  \0"sv);
}

constexpr auto kPackings = std::to_array<Packing>({
    {"gzip", [](std::string_view opening) { return opening.starts_with("\x1F\x8B"); }, gzip_decoder},
    {"xz", [](std::string_view opening) { return opening.starts_with("\xFD\x37zXZ\0"sv); }, xz_decoder},
    {"tar", begins_tar, nullptr},
    {"bzip2", [](std::string_view opening) { return opening.starts_with("BZh"); }, bzip2_decoder},
    {"zstd", begins_zstd, zstd_decoder},
    {"zip", [](std::string_view opening) { return opening.starts_with("PK\x03\x04"); }, nullptr},
    {"7z", [](std::string_view opening) { return opening.starts_with("7z\xBC\xAF"); }, nullptr},
    {"lz4", [](std::string_view opening) { return opening.starts_with("\x04\x22\x4D\x18"); }, nullptr},
    {"compress (.Z)", [](std::string_view opening) { return opening.starts_with("\x1F\x9D"); }, nullptr},
    {"lzma", begins_lzma, lzma_decoder},
});

const Packing* packing_of(const Text& text) {
  constexpr std::size_t kOpeningSize = 512;
  const std::string opening = text.excerpt(0, kOpeningSize);
  const auto* found = std::ranges::find_if(kPackings, [&](const Packing& packing) { return packing.begins(opening); });
  return found == kPackings.end() ? nullptr : found;
}

// The packed bytes, a buffer at a time.
class PackedBytes {
 public:
  PackedBytes(const Text& archive, std::size_t buffer_size, const Runtime& runtime)
      : archive_(archive), runtime_(runtime), buffer_(buffer_size) {}

  // Empty only at the end of the archive. Whoever uses bytes drops them from its front.
  std::span<char>& pending() {
    runtime_.check_stop();
    if (pending_.empty()) {
      pending_ = std::span(buffer_).first(std::min<Offset>(buffer_.size(), archive_.size() - fetched_));
      archive_.copy(fetched_, pending_);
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
  const Text& archive_;
  const Runtime& runtime_;
  Buffer<char> buffer_;
  std::span<char> pending_;
  Offset fetched_ = 0;
};

// Unpacks the members of an archive, a buffer at a time.
class Unpacker {
 public:
  Unpacker(const Packing& packing, const Text& archive, const ReadSizes& sizes, const Runtime& runtime)
      : packing_(packing),
        archive_(archive),
        decoder_(packing.decoder()),
        buffer_(std::min(kBufferSize, sizes.piece)),
        packed_(archive, buffer_.size(), runtime) {}

  // Empty only at the end.
  std::string_view next() {
    std::span<char> room = buffer_;
    while (room.size() == buffer_.size()) {
      if (step_ == Decoder::Step::ended) {
        if (!at_member_that_begins_with_zero() && !packed_.next_member()) break;
        decoder_->begin();
      }
      const bool starved = packed_.pending().empty();
      step_ = decoder_->run(packed_.pending(), room);
      const bool is_stuck = step_ == Decoder::Step::going && starved && room.size() == buffer_.size();
      if (step_ == Decoder::Step::damaged || is_stuck) {
        throw Fault(kNowhere, fmt::format("the {} data is cut short or damaged; get the file again", packing_.name));
      }
    }
    made_ += buffer_.size() - room.size();
    return {buffer_.data(), room.data()};
  }

  [[nodiscard]] Offset used() const { return packed_.used(); }
  [[nodiscard]] Offset made() const { return made_; }

 private:
  // The settings of lzma may be a zero, which is then no padding.
  [[nodiscard]] bool at_member_that_begins_with_zero() const {
    return archive_.excerpt(0, 1) == "\0"sv && packing_.begins(archive_.excerpt(used(), kLzmaOpeningSize));
  }

  const Packing& packing_;
  const Text& archive_;
  std::unique_ptr<Decoder> decoder_;
  Decoder::Step step_ = Decoder::Step::ended;
  Buffer<char> buffer_;
  PackedBytes packed_;
  Offset made_ = 0;
};

// The source of an archive's text.
class Archive {
 public:
  Archive(const Packing& packing, Text packed, const Reading& reading)
      : packing_(packing),
        packed_(std::move(packed)),
        sizes_(reading.sizes),
        runtime_(reading.runtime),
        unpacker_(packing, packed_, sizes_, runtime_) {}

  std::string_view next() {
    if (!is_measured_ && unpacker_.made() > std::max(kSuspectSize, kSuspectRatio * unpacker_.used())) {
      is_measured_ = true;
      for (Unpacker trial(packing_, packed_, sizes_, runtime_); !trial.next().empty();)
        check_held_size(trial.made(), sizes_);
    }
    runtime_.report("unpacking", static_cast<double>(unpacker_.used()) / static_cast<double>(packed_.size()));
    return unpacker_.next();
  }

 private:
  const Packing& packing_;
  Text packed_;
  ReadSizes sizes_;
  Runtime& runtime_;
  Unpacker unpacker_;
  bool is_measured_ = false;
};

}  // namespace

void unpack(Reading& reading) {
  const Packing* packing = packing_of(reading.text);
  if (packing != nullptr && packing->decoder != nullptr) {
    receive(reading);
    const auto archive = std::make_shared<Archive>(*packing, std::exchange(reading.text, {}), reading);
    reading.source = [archive] { return archive->next(); };
    reading.was_packed = true;
    receive(reading, reading.sizes.arrival);
    packing = packing_of(reading.text);
  }
  if (packing == nullptr) return;
  if (packing->decoder != nullptr) throw Fault(kNowhere, "the file is compressed twice; unpack it once first");
  throw Fault(kNowhere, fmt::format("{} archives are not supported; unpack the file, or use gzip, xz, bzip2 or zstd",
                                    packing->name));
}

}  // namespace lllcount::io
