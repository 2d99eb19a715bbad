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
    const double pair_steps =
        0.8 + 0.2 * operation.pair_work + Column<Semiring>::product_steps(left.weights, right.weights);
    const bool is_small_product =
        operation.shared == 0 &&
        static_cast<double>(left.rows() * right.rows()) * pair_steps < meter_.tuning().least_join_task;
    const Job job{operation, left, is_small_product ? right : grouped(right, operation.shared),
                  std::min(rules_.most_rows, rules_.most_bytes / row_bytes),
                  operation.distinct && !rules_.keeps_failure};
    const std::uint64_t pairs =
        is_small_product ? left.rows() * right.rows() : matches_.find(left.keys, operation.shared, meter_);
    const double steps = static_cast<double>(pairs) * pair_steps;
    const unsigned part_bits = is_small_product ? 0 : bits_for(steps, std::popcount(operation.passed));
    meter_.charge(6 + steps);
    if (part_bits > 0) meter_.charge(kStepsToCut * static_cast<double>(left.rows()), kStepsOutOfCache, pairs);
    if (const unsigned bits = is_small_product ? 0 : stretch_bits_for(job, pairs, steps); bits > part_bits) {
      return join_in_stretches(job, bits, result);
    }
    if (!is_small_product) matches_.cut(left.keys, operation.passed, part_bits, meter_);
    if (part_bits > 0) return join_in_parts(job, part_bits, pairs, result);

    if constexpr (Semiring::kIsRecorded) result.weights.write_to(meter_.builder());
    sums_.start(result, left, job.right, std::min(pairs, 2 * (left.rows() + right.rows())), job.most_rows,
                job.distinct);
    if (!(is_small_product ? add_all(job) : add_part(job, 0, sums_))) return false;
    sums_.finish();
    return true;
  }

 private:
  // The least work that is cut up makes so many parts. Each then has sums that fit a core's cache.
  static constexpr double kLeastParts = 5;
  static constexpr int kMostPartBits = 11;
  static constexpr std::size_t kPartsPerThread = 16;
  static constexpr double kStepsToCut = 3;
  static constexpr double kStepsOutOfCache = 1.2;

  struct Job {
    const Operation& operation;
    const Table<Semiring>& left;
    const Table<Semiring>& right;
    std::size_t most_rows;
    bool distinct;
  };

  struct alignas(128) Part {  // No two share a cache line.
    Table<Semiring> table;
    Sums<Semiring> sums;
    std::size_t first_row = 0;
  };

  [[nodiscard]] unsigned bits_for(double steps, int most) const {
    const double tasks = steps / meter_.tuning().least_join_task;
    if (tasks < 1) return 0;
    const int bits = std::ilogb(kLeastParts * tasks) + 1;
    return static_cast<unsigned>(std::max(std::min({bits, kMostPartBits, most}), 0));
  }

  // Each stretch may have every key, and all of those together must be far fewer than the pairs.
  [[nodiscard]] unsigned stretch_bits_for(const Job& job, std::uint64_t pairs, double steps) const {
    const auto room = static_cast<int>(std::bit_width(std::min<std::uint64_t>(pairs / 16, job.most_rows))) - 1;
    return bits_for(steps,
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
        if constexpr (Semiring::kIsRecorded) part.table.weights.write_to(meter_.builder());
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
    if constexpr (Semiring::kIsRecorded) result.weights.write_to(meter_.builder());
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
