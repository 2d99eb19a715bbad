#include "exact/cache.hpp"

#include <algorithm>
#include <bit>

#include "base/hash.hpp"

namespace lllcount::exact {
namespace {

constexpr std::size_t kMaxNumberBytes = 5;  // For the 33 bits that a number here has at most.

// Seven bits a byte, with the top bit set where more follow.
char* put(char* out, std::uint64_t number) {
  for (; number >= 0x80; number >>= 7U) *out++ = static_cast<char>(number | 0x80U);
  *out++ = static_cast<char>(number);
  return out;
}

// What a key must hold beside the variables.
struct KeyParts {
  bool values;
  bool bound;
};

constexpr KeyParts parts_of(Kind kind) {
  switch (kind) {
    case Kind::nogood:
      return {true, false};
    case Kind::at_most:
      return {true, true};
    case Kind::sum:
    case Kind::table:
      return {false, true};
    case Kind::not_all_equal:
    case Kind::oracle:
    case Kind::circuit:
      break;
  }
  return {false, false};
}

// Sorting is done once: a branch keeps the order of the literals that it leaves.
void sort_literals(const ResidualConstraint& residual, std::span<Literal> literals, Meter& meter) {
  const auto variable_of = [](Literal literal) { return Variable{literal.variable}; };
  if (residual.has_rows() || std::ranges::is_sorted(literals, {}, variable_of)) return;
  meter.charge(0.8, literals.size() * std::bit_width(literals.size()));
  std::ranges::sort(literals, {}, variable_of);
}

std::uint64_t hash_of(const ResidualConstraint& residual, std::span<const Literal> literals) {
  std::uint64_t hash = parts_of(residual.kind).bound ? residual.bound : 0;
  for (const Literal literal : literals) {
    hash = (std::rotl(hash, 23) + (std::uint64_t{literal.variable} << 16U) + literal.value + 1) * 0x9E3779B97F4A7C15U;
  }
  return scramble(hash);
}

// A Boolean literal close to the one before it takes one byte.
char* put_residual(char* out, ResidualFormula& formula, const ResidualConstraint& residual) {
  const bool plain = residual.kind == Kind::nogood && !residual.negated;
  out = put(out, 2 * std::uint64_t{residual.size} + (plain ? 0 : 1));
  if (!plain) out = put(out, 2 * static_cast<unsigned>(residual.kind) + (residual.negated ? 1 : 0));
  if (parts_of(residual.kind).bound) out = put(out, residual.bound);
  Variable previous = 0;
  for (const Literal literal : formula.literals(residual)) {
    const std::uint64_t gap = static_cast<Variable>(literal.variable - previous);
    previous = literal.variable;
    // The sum of a vote may score a Boolean variable's 0.
    const unsigned low = parts_of(residual.kind).values ? literal.value & 1U : literal.value == 0 ? 1 : 0;
    out = put(out, gap << 1U | low);
    if (parts_of(residual.kind).values && formula.domain_size(previous) > 2) out = put(out, literal.value >> 1U);
  }
  if (!residual.has_rows()) return out;
  for (const std::uint16_t cell : formula.cells(residual)) out = put(out, cell);
  return out;
}

}  // namespace

void KeyWriter::write(ResidualFormula& formula, Range component, std::string& key, Meter& meter) {
  constexpr std::uint64_t kIndexMask = 0xFFFFFFFF;
  const std::span<const ResidualConstraint> residuals = formula.residuals(component);
  order_.clear();
  std::size_t numbers = 0;
  for (const ResidualConstraint& residual : residuals) {
    sort_literals(residual, formula.literals(residual), meter);
    order_.push_back((hash_of(residual, formula.literals(residual)) & ~kIndexMask) | order_.size());
    numbers += 3 + 2 * std::size_t{residual.size} + (residual.has_rows() ? formula.cells(residual).size() : 0);
  }
  meter.charge(40, 0.4, numbers);
  meter.charge(1, residuals.size() * std::bit_width(residuals.size()));
  std::ranges::sort(order_);
  if (bytes_.size() < numbers * kMaxNumberBytes) bytes_.resize(numbers * kMaxNumberBytes);
  char* out = bytes_.data();
  for (const std::uint64_t entry : order_) out = put_residual(out, formula, residuals[entry & kIndexMask]);
  key.assign(bytes_.data(), out);
}

}  // namespace lllcount::exact
