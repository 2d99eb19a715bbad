// One operation of an elimination: for each pair of rows that agree, add the product of their weights under their
// joined key.
#pragma once

#include <atomic>
#include <vector>

#include "exact/matches.hpp"
#include "exact/table.hpp"

namespace lllcount::exact {

struct JoinRules {
  std::size_t most_rows;
  std::size_t most_bytes;  // Of one table.
  bool keeps_failure;      // Pairs that fail keep their weight, under a key with the failure bit.
};

template <class Semiring>
class Joiner {
 public:
  Joiner(const Plan& plan, const JoinRules& rules, Meter& meter) : plan_(plan), rules_(rules), meter_(meter) {}

  // False if the result would be too large. The work is paid for before it is done.
  bool join(const Operation& operation, const Table<Semiring>& left, const Table<Semiring>& right,
            Table<Semiring>& result) {
    const std::size_t row_bytes = sizeof(Key) + Column<Semiring>::product_bytes(left.weights, right.weights);
    const std::uint64_t pair_ticks =
        4 + operation.pair_ticks + Column<Semiring>::product_ticks(left.weights, right.weights);
    const bool is_small_product = operation.shared == 0 && left.rows() * right.rows() * pair_ticks < kSmallTicks;
    const Job job{operation, left, is_small_product ? right : grouped(right, operation.shared),
                  std::min(rules_.most_rows, rules_.most_bytes / row_bytes),
                  operation.distinct && !rules_.keeps_failure};
    const std::uint64_t pairs =
        is_small_product ? left.rows() * right.rows() : matches_.find(left.keys, operation.shared, meter_);
    const double ticks = static_cast<double>(pairs) * static_cast<double>(pair_ticks);
    const unsigned part_bits = is_small_product ? 0 : bits_for(ticks, std::popcount(operation.passed));
    meter_.charge(30 + to_ticks(ticks) + (part_bits > 0 ? kTicksToCut * left.rows() + kTicksOutOfCache * pairs : 0));
    if (const unsigned bits = is_small_product ? 0 : stretch_bits_for(job, pairs, ticks); bits > part_bits) {
      return join_in_stretches(job, bits, result);
    }
    if (!is_small_product) matches_.cut(left.keys, operation.passed, part_bits, meter_);
    if (part_bits > 0) return join_in_parts(job, part_bits, pairs, result);

    if constexpr (Semiring::kIsTraced) result.weights.write_to(meter_.tape());
    sums_.start(result, left, job.right, std::min(pairs, 2 * (left.rows() + right.rows())), job.most_rows,
                job.distinct);
    if (!(is_small_product ? add_all(job) : add_part(job, 0, sums_))) return false;
    sums_.finish();
    return true;
  }

 private:
  static constexpr std::uint64_t kSmallTicks = 200'000;  // No less is worth cutting up.
  static constexpr std::uint64_t kPartTicks = 40'000;    // A part of that much work has sums that fit a core's cache.
  static constexpr int kMostPartBits = 11;
  static constexpr std::size_t kPartsPerThread = 16;
  static constexpr std::uint64_t kTicksToCut = 15;
  static constexpr std::uint64_t kTicksOutOfCache = 6;

  struct Job {
    const Operation& operation;
    const Table<Semiring>& left;
    const Table<Semiring>& right;
    std::size_t most_rows;
    bool distinct;
  };

  struct alignas(128) Part {  // No two share a cache path.
    Table<Semiring> table;
    Sums<Semiring> sums;
    std::size_t first_row = 0;
  };

  static unsigned bits_for(double ticks, int most) {
    if (ticks < kSmallTicks) return 0;
    const auto bits = static_cast<int>(std::bit_width(to_ticks(ticks) / kPartTicks));
    return static_cast<unsigned>(std::max(std::min({bits, kMostPartBits, most}), 0));
  }

  // Each stretch may have every key, and all of those together must be far fewer than the pairs.
  static unsigned stretch_bits_for(const Job& job, std::uint64_t pairs, double ticks) {
    const auto room = static_cast<int>(std::bit_width(std::min<std::uint64_t>(pairs / 16, job.most_rows))) - 1;
    return bits_for(ticks,
                    room - std::popcount(job.operation.kept | job.operation.variable_fields | job.operation.failed));
  }

  // The same table, in the order that the matches refer to.
  const Table<Semiring>& grouped(const Table<Semiring>& right, Key shared) {
    const std::span<const std::uint32_t> rows = matches_.group(right.keys, shared, meter_);
    if (rows.empty()) return right;
    grouped_.keys.clear();
    grouped_.keys.resize(rows.size());
    grouped_.weights.shape_like(right.weights);
    const Blocks blocks(rows.size(), 16'384);
    meter_.for_each(blocks.count(), [&](std::size_t block) {
      for (const std::size_t row : blocks[block].ids()) {
        grouped_.keys[row] = right.keys[rows[row]];
        grouped_.weights.copy_row(row, right.weights, rows[row]);
      }
    });
    return grouped_;
  }

  [[nodiscard]] bool counts(const Operation& operation, Key key) const {
    return (key & operation.failed) == 0 || rules_.keeps_failure;
  }

  [[gnu::flatten]] bool add_all(const Job& job) {
    const Operation operation = job.operation;  // A copy, which no store can alias.
    for (std::size_t right = 0; right < job.right.rows(); ++right) {
      const Key right_key = job.right.keys[right];
      for (std::size_t left = 0, rows = job.left.rows(); left < rows; ++left) {
        const Key key = plan_.joined(operation, job.left.keys[left], right_key);
        if (counts(operation, key) && !sums_.add(key, left, right)) return false;
      }
    }
    return true;
  }

  [[gnu::flatten]] bool add(const Job& job, std::span<const Matches::Match> matches, Sums<Semiring>& sums) const {
    constexpr std::size_t kAhead = 8;
    constexpr std::size_t kPairsBetweenStopChecks = 4096;
    const Operation operation = job.operation;
    std::size_t pairs = 0;
    for (std::size_t index = 0; index < matches.size(); ++index) {
      const Matches::Match& later = matches[std::min(index + kAhead, matches.size() - 1)];
      job.left.weights.fetch(later.left);
      job.right.weights.fetch(later.right);
      prefetch(&job.right.keys[later.right]);
      matches_.fetch(later.right);
      const Matches::Match match = matches[index];
      for (std::uint32_t right = match.right; right != kNone; right = matches_.after(right)) {
        const Key key = plan_.joined(operation, match.key, job.right.keys[right]);
        if (counts(operation, key) && !sums.add(key, match.left, right)) return false;
        if (++pairs % kPairsBetweenStopChecks == 0) meter_.check_stop();
      }
    }
    return true;
  }

  bool add_part(const Job& job, std::size_t part, Sums<Semiring>& sums) const {
    return std::ranges::all_of(id_range(0, matches_.blocks()),
                               [&](std::size_t block) { return add(job, matches_.in(block, part), sums); });
  }

  // Parts differ in fields that go from the left row into the result, so no two of them add to one row. They come in
  // waves that reuse their memory, since fresh pages cost as much as the join. The waves' size does not show.
  bool join_in_parts(const Job& job, unsigned bits, std::uint64_t pairs, Table<Semiring>& result) {
    const std::size_t count = std::size_t{1} << bits;
    const std::size_t wave = std::min(count, kPartsPerThread * meter_.threads());
    if (parts_.size() < wave) parts_.resize(wave);
    const std::size_t expected_rows =
        std::min({pairs, 2 * (job.left.rows() + job.right.rows()), job.most_rows}) >> bits;
    result.keys.clear();
    result.weights.expect(job.left.weights, job.right.weights);
    for (std::size_t first = 0; first < count; first += wave) {
      const std::span<Part> parts = std::span(parts_).first(std::min(wave, count - first));
      std::atomic<std::size_t> rows = result.rows();
      meter_.for_each(parts.size(), [&](std::size_t index) {
        Part& part = parts[index];
        if constexpr (Semiring::kIsTraced) part.table.weights.write_to(meter_.tape());
        part.sums.start(part.table, job.left, job.right, 5 * expected_rows / 4, job.most_rows, job.distinct);
        const bool fits = rows <= job.most_rows && add_part(job, first + index, part.sums);
        part.sums.finish();
        rows += fits ? part.table.rows() : job.most_rows + 1;
      });
      if (rows > job.most_rows) return false;
      const std::size_t foreseen = std::min(rows * count / (first + parts.size()), job.most_rows);
      if (first == 0) result.reserve(foreseen + foreseen / 4);
      append(parts, result);
    }
    return true;
  }

  // The last operations have many pairs and few keys, too few to cut by. So parts are stretches of the left rows, and
  // their sums are then added up.
  bool join_in_stretches(const Job& job, unsigned bits, Table<Semiring>& result) {
    matches_.cut(job.left.keys, 0, bits, meter_);
    Table<Semiring> terms;
    if (!join_in_parts(job, bits, 0, terms)) return false;
    Table<Semiring> unit;
    unit.weights.set_to_ones(1);
    if constexpr (Semiring::kIsTraced) result.weights.write_to(meter_.tape());
    sums_.start(result, terms, unit, terms.rows(), job.most_rows, false);
    for (std::size_t row = 0; row < terms.rows(); ++row) {
      if (!sums_.add(terms.keys[row], row, 0)) return false;
    }
    sums_.finish();
    return true;
  }

  void append(std::span<Part> parts, Table<Semiring>& result) {
    std::size_t rows = result.rows();
    for (Part& part : parts) {
      part.first_row = std::exchange(rows, rows + part.table.rows());
      result.weights.allow_for(part.table.weights);
    }
    result.keys.resize(rows);
    result.weights.resize(rows);
    meter_.for_each(parts.size(), [&](std::size_t index) {
      const Part& part = parts[index];
      std::ranges::copy(part.table.keys, result.keys.data() + part.first_row);
      result.weights.copy(part.first_row, part.table.weights);
    });
  }

  const Plan& plan_;
  const JoinRules& rules_;
  Meter& meter_;
  Matches matches_;
  Table<Semiring> grouped_;
  Sums<Semiring> sums_;
  std::vector<Part> parts_;
};

}  // namespace lllcount::exact
