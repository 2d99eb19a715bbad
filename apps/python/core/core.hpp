// The compiled half of the Python package. It is private: the Python half checks types and ranges, turns numbers from 1
// into numbers from 0, and runs each long call in a thread of its own.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <lllcount/instance.hpp>
#include <memory>
#include <utility>
#include <vector>

namespace lllcount::python {

namespace py = pybind11;

// An instance that copies share until one of them changes it. A long call reads a copy, which no other thread or
// callback can then change under it. Copying and changing need the GIL.
class Model {
 public:
  explicit Model(Instance instance = {}) : instance_(std::make_shared<Instance>(std::move(instance))) {}

  [[nodiscard]] const Instance& read() const { return *instance_; }

  Instance& change() {
    if (instance_.use_count() > 1) instance_ = std::make_shared<Instance>(*instance_);
    return *instance_;
  }

 private:
  std::shared_ptr<Instance> instance_;
};

using Pairs = std::vector<std::pair<Variable, Value>>;

std::vector<Setting> settings_of(const Pairs& pairs);

// Text from a file need not be UTF-8.
py::str text_of(std::string_view bytes);

template <class Number>
py::bytes bytes_of(const std::vector<Number>& numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number)};
}

// Adds all clauses of `source`, or throws and adds none. If `grows`, it first adds the variables that they need.
// Returns the clauses as C ints, with a 0 after each.
py::bytes add_clauses(Model& model, const py::handle& source, bool grows);

void bind_model(py::module_& module);
void bind_rows(py::module_& module);
void bind_circuit(py::module_& module);
void bind_queries(py::module_& module);

}  // namespace lllcount::python
