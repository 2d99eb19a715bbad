#include <fmt/core.h>

#include <array>
#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filter/lzma.hpp>

#include "formats/input.hpp"

namespace lllcount::formats {
namespace {

namespace io = boost::iostreams;
using namespace std::string_view_literals;

constexpr std::streamsize kBufferSize = std::streamsize{64} << 10U;

// Text that grows to this many times its packed size, and past kSuspectSize, is measured before more of it is kept.
constexpr Offset kSuspectRatio = 100;
constexpr Offset kSuspectSize = Offset{64} << 20U;

// Feeds a Text to a Boost.Iostreams filter.
class PackedSource {
 public:
  using char_type = char;
  using category = io::source_tag;

  PackedSource(const Text& text, Runtime& runtime) : text_(&text), runtime_(&runtime) {}

  std::streamsize read(char* target, std::streamsize most) {
    runtime_->check_stop();
    const Offset count = std::min(static_cast<Offset>(most), text_->size() - position_);
    if (count == 0) return -1;
    text_->copy(position_, {target, count});
    position_ += count;
    return static_cast<std::streamsize>(count);
  }

  [[nodiscard]] Offset position() const { return position_; }

 private:
  const Text* text_;
  Runtime* runtime_;
  Offset position_ = 0;
};

// Gets each run of unpacked bytes and the number of packed bytes used so far.
using Sink = std::function<void(std::string_view, Offset)>;

template <class Filter>
void pump(Filter filter, Reading& reading, const Sink& sink) {
  PackedSource source(reading.text, reading.runtime);
  Buffer<char> buffer(kBufferSize);
  Offset total = 0;
  for (std::streamsize count = 0; (count = filter.read(source, buffer.data(), kBufferSize)) >= 0;) {
    reading.runtime.check_stop();
    total += static_cast<Offset>(count);
    check_held_size(total, reading.sizes);
    sink({buffer.data(), static_cast<std::size_t>(count)}, source.position());
  }
}

void pump_gzip(Reading& reading, const Sink& sink) {
  pump(io::gzip_decompressor(io::gzip::default_window_bits, kBufferSize), reading, sink);
}
void pump_xz(Reading& reading, const Sink& sink) { pump(io::lzma_decompressor(kBufferSize), reading, sink); }
void pump_bzip2(Reading& reading, const Sink& sink) { pump(io::bzip2_decompressor(false, kBufferSize), reading, sink); }

struct Packing {
  std::string_view name;
  Offset position;
  std::string_view magic;
  void (*pump)(Reading&, const Sink&);  // Null if it is not supported.
};

constexpr std::array<Packing, 10> kPackings{{
    {"gzip", 0, "\x1F\x8B", pump_gzip},
    {"xz", 0, "\xFD\x37zXZ\0"sv, pump_xz},
    {"bzip2", 0, "BZh", pump_bzip2},
    {"zstd", 0, "\x28\xB5\x2F\xFD", nullptr},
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

Text inflate(const Packing& packing, Reading& reading) {
  Text plain;
  bool measured = false;
  packing.pump(reading, [&](std::string_view bytes, Offset used) {
    plain.append(bytes);
    check_opening(plain);
    if (!measured && plain.size() > std::max(kSuspectSize, kSuspectRatio * used)) {
      measured = true;
      packing.pump(reading, [](std::string_view /*bytes*/, Offset /*used*/) {});
    }
    reading.runtime.report("unpacking", static_cast<double>(used) / static_cast<double>(reading.text.size()));
  });
  return plain;
}

}  // namespace

void unpack(Reading& reading) {
  const Packing* packing = packing_of(reading.text);
  if (packing != nullptr && packing->pump != nullptr) {
    try {
      reading.text = inflate(*packing, reading);
    } catch (const std::ios_base::failure&) {
      throw Fault(kNowhere, fmt::format("the {} data is cut short or damaged; get the file again", packing->name));
    }
    packing = packing_of(reading.text);
  }
  if (packing == nullptr) return;
  if (packing->pump != nullptr) throw Fault(kNowhere, "the file is compressed twice; unpack it once first");
  throw Fault(kNowhere,
              fmt::format("{} archives are not supported; unpack the file, or use gzip, xz or bzip2", packing->name));
}

}  // namespace lllcount::formats
