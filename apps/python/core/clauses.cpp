// Many clauses in one call, from nested sequences or from an array's memory.
#include <fmt/format.h>

#include <algorithm>
#include <climits>
#include <cstring>
#include <lllcount/errors.hpp>

#include "python/core/core.hpp"

namespace lllcount::python {
namespace {

constexpr std::size_t kNumbersBetweenSignalChecks = 16384;

class Clauses {
 public:
  template <class Integer>
  void add_literal(Integer literal) {
    if (literal == 0) refuse("0 is not a literal; variables are numbered from 1");
    if (std::cmp_greater(literal, INT_MAX) || std::cmp_less(literal, -INT_MAX)) refuse("a literal is too large");
    append(static_cast<int>(literal));
    largest_ = std::max(largest_, static_cast<std::size_t>(std::abs(literals_.back())));
  }

  void end_clause() {
    append(0);
    ends_.push_back(literals_.size());
  }

  [[noreturn]] void refuse(std::string_view cause) const { throw InvalidArgument(about(size(), cause)); }

  // In place of Python's own TypeError, which would not say where.
  [[noreturn]] void refuse_type(std::string_view wanted, py::handle found) const {
    throw py::type_error(about(size(), fmt::format("expected {}, not {}", wanted, Py_TYPE(found.ptr())->tp_name)));
  }

  void check_against(const Instance& instance) const {
    for (std::size_t index = 0; index < size(); ++index) {
      for (const int literal : (*this)[index]) {
        const auto variable = static_cast<Variable>(std::abs(literal) - 1);
        if (variable >= instance.variable_count()) {
          throw InvalidArgument(about(
              index, fmt::format("the literal {} names none of the {} variables", literal, instance.variable_count())));
        }
        if (instance.domain_size(variable) != 2) {
          throw InvalidArgument(about(index, fmt::format("the literal {} names no Boolean variable", literal)));
        }
      }
    }
  }

  [[nodiscard]] std::size_t size() const { return ends_.size() - 1; }
  [[nodiscard]] std::size_t largest_variable() const { return largest_; }
  [[nodiscard]] bool is_open() const { return literals_.size() > ends_.back(); }

  std::span<const int> operator[](std::size_t index) const {
    return std::span(literals_).subspan(ends_[index], ends_[index + 1] - ends_[index] - 1);
  }

  [[nodiscard]] py::bytes flat() const { return bytes_of(literals_); }

 private:
  void append(int number) {
    literals_.push_back(number);
    if (literals_.size() % kNumbersBetweenSignalChecks == 0 && PyErr_CheckSignals() != 0) throw py::error_already_set();
  }

  static std::string about(std::size_t index, std::string_view cause) {
    return fmt::format("clause {}: {}", index + 1, cause);
  }

  std::vector<int> literals_;  // With a 0 after each clause.
  std::vector<std::size_t> ends_{0};
  std::size_t largest_ = 0;
};

// An entry of a masked array is itself an array, and converts to the number under its mask.
bool is_masked(const py::handle& item) {
  return PySequence_Check(item.ptr()) != 0 &&
         py::module_::import("lllcount._checks").attr("is_masked")(item).cast<bool>();
}

void read_nested(const py::handle& source, Clauses& clauses) {
  for (const py::handle clause : source) {
    const bool is_text = PyUnicode_Check(clause.ptr()) || PyBytes_Check(clause.ptr());
    if (is_text || PyDict_Check(clause.ptr()) || !py::isinstance<py::iterable>(clause)) {
      clauses.refuse_type("a sequence of literals", clause);
    }
    for (const py::handle item : clause) {
      if (is_masked(item)) clauses.refuse("a literal is masked");
      if (PyBool_Check(item.ptr()) || PyIndex_Check(item.ptr()) == 0) clauses.refuse_type("an integer", item);
      const Py_ssize_t literal = PyNumber_AsSsize_t(item.ptr(), nullptr);  // Clips where it overflows.
      if (literal == -1 && PyErr_Occurred() != nullptr) throw py::error_already_set();
      clauses.add_literal(literal);
    }
    clauses.end_clause();
  }
}

// A clause for each row, or in one dimension, clauses that each end with 0.
template <class Integer>
bool read_array_of(const py::buffer_info& array, Clauses& clauses) {
  if (array.itemsize != sizeof(Integer)) return false;
  const bool has_rows = array.ndim == 2;
  for (py::ssize_t row = 0; row < (has_rows ? array.shape.front() : 1); ++row) {
    const char* start = static_cast<const char*>(array.ptr) + row * array.strides.front();
    for (py::ssize_t column = 0; column < array.shape.back(); ++column) {
      Integer literal = 0;
      std::memcpy(&literal, start + column * array.strides.back(), sizeof literal);
      has_rows || literal != 0 ? clauses.add_literal(literal) : clauses.end_clause();
    }
    if (has_rows) clauses.end_clause();
  }
  if (clauses.is_open()) clauses.refuse("in a flat array, each clause must end with 0");
  return true;
}

template <class... Integers>
bool read_array_of_any(const py::buffer_info& array, Clauses& clauses) {
  return (read_array_of<Integers>(array, clauses) || ...);
}

// False, with nothing read, unless `source` holds integers in this machine's byte order.
bool read_array(const py::handle& source, Clauses& clauses) {
  if (PyObject_CheckBuffer(source.ptr()) == 0) return false;
  const py::buffer_info array = py::reinterpret_borrow<py::buffer>(source).request();
  if (array.ndim < 1 || array.ndim > 2 || array.format.size() != 1) return false;
  if (std::strchr("bhilq", array.format.front()) != nullptr) {
    return read_array_of_any<std::int8_t, std::int16_t, std::int32_t, std::int64_t>(array, clauses);
  }
  return std::strchr("BHILQ", array.format.front()) != nullptr &&
         read_array_of_any<std::uint8_t, std::uint16_t, std::uint32_t, std::uint64_t>(array, clauses);
}

}  // namespace

py::bytes add_clauses(Model& model, const py::handle& source, bool grows) {
  Clauses clauses;
  if (!read_array(source, clauses)) read_nested(source, clauses);
  py::bytes flat = clauses.flat();
  // No Python code runs from here on.
  Instance& instance = model.change();
  if (grows && clauses.largest_variable() > instance.variable_count()) {
    instance.add_variables(clauses.largest_variable() - instance.variable_count());
  }
  clauses.check_against(instance);
  std::vector<int> clause;
  for (std::size_t index = 0; index < clauses.size(); ++index) {
    clause.assign(clauses[index].begin(), clauses[index].end());
    instance.add_clause(clause);
  }
  return flat;
}

}  // namespace lllcount::python
