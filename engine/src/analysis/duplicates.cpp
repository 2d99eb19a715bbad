#include "analysis/duplicates.hpp"

#include <algorithm>
#include <atomic>
#include <bit>

#include "model/rewrite.hpp"
#include "support/hash.hpp"

namespace lllcount {
namespace {

constexpr std::uint64_t kVacant = ~std::uint64_t{0};

// Does not depend on the order of the literals.
std::uint64_t hash_of(const Constraint& constraint) {
  std::uint64_t hash = constraint.bound;
  for (const Literal literal : constraint.literals) {
    hash += scramble((std::uint64_t{literal.variable} << 16U | literal.value) + 1);
  }
  if (constraint.kind == Kind::table) hash += hash_words<std::uint16_t>(constraint.payload->rows);
  if (constraint.kind == Kind::oracle) hash += std::hash<const Payload*>()(constraint.payload);
  return scramble(hash);
}

bool are_equal(const Constraint& a, const Constraint& b) {
  if (a.kind != b.kind || a.bound != b.bound || a.kind == Kind::oracle) return false;
  const bool same_order = std::ranges::equal(a.literals, b.literals);
  if (a.kind == Kind::table) return same_order && a.payload->rows == b.payload->rows;
  if (same_order) return true;
  std::vector<Literal> left(a.literals.begin(), a.literals.end());
  std::vector<Literal> right(b.literals.begin(), b.literals.end());
  sort_by_variable(left);
  sort_by_variable(right);
  return left == right;
}

// Enters a constraint into an open-addressed table of (half a hash, id). If its like is there, the lower id keeps
// the slot, whichever came first, and the higher is returned.
std::optional<ConstraintId> enter(Buffer<std::uint64_t>& table, const System& system, ConstraintId id,
                                  std::uint64_t hash) {
  const std::uint64_t mine = (hash >> 32U << 32U) | id;
  for (std::size_t slot = hash;; ++slot) {
    const std::atomic_ref<std::uint64_t> cell(table[slot & (table.size() - 1)]);
    std::uint64_t seen = kVacant;
    if (cell.compare_exchange_strong(seen, mine, std::memory_order_relaxed)) return std::nullopt;
    if (seen >> 32U != hash >> 32U || !are_equal(system[id], system[static_cast<ConstraintId>(seen)])) continue;
    while (mine < seen && !cell.compare_exchange_weak(seen, mine, std::memory_order_relaxed)) {
    }
    return static_cast<ConstraintId>(std::max(mine, seen));
  }
}

}  // namespace

std::vector<std::uint8_t> find_duplicates(const System& system, std::size_t count, Runtime& runtime) {
  Buffer<std::uint64_t> table(std::bit_ceil(count + count / 2 + 1));
  runtime.for_each(Blocks(table.size(), 1U << 16U), [&](const Block& block) {
    std::fill(table.data() + block.first, table.data() + block.last, kVacant);
  });
  const auto found = runtime.map(Blocks(count), [&](const Block& block) {
    std::vector<std::uint64_t> hashes;
    for (const ConstraintId id : block.ids()) {
      hashes.push_back(hash_of(system[id]));
      prefetch(&table[hashes.back() & (table.size() - 1)]);
    }
    std::vector<ConstraintId> repeats;
    for (const ConstraintId id : block.ids()) {
      if (const auto repeat = enter(table, system, id, hashes[id - block.first])) repeats.push_back(*repeat);
    }
    return repeats;
  });

  std::vector<std::uint8_t> flags;
  for (const ConstraintId id : found | std::views::join) {
    flags.resize(system.size());
    flags[id] = 1;
  }
  return flags;
}

}  // namespace lllcount
