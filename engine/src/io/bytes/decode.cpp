#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/locale/utf.hpp>
#include <iterator>

#include "io/bytes/input.hpp"

namespace lllcount::io {
namespace {

namespace utf = boost::locale::utf;
using namespace std::string_view_literals;

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
constexpr std::size_t kStepSize = std::size_t{64} << 10U;
constexpr utf::code_point kReplacement = 0xFFFD;

struct Encoding {
  std::size_t unit;  // Bytes.
  bool big_endian;
};

// UTF-32 comes first, because its first unit also reads as UTF-16.
constexpr std::array<Encoding, 4> kWideEncodings{{{4, false}, {4, true}, {2, false}, {2, true}}};

utf::code_point first_unit(std::string_view bytes, Encoding encoding) {
  utf::code_point unit = 0;
  for (std::size_t i = 0; i < encoding.unit; ++i) {
    unit = unit << 8U | static_cast<unsigned char>(bytes[encoding.big_endian ? i : encoding.unit - 1 - i]);
  }
  return unit;
}

// Every format begins with an ASCII character, so a wide encoding shows even without a byte-order mark.
std::optional<Encoding> wide_encoding_of(const Text& text) {
  const std::string start = text.excerpt(0, 4);
  for (const Encoding encoding : kWideEncodings) {
    if (start.size() < encoding.unit) continue;
    const utf::code_point unit = first_unit(start, encoding);
    if (unit == 0xFEFF || (unit >= '\t' && unit <= '\r') || (unit >= ' ' && unit <= '~')) return encoding;
  }
  return std::nullopt;
}

// The character of the UTF-16 pair that `bytes` begins with, if it does.
std::optional<utf::code_point> surrogate_pair(std::string_view bytes, Encoding encoding) {
  using Utf16 = utf::utf_traits<char16_t>;
  if (encoding.unit != 2 || bytes.size() < 4) return std::nullopt;
  const auto high = static_cast<std::uint16_t>(first_unit(bytes, encoding));
  const auto low = static_cast<std::uint16_t>(first_unit(bytes.substr(2), encoding));
  if (!Utf16::is_first_surrogate(high) || !Utf16::is_second_surrogate(low)) return std::nullopt;
  return Utf16::combine_surrogate(high, low);
}

Text to_utf8(const Reading& reading, Encoding encoding) {
  if (reading.text.size() % encoding.unit != 0) {
    throw Fault(kNowhere,
                fmt::format("the UTF-{} text ends inside a character; the file may be cut short", 8 * encoding.unit));
  }
  check_held_size(reading.text.size() / encoding.unit, reading.sizes);
  Text result;
  std::string narrow;
  for (Offset offset = 0; offset < reading.text.size();) {
    reading.runtime.check_stop();
    const std::string wide = reading.text.excerpt(offset, kStepSize + encoding.unit);  // A pair may straddle the step.
    narrow.clear();
    std::size_t done = 0;
    while (done < std::min(wide.size(), kStepSize)) {
      const std::string_view rest = std::string_view(wide).substr(done);
      const std::optional<utf::code_point> pair = surrogate_pair(rest, encoding);
      const utf::code_point point = pair.value_or(first_unit(rest, encoding));
      utf::utf_traits<char>::encode(utf::is_valid_codepoint(point) ? point : kReplacement, std::back_inserter(narrow));
      done += pair ? 2 * encoding.unit : encoding.unit;
    }
    offset += done;
    check_held_size(result.size() + narrow.size(), reading.sizes);
    result.append(narrow);
  }
  return result;
}

}  // namespace

// An lzma archive may begin with four zeros.
void check_opening(const Text& text) {
  if (text.excerpt(0, 5) == "\0\0\0\0\0"sv) throw Fault(kNowhere, "this is a binary file, not a text instance");
}

void decode(Reading& reading) {
  check_opening(reading.text);
  const std::optional<Encoding> wide = wide_encoding_of(reading.text);
  if (wide) {
    receive(reading);
    reading.text = to_utf8(reading, *wide);
  }
  // An editor that saves a file in another encoding leaves its declaration alone, so the bytes come first.
  if (reading.text.excerpt(0, kByteOrderMark.size()) == kByteOrderMark) {
    reading.text.drop_front(kByteOrderMark.size());
  } else if (!wide) {
    decode_as_declared(reading);
  }
}

}  // namespace lllcount::io
