// Which rows of two tables agree on their shared variables, and how a large join is cut into tasks.
#pragma once

#include <span>
#include <vector>

#include "exact/plan.hpp"

namespace lllcount::exact {

class Matches {
 public:
  // A row of the left table, and the first that agrees with it on the right.
  struct Match {
    Key key;
    std::uint32_t left;
    std::uint32_t right;
  };

  // Groups the right rows. If groups are long and scattered, it numbers the rows anew so that each group is
  // consecutive, and returns their old numbers; else nothing.
  std::span<const std::uint32_t> group(std::span<const Key> right, Key shared, Meter& meter);
  // Returns the number of pairs.
  std::uint64_t find(std::span<const Key> left, Key shared, Meter& meter);
  // The next row on the right that agrees, or kNone.
  [[nodiscard]] std::uint32_t after(std::uint32_t right) const { return next_[right]; }
  void fetch(std::uint32_t right) const { prefetch(&next_[right]); }

  // Sorts each block's matches into 2^bits parts, so that keys which agree on `passed` are in one part. With nothing
  // passed, the parts are stretches of the rows.
  void cut(std::span<const Key> left, Key passed, unsigned bits, Meter& meter);
  [[nodiscard]] std::size_t blocks() const { return blocks_.count(); }
  [[nodiscard]] std::span<const Match> in(std::size_t block, std::size_t part) const {
    const std::uint32_t* const start = &starts_[block * stride_ + part];
    return Run{start[0], start[1]}.in(matches_);
  }

 private:
  struct Group {
    Key shared = 0;
    std::uint32_t first = kNone;
    std::uint32_t rows = 0;
  };

  void renumber(std::span<const Key> right, Key shared);
  [[nodiscard]] std::size_t slot_for(Key shared) const;
  std::uint64_t match(std::span<const Key> left, const Block& block, Key shared);
  template <class Task>
  void for_each_block(Meter& meter, const Task& task) const;

  Buffer<Group> groups_;  // A hash table of the right rows.
  unsigned bits_ = 1;
  Buffer<std::uint32_t> next_;
  Buffer<std::uint32_t> old_numbers_;
  Blocks blocks_{0};  // Of the left rows.
  Buffer<std::uint32_t> firsts_;
  Buffer<Match> matches_;
  Buffer<std::uint32_t> starts_;  // Of each block's parts.
  std::size_t stride_ = 0;
};

}  // namespace lllcount::exact
