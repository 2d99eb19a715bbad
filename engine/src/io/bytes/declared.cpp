// The encoding that an XML declaration names.

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>

#include "io/bytes/input.hpp"
#include "io/quote.hpp"
#include "io/scanning/scanner.hpp"

namespace lllcount::io {
namespace {

constexpr std::size_t kDeclarationSize = 4096;
constexpr std::size_t kConvertedAtOnce = std::size_t{64} << 10U;

// Empty if there is none.
std::string_view encoding_named_in(std::string_view opening) {
  const auto skip_to = [&](std::size_t position) { opening.remove_prefix(std::min(position, opening.size())); };
  skip_to(opening.find_first_not_of(" \t\r\n"));
  if (!opening.starts_with("<?xml")) return {};
  opening = opening.substr(0, opening.find("?>"));
  skip_to(opening.find("encoding"));
  skip_to(opening.find_first_of("'\""));
  return opening.empty() ? opening : opening.substr(1, opening.find(opening.front(), 1) - 1);
}

// To UTF-8.
class Converter {
 public:
  explicit Converter(const std::string& encoding) : state_(iconv_open("UTF-8", encoding.c_str())) {}
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() {
    if (exists()) iconv_close(state_);
  }

  [[nodiscard]] bool exists() const { return reinterpret_cast<std::intptr_t>(state_) != -1; }

  // Takes all of `bytes` but a character that more of them may complete. A byte that means nothing stays as it is, so
  // that a label cannot spoil the file, and names stay distinct.
  std::string take(std::string& bytes, bool are_last) {
    std::string result;
    Buffer<char> buffer(bytes.size() + kDeclarationSize);
    char* next = bytes.data();
    for (std::size_t left = bytes.size(); left > 0;) {
      char* target = buffer.data();
      std::size_t room = buffer.size();
      const int error = iconv(state_, &next, &left, &target, &room) == static_cast<std::size_t>(-1) ? errno : 0;
      result.append(buffer.data(), target);
      if (error == EINVAL && !are_last) break;
      if (error == 0 || error == E2BIG || left == 0) continue;
      result += *next++;
      --left;
    }
    bytes.erase(0, static_cast<std::size_t>(next - bytes.data()));
    return result;
  }

 private:
  iconv_t state_;
};

// If not, the declaration is wrong, since it has been read as ASCII. Some programs write "UTF-16" above any text.
bool extends_ascii(const std::string& encoding) {
  constexpr std::string_view kSample = "<?xml ?>";
  std::string bytes(kSample);
  return Converter(encoding).take(bytes, true) == kSample;
}

// Every EBCDIC code page writes "<?xm" so, and nearly all write the rest of a declaration as IBM037 does.
bool begins_as_ebcdic(std::string_view opening) { return opening.starts_with("\x4C\x6F\xA7\x94"); }

}  // namespace

void decode_as_declared(Reading& reading) {
  std::string opening = reading.text.excerpt(0, kDeclarationSize);
  const bool is_ebcdic = begins_as_ebcdic(opening);
  if (is_ebcdic) {
    if (Converter common("IBM037"); common.exists()) opening = common.take(opening, true);
  }
  const std::string encoding(encoding_named_in(opening));
  if (encoding.empty() || is_keyword(encoding, "utf-8")) return;
  Converter converter(encoding);
  if (!converter.exists()) {
    reading.warnings.emplace_back(
        opening.find('<'), fmt::format("the encoding {} is not known, so the text is read as UTF-8", quote(encoding)));
    return;
  }
  if (!is_ebcdic && !extends_ascii(encoding)) return;
  receive(reading);
  Text result;
  std::string pending;
  for (Offset offset = 0; offset < reading.text.size(); offset += kConvertedAtOnce) {
    reading.runtime.check_stop();
    pending += reading.text.excerpt(offset, kConvertedAtOnce);
    const std::string converted = converter.take(pending, offset + kConvertedAtOnce >= reading.text.size());
    check_held_size(result.size() + converted.size(), reading.sizes);
    result.append(converted);
  }
  reading.text = std::move(result);
}

}  // namespace lllcount::io
