// Tables of probabilities that have most of their keys: a cell for every key, found by its bits and not by hashing.
#pragma once

#include "exact/cells.hpp"
#include "exact/table.hpp"

namespace lllcount::exact {

// A key's cell is numbered by its bits under `fields`, and its weight is the cell times `scale`.
struct DenseTable {
  Key fields = 0;
  Buffer<double> cells;
  ExtendedFloat scale = 1;
  double roundoffs = 0;
  Spread spread;

  [[nodiscard]] std::size_t bytes() const { return cells.size() * sizeof(double); }
};

// Whether an operation on tables with so many rows is quicker with dense ones. Rows that fail are dropped there.
bool suits_dense(const Operation& operation, double left_rows, double right_rows, const Tuning& tuning);

// False if the weights are too far apart to share a scale.
bool to_dense(const Table<Probabilities>& table, Key fields, DenseTable& dense, Meter& meter);
void to_sparse(const DenseTable& dense, Table<Probabilities>& table, Meter& meter);

// As Joiner::join(). False if a product might leave the range of doubles.
bool join_dense(const Plan& plan, const Operation& operation, const DenseTable& left, const DenseTable& right,
                DenseTable& result, Meter& meter);

}  // namespace lllcount::exact
