#include "exact/cache.hpp"

#include <algorithm>
#include <bit>

#include "support/hash.hpp"

namespace lllcount::exact {
namespace {

constexpr std::size_t kMaxNumberBytes = 5;  // For the 33 bits that a number here has at most.

// Seven bits a byte, with the top bit set where more follow.
char* put(char* out, std::uint64_t number) {
  for (; number >= 0x80; number >>= 7U) *out++ = static_cast<char>(number | 0x80U);
  *out++ = static_cast<char>(number);
  return out;
}

bool has_values(Kind kind) { return kind == Kind::atom || kind == Kind::at_most; }
bool has_bound(Kind kind) { return kind != Kind::atom && kind != Kind::not_all_equal; }

// Sorting is done once: a branch keeps the order of the literals that it leaves.
void sort_literals(const Piece& piece, std::span<Literal> literals, Meter& meter) {
  const auto variable_of = [](Literal literal) { return Variable{literal.variable}; };
  if (piece.kind == Kind::table || std::ranges::is_sorted(literals, {}, variable_of)) return;
  meter.charge(4 * literals.size() * std::bit_width(literals.size()));
  std::ranges::sort(literals, {}, variable_of);
}

std::uint64_t hash_of(const Piece& piece, std::span<const Literal> literals) {
  std::uint64_t hash = has_bound(piece.kind) ? piece.bound : 0;
  for (const Literal literal : literals) {
    hash = (std::rotl(hash, 23) + (std::uint64_t{literal.variable} << 16U) + literal.value + 1) * 0x9E3779B97F4A7C15U;
  }
  return scramble(hash);
}

// A Boolean literal close to the one before it takes one byte.
char* put_piece(char* out, Residuals& residuals, const Piece& piece) {
  const bool plain = piece.kind == Kind::atom && !piece.negated;
  out = put(out, 2 * std::uint64_t{piece.size} + (plain ? 0 : 1));
  if (!plain) out = put(out, 2 * static_cast<unsigned>(piece.kind) + (piece.negated ? 1 : 0));
  if (has_bound(piece.kind)) out = put(out, piece.bound);
  Variable previous = 0;
  for (const Literal literal : residuals.literals(piece)) {
    const std::uint64_t gap = static_cast<Variable>(literal.variable - previous);
    previous = literal.variable;
    out = put(out, has_values(piece.kind) ? gap << 1U | (literal.value & 1U) : gap);
    if (has_values(piece.kind) && residuals.domain_size(previous) > 2) out = put(out, literal.value >> 1U);
  }
  if (piece.kind != Kind::table) return out;
  for (const std::uint16_t cell : residuals.cells(piece)) out = put(out, cell);
  return out;
}

}  // namespace

void KeyWriter::write(Residuals& residuals, Range component, std::string& key, Meter& meter) {
  constexpr std::uint64_t kIndexMask = 0xFFFFFFFF;
  const std::span<const Piece> pieces = residuals.pieces(component);
  order_.clear();
  std::size_t numbers = 0;
  for (const Piece& piece : pieces) {
    sort_literals(piece, residuals.literals(piece), meter);
    order_.push_back((hash_of(piece, residuals.literals(piece)) & ~kIndexMask) | order_.size());
    numbers += 3 + 2 * std::size_t{piece.size} + (piece.kind == Kind::table ? residuals.cells(piece).size() : 0);
  }
  meter.charge(200 + 2 * numbers + 5 * pieces.size() * std::bit_width(pieces.size()));
  std::ranges::sort(order_);
  if (bytes_.size() < numbers * kMaxNumberBytes) bytes_.resize(numbers * kMaxNumberBytes);
  char* out = bytes_.data();
  for (const std::uint64_t entry : order_) out = put_piece(out, residuals, pieces[entry & kIndexMask]);
  key.assign(bytes_.data(), out);
}

}  // namespace lllcount::exact
