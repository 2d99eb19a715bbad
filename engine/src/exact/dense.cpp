#include "exact/dense.hpp"

#include <array>
#include <cmath>

namespace lllcount::exact {
namespace {

constexpr double kCellSteps = 0.25;
constexpr double kLeastDensity = 1.0 / 12;
// Within a table, whose largest cell is scaled to about 1 as it is read. A product of two stays a normal number.
constexpr double kLeastCell = 1e-140;
constexpr int kLineBits = 10;  // The lines of both tables and of the result fit the first-level cache.
constexpr std::size_t kLine = std::size_t{1} << kLineBits;
constexpr std::size_t kLinesPerTask = 64;
constexpr std::size_t kLeastCopy = 8;

std::size_t cells_of(Key fields) { return std::size_t{1} << std::popcount(fields); }
// The next key under `fields`, or 0 after the last.
Key next_key(Key key, Key fields) { return (key - fields) & fields; }

std::size_t index_of(Key key, Key fields) {
  std::size_t index = 0;
  for (std::size_t bit = 1; fields != 0; fields &= fields - 1, bit *= 2)
    index |= (key & fields & -fields) != 0 ? bit : 0;
  return index;
}

Key key_of(std::size_t index, Key fields) {
  Key key = 0;
  for (; index != 0; fields &= fields - 1, index /= 2) key |= index % 2 != 0 ? fields & -fields : 0;
  return key;
}

// Reads one table along the lines of a result. A line is the keys that differ only under `line`.
class LineReader {
 public:
  LineReader(const DenseTable& table, Key line) : table_(table), size_(cells_of(line)) {
    for (std::size_t bit = 1; bit < size_; bit *= 2) {
      const auto step = static_cast<std::uint32_t>(index_of(key_of(bit, line), table.fields));
      is_in_place_ = is_in_place_ && step == bit;
      if (step == 0 && bit >= kLeastCopy) repeated_ |= bit;
      for (std::size_t index = 0; index < bit; ++index) offsets_[bit + index] = offsets_[index] + step;
    }
  }

  const double* at(Key key) {
    const double* const first = table_.cells.data() + index_of(key, table_.fields);
    if (is_in_place_) return first;
    if (std::exchange(gathered_from_, first) == first) return gathered_.data();
    // Where the table lacks a field of the line, whole stretches repeat.
    const auto for_starts = [&](std::size_t length, const auto& visit) {
      const std::size_t varying = (size_ - 1) & ~repeated_ & ~(length - 1);
      for (std::size_t start = varying; start != 0; start = (start - 1) & varying) visit(start);
      visit(std::size_t{0});
    };
    for_starts(kLeastCopy, [&](std::size_t start) {
      const double* const from = first + offsets_[start];
#pragma GCC unroll 8
      for (std::size_t index = 0; index < kLeastCopy; ++index) gathered_[start + index] = from[offsets_[index]];
    });
    for (std::size_t length = kLeastCopy; length < size_; length *= 2) {
      if ((repeated_ & length) == 0) continue;
      for_starts(2 * length, [&](std::size_t start) {
        for (std::size_t at = start; at < start + length; at += kLeastCopy)
          std::memcpy(&gathered_[at + length], &gathered_[at], kLeastCopy * sizeof(double));
      });
    }
    return gathered_.data();
  }

 private:
  const DenseTable& table_;
  std::size_t size_;
  bool is_in_place_ = true;
  std::size_t repeated_ = 0;
  const double* gathered_from_ = nullptr;
  std::array<std::uint32_t, kLine> offsets_{};
  std::array<double, kLine> gathered_{};
};

// One task's share of a join.
class LineJoiner {
 public:
  LineJoiner(std::span<const Plan::Test> tests, const DenseTable& left, const DenseTable& right, Key line, double unit)
      : tests_(tests), left_(left, line), right_(right, line), line_(line), unit_(unit) {}

  // Sets `sums` to the line of `key`, summed over all keys under `summed`.
  void join(Key key, Key summed, std::span<double> sums, const Meter& meter) {
    bool is_empty = true;
    std::size_t terms = 0;
    for (Key term = 0; terms == 0 || term != 0; term = next_key(term, summed)) {
      if (++terms % kLine == 0) meter.check_stop();
      const double* const left = allowed(key | term, sums.size());
      if (left != nullptr) add_products(left, unit_, right_.at(key | term), sums, std::exchange(is_empty, false));
    }
    if (is_empty) std::ranges::fill(sums, 0.0);
  }

 private:
  // The left table's line, with zeros where a nogood is violated. Null if that is everywhere.
  const double* allowed(Key key, std::size_t size) {
    const double* left = left_.at(key);
    for (const Plan::Test& test : tests_) {
      if (((key ^ test.pattern) & test.mask & ~line_) != 0) continue;
      if ((test.mask & line_) == 0) return nullptr;
      if (left != allowed_.data()) std::copy_n(std::exchange(left, allowed_.data()), size, allowed_.data());
      const std::size_t free = (size - 1) & ~index_of(test.mask, line_);
      double* const violated = allowed_.data() + index_of(test.pattern, line_);
      for (std::size_t index = free; index != 0; index = (index - 1) & free) violated[index] = 0;
      *violated = 0;
    }
    return left;
  }

  std::span<const Plan::Test> tests_;
  LineReader left_;
  LineReader right_;
  Key line_;
  double unit_;
  std::array<double, kLine> allowed_{};
};

}  // namespace

bool suits_dense(const Operation& operation, double left_rows, double right_rows, const Tuning& tuning) {
  const Key all = operation.left_fields | operation.right_fields;
  if (!operation.has_only_variables || operation.checks.size() > 0 || cells_of(all) < tuning.least_dense_cells ||
      cells_of(operation.kept) > tuning.most_rows || std::popcount(all) > 30)
    return false;
  const double pairs = left_rows * right_rows / static_cast<double>(cells_of(operation.shared));
  return pairs >= kLeastDensity * static_cast<double>(cells_of(all));
}

bool to_dense(const Table<Probabilities>& table, Key fields, DenseTable& dense, Meter& meter) {
  meter.charge(kCellSteps * static_cast<double>(cells_of(fields)), 1 + 0.2 * std::popcount(fields), table.rows());
  ExtendedFloat most;
  for (std::size_t row = 0; row < table.rows(); ++row) most = std::max(most, table.weights.at(row).value);
  if (most.is_zero()) return false;
  dense.cells.assign(cells_of(fields), 0);
  std::size_t repeats = 0;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const ExtendedFloat weight = table.weights.at(row).value;
    const double cell = (weight / most).value();
    if (cell < kLeastCell && !weight.is_zero()) return false;
    double& sum = dense.cells[index_of(table.keys[row], fields)];
    repeats += sum != 0 ? 1 : 0;
    sum += cell;
  }
  Spread spread;
  add_to_spread(dense.cells, spread);
  const double roundoffs = table.weights.at(0).roundoffs + static_cast<double>(repeats) + 1;
  dense = {fields, std::move(dense.cells), most, roundoffs, spread};
  return true;
}

void to_sparse(const DenseTable& dense, Table<Probabilities>& table, Meter& meter) {
  meter.charge(static_cast<double>(dense.spread.filled), kCellSteps, dense.cells.size());
  table.keys.clear();
  table.weights.start(dense.roundoffs + 1);
  table.reserve(dense.spread.filled);
  Key key = 0;
  for (const double cell : dense.cells) {
    if (cell != 0) {
      table.keys.push_back(key);
      table.weights.push_back(dense.scale * cell);
    }
    key = next_key(key, dense.fields);
  }
}

bool join_dense(const Plan& plan, const Operation& operation, const DenseTable& left, const DenseTable& right,
                DenseTable& result, Meter& meter) {
  const auto is_in_range = [](const Spread& own) {
    return own.least >= kLeastCell * own.most && own.most >= kLeastCell && own.most <= 1 / kLeastCell;
  };
  if (!is_in_range(left.spread) || !is_in_range(right.spread)) return false;
  // The products are scaled by a power of two, exactly, so that the largest could be about 1.
  const int exponent = std::ilogb(left.spread.most) + std::ilogb(right.spread.most);
  const Key all = left.fields | right.fields;
  const Key summed = all & ~operation.kept;
  const Key line = key_of(std::min(kLine, cells_of(operation.kept)) - 1, operation.kept);
  const std::span<const Plan::Test> tests = operation.tests.in(plan.tests);
  const auto lines = static_cast<double>(cells_of(all & ~line));
  meter.charge(lines * (20 + static_cast<double>(tests.size())), kCellSteps, cells_of(all));

  if (result.cells.capacity() < cells_of(operation.kept)) result.cells = {};
  result.cells.resize(cells_of(operation.kept));
  const Blocks blocks(cells_of(operation.kept & ~line), kLinesPerTask);
  std::vector<Spread> spreads(blocks.count());
  meter.for_each(blocks.count(), [&](std::size_t block) {
    LineJoiner joiner(tests, left, right, line, std::ldexp(1.0, -exponent));
    for (const std::size_t index : blocks[block].ids()) {
      const std::span<double> sums = std::span(result.cells).subspan(index * cells_of(line), cells_of(line));
      joiner.join(key_of(index, operation.kept & ~line), summed, sums, meter);
      add_to_spread(sums, spreads[block]);
    }
  });
  Spread spread;
  for (const Spread& part : spreads)
    spread = {std::min(spread.least, part.least), std::max(spread.most, part.most), spread.filled + part.filled};
  result = {operation.kept, std::move(result.cells), left.scale * right.scale * ExtendedFloat::ldexp(1, exponent),
            left.roundoffs + right.roundoffs + static_cast<double>(cells_of(summed)) + 1, spread};
  return true;
}

}  // namespace lllcount::exact
