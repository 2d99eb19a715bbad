// Weights and constraints in bulk. Arrays are first packed into bytes, which a pickle keeps, and then added from those.
#include <fmt/format.h>

#include <algorithm>
#include <lllcount/errors.hpp>

#include "python/core/arrays.hpp"

namespace lllcount::python {
namespace {

template <class Packed, class Number, class Check>
py::bytes packed(const Grid<Number> grid, const Check& check) {
  const auto [bytes, numbers] = blank_bytes<Packed>(grid.rows() * grid.columns());
  auto next = numbers.begin();
  for (py::ssize_t row = 0; row < grid.rows() && !numbers.empty(); ++row) {
    for (py::ssize_t column = 0; column < grid.columns(); ++column) {
      const auto number = +grid(row, column);
      check(number, row, column);
      *next++ = static_cast<Packed>(number);
    }
  }
  return bytes;
}

// If `is_column`, an array of one dimension has an entry for each row.
template <class Packed>
py::bytes pack_integers(const py::buffer& source, const std::string& what, bool is_column, Packed least, Packed most) {
  const auto refuse = [&](const std::string& number, py::ssize_t row) {
    throw InvalidArgument(fmt::format("row {}: {} must be from {} to {}, not {}", row, what, least, most, number));
  };
  const auto check = [&, least, most](auto number, py::ssize_t row, py::ssize_t column) {
    if (std::cmp_less(number, least) || std::cmp_greater(number, most)) [[unlikely]] {
      refuse(std::to_string(number), is_column ? column : row);
    }
  };
  py::bytes bytes;
  if (!visit_integers(source.request(), [&](auto grid) { bytes = packed<Packed>(grid, check); })) {
    throw py::type_error(what + " must be an integer");
  }
  return bytes;
}

py::bytes pack_reals(const py::buffer& source, const std::string& what) {
  const py::buffer_info array = source.request();
  py::bytes bytes;
  const auto pack = [&](auto grid) { bytes = packed<double>(grid, [](auto, py::ssize_t, py::ssize_t) {}); };
  if (!visit_grid<float, double>(array, "fd", pack) && !visit_integers(array, pack)) {
    throw py::type_error(what + " must be a real number");
  }
  return bytes;
}

// Packed numbers, with how many rows and columns they have.
using Packing = std::tuple<py::bytes, std::size_t, std::size_t>;

// A single row or column stands for as many equal ones as are asked for.
template <class Number>
class Matrix {
 public:
  explicit Matrix(const Packing& packing)
      : numbers_(numbers_in<Number>(std::get<0>(packing))),
        rows_(std::get<1>(packing)),
        columns_(std::get<2>(packing)),
        row_stride_(rows_ == 1 ? 0 : columns_),
        column_stride_(columns_ == 1 ? 0 : 1) {
    if (numbers_.size() != rows_ * columns_) throw InvalidArgument("an array does not have the size of its shape");
  }

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] std::span<const Number> numbers() const { return numbers_; }

  Number operator()(std::size_t row, std::size_t column) const {
    return numbers_[row * row_stride_ + column * column_stride_];
  }

  void require_fit(std::size_t rows, std::size_t columns) const {
    if ((rows_ != rows && rows_ != 1) || (columns_ != columns && columns_ != 1)) {
      throw InvalidArgument("the shapes of the arrays do not fit");
    }
  }

 private:
  std::span<const Number> numbers_;
  std::size_t rows_;
  std::size_t columns_;
  std::size_t row_stride_;
  std::size_t column_stride_;
};

Variable variable_numbered(int number) { return static_cast<Variable>(std::llabs(number) - 1); }

void set_weight_rows(Model& model, const Packing& packed_variables, const Packing& packed_weights) {
  const Matrix<int> numbers(packed_variables);
  const Matrix<double> weights(packed_weights);
  std::vector<Variable> variables(numbers.numbers().size());
  std::ranges::transform(numbers.numbers(), variables.begin(), variable_numbered);
  std::vector<double> repeated;
  for (std::size_t row = 0; weights.rows() == 1 && row < variables.size(); ++row) {
    // The engine refuses this row, so that a long one is never repeated for nothing.
    if (model.read().domain_size(variables[row]) != weights.columns()) variables.resize(row + 1);
    repeated.insert(repeated.end(), weights.numbers().begin(), weights.numbers().end());
  }
  model.change().set_weight_rows(variables, weights.rows() == 1 ? repeated : weights.numbers());
}

// Adds a constraint for each row, or none. Its second array has the values of settings, or a table's tuples.
class RowAdder {
 public:
  RowAdder(Instance& instance, const Packing& rows, const std::optional<Packing>& values, const Packing& bounds)
      : instance_(instance), rows_(rows), values_(values), bounds_(bounds) {
    bounds_.require_fit(rows_.rows(), 1);
  }

  void add(std::string_view kind) {
    if (kind == "forbid_tuples") {
      each([&, tuples = tuples()](std::size_t row) { instance_.forbid_tuples(scope(row), tuples); });
      return;
    }
    if (values_) values_->require_fit(rows_.rows(), rows_.columns());
    if (kind == "forbid") {
      each([&](std::size_t row) { instance_.forbid(settings(row)); });
    } else if (kind == "at_most") {
      each([&](std::size_t row) { instance_.at_most(bounds_(row, 0), settings(row)); });
    } else if (kind == "not_all_equal") {
      each([&](std::size_t row) { instance_.not_all_equal(scope(row)); });
    } else if (kind == "sum_at_most") {
      each([&](std::size_t row) { instance_.sum_at_most(bounds_(row, 0), scope(row)); });
    } else {
      throw InvalidArgument(fmt::format("there is no kind of constraint '{}'", kind));
    }
  }

 private:
  template <class Add>
  void each(const Add& add_row) {
    const std::size_t before = instance_.constraint_count();
    instance_.reserve(rows_.rows(), rows_.numbers().size());
    std::size_t row = 0;
    try {
      for (; row < rows_.rows(); ++row) add_row(row);
    } catch (const InvalidArgument& error) {
      instance_.truncate(before);
      throw InvalidArgument(fmt::format("row {}: {}", row, error.what()));
    } catch (...) {
      instance_.truncate(before);
      throw;
    }
  }

  const std::vector<Variable>& scope(std::size_t row) {
    scope_.resize(rows_.columns());
    for (std::size_t i = 0; i < scope_.size(); ++i) scope_[i] = variable_numbered(rows_(row, i));
    return scope_;
  }

  const std::vector<Setting>& settings(std::size_t row) {
    settings_.resize(rows_.columns());
    for (std::size_t i = 0; i < settings_.size(); ++i) {
      const int number = rows_(row, i);
      settings_[i] = {variable_numbered(number), values_ ? (*values_)(row, i) : value_of_literal(number)};
    }
    return settings_;
  }

  [[nodiscard]] Value value_of_literal(int literal) const {
    if (literal == 0) throw InvalidArgument("0 is not a literal; variables are numbered from 1");
    if (instance_.domain_size(variable_numbered(literal)) != 2) {
      throw InvalidArgument(fmt::format("the literal {} names no Boolean variable; give `values`", literal));
    }
    return literal > 0 ? 1 : 0;
  }

  [[nodiscard]] std::vector<std::vector<Value>> tuples() const {
    const Matrix<Value>& values = values_.value();
    std::vector<std::vector<Value>> tuples;
    for (std::size_t row = 0; row < values.rows(); ++row) {
      const std::span<const Value> tuple = values.numbers().subspan(row * values.columns(), values.columns());
      tuples.emplace_back(tuple.begin(), tuple.end());
    }
    // In this form the engine keeps one table for all rows.
    std::ranges::sort(tuples);
    tuples.erase(std::unique(tuples.begin(), tuples.end()), tuples.end());
    return tuples;
  }

  Instance& instance_;
  Matrix<int> rows_;
  std::optional<Matrix<Value>> values_;
  Matrix<std::uint64_t> bounds_;
  std::vector<Variable> scope_;
  std::vector<Setting> settings_;
};

void add_rows(Model& model, const std::string& kind, const Packing& rows, const Packing& bounds,
              const std::optional<Packing>& values) {
  RowAdder(model.change(), rows, values, bounds).add(kind);
}

}  // namespace

void bind_rows(py::module_& module) {
  module.def("pack_32", pack_integers<int>);
  module.def("pack_64", pack_integers<std::uint64_t>);
  module.def("pack_reals", pack_reals);
  module.def("set_weight_rows", set_weight_rows);
  module.def("add_rows", add_rows, py::arg(), py::arg(), py::arg(), py::arg(), py::arg("values") = py::none());
}

}  // namespace lllcount::python
