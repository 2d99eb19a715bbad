#include "program/draw_printer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cstdio>
#include <lllcount/errors.hpp>
#include <system_error>

#include "program/naming.hpp"

namespace lllcount::cli {
namespace {

constexpr std::size_t kBufferBytes = std::size_t{64} << 10U;
constexpr std::size_t kLongestEntry = 16;  // Of one value with its separator, and of a line's end.

char* write_number(char* out, std::size_t number) {
  return std::to_chars(out, out + kLongestEntry, static_cast<std::uint32_t>(number)).ptr;
}

}  // namespace

void DrawPrinter::begin(const Context& context) {
  context_ = &context;
  as_literals_ = is_boolean(*context.instance);
  buffer_.resize(kBufferBytes + 2 * kLongestEntry);
}

void DrawPrinter::print(const Draw& draw) {
  const bool is_json = context_->invocation.json;
  all_exact_ = draw.exact;
  if (printed_ == 0) write(is_json ? std::string(kBeforeJsonDraws) : text_before_draws(draw.exact, *context_));
  if (is_json) {
    write_each(draw.values, printed_ == 0 ? "\n    [" : ",\n    [", "]", [](char* out, std::size_t place, Value value) {
      *out = ',';
      return write_number(out + (place > 0 ? 1 : 0), value);
    });
  } else if (as_literals_) {
    write_each(draw.values, "v", " 0\n", [](char* out, std::size_t place, Value value) {
      out[0] = ' ';
      out[1] = '-';  // A branch on a random bit would cost more than all the rest.
      return write_number(out + 2 - value, place + 1);
    });
  } else {
    write_each(draw.values, "v", "\n", [](char* out, std::size_t /*place*/, Value value) {
      *out = ' ';
      return write_number(out + 1, value);
    });
  }
  ++printed_;
}

template <class Format>
void DrawPrinter::write_each(std::span<const Value> values, std::string_view start, std::string_view end,
                             const Format& format) {
  char* const first = buffer_.data();
  char* out = std::ranges::copy(start, first).out;
  for (std::size_t place = 0; place < values.size(); ++place) {
    out = format(out, place, values[place]);
    if (out < first + kBufferBytes) continue;
    write({first, out});
    out = first;
  }
  write({first, std::ranges::copy(end, out).out});
}

void DrawPrinter::write(std::string_view text) {
  if (error_ == 0 && std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) error_ = errno;
  if (error_ == 0) return;
  std::clearerr(stdout);  // The failure is told once.
  throw Error(fmt::format("cannot write the output: {}", std::generic_category().message(error_)));
}

void DrawPrinter::flush() {
  flockfile(stdout);
  if (error_ == 0 && std::fflush(stdout) != 0) error_ = errno;
  funlockfile(stdout);
}

void DrawPrinter::end() {
  flush();
  write("");
}

}  // namespace lllcount::cli
