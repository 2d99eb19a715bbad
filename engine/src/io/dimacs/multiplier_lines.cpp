#include "io/dimacs/multiplier_lines.hpp"

#include "io/weight.hpp"

namespace lllcount::io {
namespace {

// A shift stands for as many free variables.
Multiplier read_power_of_two(Scanner& scanner) { return {1, scanner.natural("the power of 2", kMaxVariables)}; }

Multiplier read_factor(Scanner& scanner) {
  if (scanner.at_number() && (scanner.take_exactly("2**") || scanner.take_exactly("2^")))
    return read_power_of_two(scanner);
  return {parse_factor(scanner.word(), scanner), 0};
}

void multiply(Multiplier& product, const Reading& reading, const MultiplierLines& lines, Multiplier (*read)(Scanner&)) {
  if (lines.first.first == kNowhere) return;
  Buffer<char> storage;
  Scanner scanner(reading, lines.first, storage);
  const Multiplier factor = read(scanner);
  scanner.take_keyword("0");
  scanner.expect_end();
  // Other programs let a second line replace the first, though it says to multiply.
  if (lines.second != kNowhere) {
    throw Fault(lines.second, "this second multiplier may be meant to replace the first, or to join it; give only one");
  }
  product.ratio *= factor.ratio;
  product.shift += factor.shift;
}

}  // namespace

void MultiplierLines::note(Scanner& scanner) {
  const Offset start = scanner.offset();
  scanner.line();
  append({{start, scanner.offset()}});
}

void MultiplierLines::append(const MultiplierLines& later) {
  if (first.first == kNowhere) {
    *this = later;
  } else {
    second = std::min(second, later.first.first);
  }
}

std::shared_ptr<const Multiplier> read_multiplier(const Reading& reading, const MultiplierLines& factors,
                                                  const MultiplierLines& shifts) {
  Multiplier product;
  std::optional<Fault> fault = fault_of([&] { multiply(product, reading, factors, read_factor); });
  keep_first(fault, fault_of([&] { multiply(product, reading, shifts, read_power_of_two); }));
  if (fault) throw Fault(*fault);
  if (product.ratio == 1 && product.shift == 0) return nullptr;
  return std::make_shared<const Multiplier>(std::move(product));
}

}  // namespace lllcount::io
