// Instances and circuits.
#include <limits>
#include <lllcount/circuit.hpp>

#include "python/core/core.hpp"

namespace lllcount::python {
namespace {

template <class Answer, class... Arguments>
auto changing(Answer (Instance::*method)(Arguments...)) {
  return [method](Model& model, Arguments... arguments) { return (model.change().*method)(arguments...); };
}

template <class Answer, class... Arguments>
auto reading(Answer (Instance::*method)(Arguments...) const) {
  return [method](const Model& model, Arguments... arguments) { return (model.read().*method)(arguments...); };
}

// Keeps Python's record of one of the engine's threads until that ends, which is before its call returns. Making a
// record costs many calls of a typical oracle.
class ThreadRecord {
 public:
  ThreadRecord() : state_(PyGILState_Ensure()), record_(PyEval_SaveThread()) {}
  ThreadRecord(const ThreadRecord&) = delete;
  ThreadRecord& operator=(const ThreadRecord&) = delete;
  ~ThreadRecord() {
    PyEval_RestoreThread(record_);
    PyGILState_Release(state_);
  }

 private:
  PyGILState_STATE state_;
  PyThreadState* record_;
};

// A Python function, for any number of constraints.
struct Function {
  Oracle oracle;
};

// The Python instance owns `holds`, so that the garbage collector sees it, and the engine may copy and drop the
// oracle without the GIL.
Function function_of(py::handle holds) {
  return {shared_oracle([holds](std::span<const Value> values) {
    if (PyGILState_GetThisThreadState() == nullptr) {
      thread_local const ThreadRecord record;
    }
    const py::gil_scoped_acquire gil;
    py::tuple tuple(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) tuple[i] = values[i];
    return holds(tuple).cast<bool>();
  })};
}

// The number, if `item` is a plain int of 32 bits and a sign.
std::optional<long long> plain_number(PyObject* item) {
  if (!PyLong_CheckExact(item)) return std::nullopt;
  int overflow = 0;
  const long long number = PyLong_AsLongLongAndOverflow(item, &overflow);
  constexpr long long kLargest = std::numeric_limits<std::uint32_t>::max();
  return overflow == 0 && -kLargest <= number && number <= kLargest ? std::optional(number) : std::nullopt;
}

// The pairs, if all items are good literals or (variable, value) tuples of plain ints. Python is ten times as slow at
// this, but takes every other form and explains what is wrong.
std::optional<Pairs> plain_settings(const Model& model, const py::list& items) {
  const Instance& instance = model.read();
  Pairs pairs;
  pairs.reserve(items.size());
  for (const py::handle item : items) {
    const bool is_pair = PyTuple_CheckExact(item.ptr()) && PyTuple_Size(item.ptr()) == 2;
    const auto number = plain_number(is_pair ? PyTuple_GetItem(item.ptr(), 0) : item.ptr());
    if (!number || *number == 0 || std::cmp_greater(std::abs(*number), instance.variable_count())) return std::nullopt;
    const auto variable = static_cast<Variable>(std::abs(*number) - 1);
    if (is_pair) {
      const auto value = plain_number(PyTuple_GetItem(item.ptr(), 1));
      if (*number < 0 || !value || *value < 0) return std::nullopt;
      pairs.emplace_back(variable, static_cast<Value>(*value));
    } else {
      if (instance.domain_size(variable) != 2) return std::nullopt;
      pairs.emplace_back(variable, *number > 0 ? 1 : 0);
    }
  }
  return pairs;
}

}  // namespace

std::vector<Setting> settings_of(const Pairs& pairs) {
  std::vector<Setting> settings;
  settings.reserve(pairs.size());
  for (const auto& [variable, value] : pairs) settings.push_back({variable, value});
  return settings;
}

void bind_model(py::module_& module) {
  py::class_<Function>(module, "Function", py::module_local()).def(py::init(&function_of));
  py::class_<Model>(module, "Model", py::module_local())
      .def(py::init<>())
      .def("copy", [](const Model& model) { return model; })
      .def("add_variables", changing(&Instance::add_variables))
      .def("set_weights", changing(&Instance::set_weights))
      .def("add_clauses", add_clauses)
      .def("plain_settings", plain_settings)
      .def("forbid", [](Model& model, const Pairs& pairs) { return model.change().forbid(settings_of(pairs)); })
      .def("forbid_tuples", changing(&Instance::forbid_tuples))
      .def("not_all_equal", changing(&Instance::not_all_equal))
      .def("at_most", [](Model& model, std::size_t bound,
                         const Pairs& pairs) { return model.change().at_most(bound, settings_of(pairs)); })
      .def("sum_at_most", changing(&Instance::sum_at_most))
      .def("add_oracle",
           [](Model& model, const std::vector<Variable>& scope, const Function& holds, std::optional<double> bound) {
             return model.change().add_oracle(scope, holds.oracle, bound);
           })
      .def("set_counts_failures", changing(&Instance::set_counts_failures))
      .def("counts_failures", reading(&Instance::counts_failures))
      .def("weighted", reading(&Instance::weighted))
      .def("variable_count", reading(&Instance::variable_count))
      .def("constraint_count", reading(&Instance::constraint_count))
      .def("domain_size", reading(&Instance::domain_size))
      .def("top_event", [](const Model& model) { return text_of(model.read().top_event()); })
      .def("variable_name",
           [](const Model& model, Variable variable) { return text_of(model.read().variable_name(variable)); });
}

void bind_circuit(py::module_& module) {
  using Signal = Circuit::Signal;
  py::class_<Signal>(module, "Signal", py::module_local()).def("negated", &Signal::operator!);
  py::class_<Circuit>(module, "Circuit", py::module_local())
      .def(py::init<>())
      .def_static("constant", &Circuit::constant)
      .def("add_event", py::overload_cast<double, double>(&Circuit::add_event))
      .def("all_of", &Circuit::all_of)
      .def("any_of", &Circuit::any_of)
      .def("at_least", &Circuit::at_least)
      .def("odd", &Circuit::odd)
      .def("instance", [](const Circuit& circuit, Signal top) { return Model(circuit.instance(top)); });
}

}  // namespace lllcount::python
