#include "preprocess/techniques.hpp"

#include <algorithm>
#include <bit>

#include "base/hash.hpp"
#include "model/rewrite.hpp"
#include "runtime/sort_by_key.hpp"

namespace lllcount {
namespace {

// Does not depend on the order of the literals.
std::uint64_t hash_of(const Constraint& constraint) {
  std::uint64_t hash = constraint.bound;
  for (const Literal literal : constraint.literals) {
    hash += scramble((std::uint64_t{literal.variable} << 16U | literal.value) + 1);
  }
  if (constraint.kind == Kind::table) hash += hash_words<std::uint16_t>(constraint.payload->rows);
  if (is_opaque(constraint.kind)) hash += std::hash<const Payload*>()(constraint.payload);
  return scramble(hash);
}

bool are_equal(const Constraint& a, const Constraint& b) {
  if (a.kind != b.kind || a.bound != b.bound) return false;
  const bool same_order = std::ranges::equal(a.literals, b.literals);
  switch (a.kind) {
    case Kind::nogood:
    case Kind::at_most:
    case Kind::sum:
    case Kind::not_all_equal:
      break;  // The order of their literals means nothing.
    case Kind::table:
      return same_order && a.payload->rows == b.payload->rows;
    case Kind::oracle:
    case Kind::circuit:
      return false;
  }
  if (same_order) return true;
  std::vector<Literal> left(a.literals.begin(), a.literals.end());
  std::vector<Literal> right(b.literals.begin(), b.literals.end());
  sort_by_variable(left);
  sort_by_variable(right);
  return left == right;
}

// The constraints `ids`, which rise, that equal an earlier one of them.
std::vector<ConstraintId> repeats_among(const System& system, std::span<const ConstraintId> ids,
                                        std::span<const std::uint32_t> hashes, std::size_t buckets) {
  std::vector<ConstraintId> repeats;
  std::vector<std::uint32_t> table(std::bit_ceil(2 * ids.size() + 1));  // Open-addressed; holds 1 + a place.
  for (const std::uint32_t place : id_range(0, ids.size())) {
    const auto is_its_like = [&](std::uint32_t other) {
      return hashes[other] == hashes[place] && are_equal(system[ids[other]], system[ids[place]]);
    };
    std::size_t slot = (hashes[place] >> std::countr_zero(buckets)) & (table.size() - 1);
    while (table[slot] != 0 && !is_its_like(table[slot] - 1)) slot = (slot + 1) & (table.size() - 1);
    table[slot] != 0 ? repeats.push_back(ids[place]) : (void)(table[slot] = place + 1);
  }
  return repeats;
}

}  // namespace

// The hashes are dealt into buckets first. One table for all would miss the cache at every step.
std::vector<std::uint8_t> find_duplicates(const System& system, std::size_t count, Runtime& runtime) {
  Buffer<ConstraintId> ids(count);
  Buffer<std::uint32_t> hashes(count);
  runtime.for_each(Blocks(count), [&](const Block& block) {
    for (const ConstraintId id : block.ids()) {
      ids[id] = id;
      hashes[id] = static_cast<std::uint32_t>(hash_of(system[id]));
    }
  });
  const std::size_t buckets = std::min<std::size_t>(std::bit_ceil(count / 8192 + 1), 1024);
  if (buckets > 1) hashes = sort_by_key(ids, hashes, buckets, runtime);
  const auto start_of = [&](std::size_t bucket) {
    const auto is_before = [&](std::uint32_t hash) { return (hash & (buckets - 1)) < bucket; };
    return static_cast<std::size_t>(std::ranges::partition_point(hashes, is_before) - hashes.begin());
  };
  const auto found = runtime.map(Blocks(buckets, 1), [&](const Block& block) {
    const std::size_t first = start_of(block.first);
    const std::size_t size = start_of(block.last) - first;
    return repeats_among(system, std::span(ids).subspan(first, size), std::span(hashes).subspan(first, size), buckets);
  });

  std::vector<std::uint8_t> flags;
  for (const ConstraintId id : found | std::views::join) {
    flags.resize(system.size());
    flags[id] = 1;
  }
  return flags;
}

}  // namespace lllcount
