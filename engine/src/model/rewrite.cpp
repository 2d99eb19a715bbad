#include "model/rewrite.hpp"

#include <algorithm>

#include "base/pool.hpp"

namespace lllcount {
namespace {

// What one task wrote, and where that goes in the whole.
struct Piece {
  std::span<const Literal> literals;
  Lease lease;
  std::vector<std::uint32_t> ends;
  std::vector<System::Detail> details;
  std::vector<ConstraintId> origin;
  std::size_t first_literal = 0;
  std::size_t first_constraint = 0;
};

constexpr std::size_t kRows = 2 * kBurst;

void prefetch_scopes(const System& source, std::span<const ConstraintId> ids, const Variable* read_by_edit) {
  for (const ConstraintId id : ids) prefetch(&source.starts[id]);
  for (const ConstraintId id : ids) prefetch_ends(source.scope(id));
  if (read_by_edit == nullptr) return;
  for (const ConstraintId id : ids) {
    for (const Literal& literal : source.scope(id)) prefetch(read_by_edit + literal.variable);
  }
}

Piece rewrite_block(const System& source, std::span<const ConstraintId> ids,
                    const std::function<bool(ConstraintId, Draft&)>& edit, const Variable* read_by_edit, Pool& pool) {
  Piece piece;
  std::vector<Literal> literals;
  piece.ends.reserve(ids.size());
  piece.origin.reserve(ids.size());
  literals.reserve(std::min(source.literals.size(), ids.size() * (source.literals.size() / source.size() + 1)));
  Draft draft;
  for (std::size_t i = 0; i < ids.size(); ++i) {
    if (i % kRows == 0) prefetch_scopes(source, ids.subspan(i, std::min(ids.size() - i, kRows)), read_by_edit);
    const std::span<const Literal> scope = source.scope(ids[i]);
    draft.literals.assign(scope.begin(), scope.end());
    draft.detail = source.only_nogoods() ? System::Detail{Kind::nogood, 0} : source.details[ids[i]];
    if (!edit(ids[i], draft)) continue;
    literals.insert(literals.end(), draft.literals.begin(), draft.literals.end());
    piece.ends.push_back(static_cast<std::uint32_t>(literals.size()));
    piece.origin.push_back(ids[i]);
    if (!source.only_nogoods()) piece.details.push_back(draft.detail);
  }
  piece.literals = pool.keep<Literal>(literals, piece.lease);
  return piece;
}

}  // namespace

Rewritten rewrite(const System& source, std::span<const ConstraintId> ids,
                  const std::function<bool(ConstraintId, Draft&)>& edit, Runtime& runtime,
                  const Variable* read_by_edit) {
  Pool pool;
  pool.expect(ids.size() * source.literals.size() / std::max<std::size_t>(source.size(), 1) * sizeof(Literal));
  std::vector<Piece> pieces = runtime.map(Blocks(ids.size(), 1024), [&](const Block& block) {
    return rewrite_block(source, ids.subspan(block.first, block.last - block.first), edit, read_by_edit, pool);
  });
  std::size_t literals = 0;
  std::size_t constraints = 0;
  bool only_nogoods = true;
  for (Piece& piece : pieces) {
    piece.first_literal = std::exchange(literals, literals + piece.literals.size());
    piece.first_constraint = std::exchange(constraints, constraints + piece.ends.size());
    only_nogoods =
        only_nogoods && std::ranges::all_of(piece.details, [](auto detail) { return detail.kind == Kind::nogood; });
  }

  Rewritten result;
  System& system = result.system;
  system.payloads = source.payloads;
  system.literals.resize(literals);
  system.starts.resize(constraints + 1);
  system.details.resize(only_nogoods ? 0 : constraints);
  result.origin.resize(constraints);
  runtime.for_each(pieces.size(), [&](std::size_t index) {
    const Piece piece = std::move(pieces[index]);
    std::ranges::copy(piece.literals, system.literals.data() + piece.first_literal);
    std::ranges::copy(piece.origin, result.origin.data() + piece.first_constraint);
    if (!only_nogoods) std::ranges::copy(piece.details, system.details.data() + piece.first_constraint);
    for (std::size_t i = 0; i < piece.ends.size(); ++i) {
      system.starts[piece.first_constraint + i + 1] = static_cast<std::uint32_t>(piece.first_literal + piece.ends[i]);
    }
  });
  return result;
}

Buffer<ConstraintId> all_ids(std::size_t count, Runtime& runtime) {
  Buffer<ConstraintId> ids(count);
  runtime.for_each(Blocks(count, 1U << 14U), [&](const Block& block) {
    for (const ConstraintId id : block.ids()) ids[id] = id;
  });
  return ids;
}

}  // namespace lllcount
