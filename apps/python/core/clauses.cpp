// Many clauses in one call, from nested sequences or from an array's memory.
#include <fmt/format.h>

#include <algorithm>
#include <climits>
#include <lllcount/errors.hpp>

#include "python/core/arrays.hpp"

namespace lllcount::python {
namespace {

constexpr std::size_t kNumbersBetweenSignalChecks = 16384;

std::string about_clause(std::size_t index, std::string_view cause) {
  return fmt::format("clause {}: {}", index + 1, cause);
}

[[noreturn]] void refuse_clause(std::size_t index, std::string_view cause) {
  throw InvalidArgument(about_clause(index, cause));
}

// In place of Python's own TypeError, which would not say where.
[[noreturn]] void refuse_type(std::size_t index, std::string_view wanted, py::handle found) {
  throw py::type_error(about_clause(index, fmt::format("expected {}, not {}", wanted, Py_TYPE(found.ptr())->tp_name)));
}

template <class Integer>
int checked_literal(std::size_t index, Integer literal) {
  if (literal == 0) refuse_clause(index, "0 is not a literal; variables are numbered from 1");
  if (std::cmp_greater(literal, INT_MAX) || std::cmp_less(literal, -INT_MAX)) {
    refuse_clause(index, "a literal is too large");
  }
  return static_cast<int>(literal);
}

// Throws for the first literal that the instance does not take, in the words of the package.
void check_literals(std::span<const int> literals, const Instance& instance) {
  std::size_t index = 0;
  for (const int literal : literals) {
    const auto number = static_cast<Variable>(std::abs(literal));
    if (number == 0) {
      ++index;
    } else if (number > instance.variable_count()) {
      refuse_clause(index,
                    fmt::format("the literal {} names none of the {} variables", literal, instance.variable_count()));
    } else if (instance.domain_size(number - 1) != 2) {
      refuse_clause(index, fmt::format("the literal {} names no Boolean variable", literal));
    }
  }
}

// An entry of a masked array is itself an array, and converts to the number under its mask.
bool is_masked(const py::handle& item) {
  return PySequence_Check(item.ptr()) != 0 &&
         py::module_::import("lllcount._checks").attr("is_masked")(item).cast<bool>();
}

py::bytes read_nested(const py::handle& source) {
  std::vector<int> literals;
  const auto append = [&](int number) {
    literals.push_back(number);
    if (literals.size() % kNumbersBetweenSignalChecks == 0 && PyErr_CheckSignals() != 0) throw py::error_already_set();
  };
  std::size_t index = 0;
  for (const py::handle clause : source) {
    const bool is_text = PyUnicode_Check(clause.ptr()) || PyBytes_Check(clause.ptr());
    if (is_text || PyDict_Check(clause.ptr()) || !py::isinstance<py::iterable>(clause)) {
      refuse_type(index, "a sequence of literals", clause);
    }
    for (const py::handle item : clause) {
      if (is_masked(item)) refuse_clause(index, "a literal is masked");
      if (PyBool_Check(item.ptr()) || PyIndex_Check(item.ptr()) == 0) refuse_type(index, "an integer", item);
      const Py_ssize_t literal = PyNumber_AsSsize_t(item.ptr(), nullptr);  // Clips where it overflows.
      if (literal == -1 && PyErr_Occurred() != nullptr) throw py::error_already_set();
      append(checked_literal(index, literal));
    }
    append(0);
    ++index;
  }
  return bytes_of(literals);
}

// A clause for each row.
template <class Integer>
py::bytes read_rows(const Grid<Integer> grid) {
  const auto [bytes, literals] = blank_bytes<int>(grid.rows() * (grid.columns() + 1));
  auto next = literals.begin();
  for (py::ssize_t row = 0; row < grid.rows(); ++row) {
    for (py::ssize_t column = 0; column < grid.columns(); ++column) {
      *next++ = checked_literal(static_cast<std::size_t>(row), grid(row, column));
    }
    *next++ = 0;
  }
  return bytes;
}

// Clauses that each end with 0.
template <class Integer>
py::bytes read_flat(const Grid<Integer> grid) {
  const auto [bytes, literals] = blank_bytes<int>(grid.columns());
  auto next = literals.begin();
  std::size_t index = 0;
  for (py::ssize_t column = 0; column < grid.columns(); ++column) {
    const Integer number = grid(0, column);
    *next++ = number == 0 ? 0 : checked_literal(index, number);
    index += number == 0 ? 1 : 0;
  }
  if (!literals.empty() && literals.back() != 0) refuse_clause(index, "in a flat array, each clause must end with 0");
  return bytes;
}

py::bytes read_clauses(const py::handle& source) {
  if (PyObject_CheckBuffer(source.ptr()) != 0) {
    const py::buffer_info array = py::reinterpret_borrow<py::buffer>(source).request();
    py::bytes flat;
    const auto read = [&](auto grid) { flat = array.ndim == 2 ? read_rows(grid) : read_flat(grid); };
    if (array.ndim > 0 && visit_integers(array, read)) return flat;
  }
  return read_nested(source);
}

}  // namespace

py::bytes add_clauses(Model& model, const py::handle& source, bool grows) {
  py::bytes flat = read_clauses(source);
  const std::span<const int> literals = numbers_in<int>(flat);
  // No Python code runs from here on.
  Instance& instance = model.change();
  if (grows) {
    int largest = 0;
    for (const int literal : literals) largest = std::max(largest, std::abs(literal));
    const auto needed = static_cast<std::size_t>(largest);
    if (needed > instance.variable_count()) instance.add_variables(needed - instance.variable_count());
  }
  try {
    instance.add_clauses(literals);
  } catch (const InvalidArgument&) {
    check_literals(literals, instance);
    throw;
  }
  return flat;
}

}  // namespace lllcount::python
