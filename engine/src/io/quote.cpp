#include "io/quote.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/locale/utf.hpp>

namespace lllcount::io {
namespace {

namespace utf = boost::locale::utf;

constexpr std::size_t kQuotedLength = 40;
constexpr std::size_t kMostBytes = 240;

// Controls, odd spaces, and the marks that reorder or break a line.
bool is_invisible(utf::code_point point) {
  return (point >= 0x80 && point <= 0xA0) || point == 0xAD || point == 0x61C || (point >= 0x2000 && point <= 0x200F) ||
         (point >= 0x2028 && point <= 0x202F) || (point >= 0x205F && point <= 0x206F) || point == 0xFEFF;
}

}  // namespace

std::string printable(std::string_view bytes, std::size_t most) {
  std::string result;
  for (std::size_t shown = 0; shown < most && result.size() < std::max(most, kMostBytes) && !bytes.empty(); ++shown) {
    const char* next = bytes.data();
    const utf::code_point point = utf::utf_traits<char>::decode(next, bytes.data() + bytes.size());
    auto length = static_cast<std::size_t>(next - bytes.data());
    if (point == utf::illegal || point == utf::incomplete || point < 0x20 || point == 0x7F) {
      result += fmt::format("\\x{:02X}", static_cast<unsigned char>(bytes.front()));
      length = 1;
    } else if (is_invisible(point)) {
      result += fmt::format("\\u{:04X}", point);
    } else {
      result += bytes.substr(0, length);
    }
    bytes.remove_prefix(length);
  }
  return bytes.empty() ? result : result + "...";
}

std::string quote(std::string_view bytes) { return fmt::format("'{}'", printable(bytes, kQuotedLength)); }

bool looks_binary(std::string_view bytes) {
  return std::ranges::any_of(bytes, [](unsigned char byte) { return byte < '\t' || (byte > '\r' && byte < ' '); });
}

}  // namespace lllcount::io
