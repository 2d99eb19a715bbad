#include "exact/matches.hpp"

#include <numeric>

#include "base/hash.hpp"
#include "exact/table.hpp"

namespace lllcount::exact {
namespace {

constexpr std::size_t kBlockRows = 32'768;
constexpr std::size_t kAhead = 16;
constexpr std::size_t kCachedRows = 8192;
constexpr std::size_t kLongGroup = 3;

// Resizes without copying.
template <class T>
void renew(Buffer<T>& buffer, std::size_t size) {
  buffer.clear();
  buffer.resize(size);
}

}  // namespace

template <class Task>
void Matches::for_each_block(Meter& meter, const Task& task) const {
  if (blocks_.count() == 1) return task(blocks_[0]);
  meter.for_each(blocks_.count(), [&](std::size_t block) { task(blocks_[block]); });
}

std::uint64_t Matches::find(std::span<const Key> left, Key shared, Meter& meter) {
  meter.charge(0.8, left.size());
  blocks_ = Blocks(left.size(), kBlockRows);
  renew(firsts_, left.size());
  std::atomic<std::uint64_t> pairs = 0;
  for_each_block(meter, [&](const Block& block) { pairs += match(left, block, shared); });
  return pairs;
}

std::span<const std::uint32_t> Matches::group(std::span<const Key> right, Key shared, Meter& meter) {
  meter.charge(0.2, (right.size() > kBlockRows ? 10 : 4) * right.size());
  std::size_t groups = 0;
  bits_ =
      static_cast<unsigned>(std::min<int>(static_cast<int>(std::bit_width(right.size())), std::popcount(shared))) + 1;
  groups_.assign(std::size_t{1} << bits_, {});
  renew(next_, right.size());
  for (std::size_t row = right.size(); row-- > 0;) {
    if (row >= kAhead) prefetch(&groups_[slot_of(right[row - kAhead] & shared, bits_)]);
    Group& group = groups_[slot_for(right[row] & shared)];
    next_[row] = group.first;
    group = {right[row] & shared, static_cast<std::uint32_t>(row), group.rows + 1};
    groups += group.rows == 1 ? 1 : 0;
  }
  if (right.size() <= kCachedRows || right.size() < kLongGroup * groups) return {};
  meter.charge(3, right.size());
  renumber(right, shared);
  return old_numbers_;
}

// A counting sort, in which each group's `first` moves from its end to its start.
void Matches::renumber(std::span<const Key> right, Key shared) {
  std::iota(next_.begin(), next_.end(), 1);
  std::uint32_t end = 0;
  for (Group& group : groups_) {
    if (group.rows == 0) continue;
    group.first = end += group.rows;
    next_[end - 1] = kNone;
  }
  renew(old_numbers_, right.size());
  for (std::size_t row = right.size(); row-- > 0;) {
    if (row >= kAhead) prefetch(&groups_[slot_of(right[row - kAhead] & shared, bits_)]);
    old_numbers_[--groups_[slot_for(right[row] & shared)].first] = static_cast<std::uint32_t>(row);
  }
}

std::size_t Matches::slot_for(Key shared) const {
  std::size_t slot = slot_of(shared, bits_);
  while (groups_[slot].shared != shared && groups_[slot].rows != 0) slot = (slot + 1) & (groups_.size() - 1);
  return slot;
}

std::uint64_t Matches::match(std::span<const Key> left, const Block& block, Key shared) {
  std::uint64_t pairs = 0;
  for (const std::uint32_t row : block.ids()) {
    if (row + kAhead < block.last) prefetch(&groups_[slot_of(left[row + kAhead] & shared, bits_)]);
    const Group& group = groups_[slot_for(left[row] & shared)];
    firsts_[row] = group.first;
    pairs += group.rows;
  }
  return pairs;
}

// A counting sort. The start of each part is first kept one place up, and moves down as the part fills.
void Matches::cut(std::span<const Key> left, Key passed, unsigned bits, Meter& meter) {
  const auto part_of = [&](std::size_t row) -> std::size_t {
    if (bits == 0) return 0;
    return passed == 0 ? (row << bits) / left.size() : scramble(left[row] & passed) >> (64 - bits);
  };
  stride_ = (std::size_t{1} << bits) + 2;
  starts_.assign(blocks_.count() * stride_, 0);
  renew(matches_, left.size());
  for_each_block(meter, [&](const Block& block) {
    const std::span<std::uint32_t> starts = std::span(starts_).subspan(block.index * stride_, stride_);
    starts.front() = static_cast<std::uint32_t>(block.first);
    for (std::size_t row = block.first; bits > 0 && row < block.last; ++row) {
      starts[part_of(row) + 2] += firsts_[row] == kNone ? 0 : 1;
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const std::uint32_t row : block.ids()) {
      if (firsts_[row] != kNone) matches_[starts[part_of(row) + 1]++] = {left[row], row, firsts_[row]};
    }
  });
}

}  // namespace lllcount::exact
