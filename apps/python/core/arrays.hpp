// Reading the memory of an array, whatever its strides and its type of number.
#pragma once

#include <sys/mman.h>

#include <bit>
#include <cstring>
#include <memory>
#include <span>
#include <string_view>

#include "python/core/core.hpp"

namespace lllcount::python {

// The entries of an array of up to two dimensions. One with fewer is a single row.
template <class Number>
class Grid {
 public:
  explicit Grid(const py::buffer_info& array)
      : start_(static_cast<const char*>(array.ptr)),
        rows_(array.ndim == 2 ? array.shape.front() : 1),
        columns_(array.ndim > 0 ? array.shape.back() : 1),
        row_stride_(array.ndim == 2 ? array.strides.front() : 0),
        column_stride_(array.ndim > 0 ? array.strides.back() : 0) {}

  [[nodiscard]] py::ssize_t rows() const { return rows_; }
  [[nodiscard]] py::ssize_t columns() const { return columns_; }

  Number operator()(py::ssize_t row, py::ssize_t column) const {
    Number number{};
    std::memcpy(&number, start_ + row * row_stride_ + column * column_stride_, sizeof number);
    return number;
  }

 private:
  const char* start_;
  py::ssize_t rows_;
  py::ssize_t columns_;
  py::ssize_t row_stride_;
  py::ssize_t column_stride_;
};

// Calls `visit` with the Grid of the first of `Numbers` that has the size of the entries, if their code is in `codes`.
template <class... Numbers, class Visit>
bool visit_grid(const py::buffer_info& array, std::string_view codes, const Visit& visit) {
  std::string_view format = array.format;
  constexpr char kOwnOrder = std::endian::native == std::endian::little ? '<' : '>';
  if (format.starts_with('@') || format.starts_with('=') || format.starts_with(kOwnOrder)) format.remove_prefix(1);
  if (array.ndim > 2 || format.size() != 1 || codes.find(format) == std::string_view::npos) return false;
  return ((array.itemsize == sizeof(Numbers) && (visit(Grid<Numbers>(array)), true)) || ...);
}

// False, with nothing visited, unless `array` holds integers in this machine's byte order.
template <class Visit>
bool visit_integers(const py::buffer_info& array, const Visit& visit) {
  return visit_grid<std::int8_t, std::int16_t, std::int32_t, std::int64_t>(array, "bhilq", visit) ||
         visit_grid<std::uint8_t, std::uint16_t, std::uint32_t, std::uint64_t>(array, "BHILQ", visit);
}

// Faulting in small pages would take longer than filling them. This is only a hint, so a refusal is no error.
inline void ask_for_huge_pages(void* memory, std::size_t bytes) {
  constexpr std::size_t kHugePage = std::size_t{2} << 20U;
  if (std::align(kHugePage, kHugePage, memory, bytes) != nullptr)
    madvise(memory, bytes - bytes % kHugePage, MADV_HUGEPAGE);
}

// Bytes for so many numbers, and those numbers, which are still to be written.
template <class Number>
std::pair<py::bytes, std::span<Number>> blank_bytes(py::ssize_t count) {
  constexpr py::ssize_t kSize = sizeof(Number);
  if (count > PY_SSIZE_T_MAX / kSize) throw std::bad_alloc();
  PyObject* bytes = PyBytes_FromStringAndSize(nullptr, count * kSize);
  if (bytes == nullptr) throw py::error_already_set();
  ask_for_huge_pages(PyBytes_AS_STRING(bytes), static_cast<std::size_t>(count * kSize));
  return {py::reinterpret_steal<py::bytes>(bytes),
          {reinterpret_cast<Number*>(PyBytes_AS_STRING(bytes)), static_cast<std::size_t>(count)}};
}

template <class Number>
std::span<const Number> numbers_in(const py::bytes& bytes) {
  const std::string_view view = bytes;
  return {reinterpret_cast<const Number*>(view.data()), view.size() / sizeof(Number)};
}

}  // namespace lllcount::python
