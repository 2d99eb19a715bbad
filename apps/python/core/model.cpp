// Instances and circuits.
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

// The Python instance owns `holds`, so that the garbage collector sees it, and the engine may copy and drop the
// oracle without the GIL.
Oracle oracle_of(py::handle holds) {
  return [holds](std::span<const Value> values) {
    if (PyGILState_GetThisThreadState() == nullptr) {
      thread_local const ThreadRecord record;
    }
    const py::gil_scoped_acquire gil;
    py::tuple tuple(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) tuple[i] = values[i];
    return holds(tuple).cast<bool>();
  };
}

}  // namespace

std::vector<Setting> settings_of(const Pairs& pairs) {
  std::vector<Setting> settings;
  settings.reserve(pairs.size());
  for (const auto& [variable, value] : pairs) settings.push_back({variable, value});
  return settings;
}

void bind_model(py::module_& module) {
  py::class_<Model>(module, "Model", py::module_local())
      .def(py::init<>())
      .def("copy", [](const Model& model) { return model; })
      .def("add_variables", changing(&Instance::add_variables))
      .def("set_weights", changing(&Instance::set_weights))
      .def("add_clauses", add_clauses)
      .def("forbid", [](Model& model, const Pairs& pairs) { return model.change().forbid(settings_of(pairs)); })
      .def("forbid_tuples", changing(&Instance::forbid_tuples))
      .def("not_all_equal", changing(&Instance::not_all_equal))
      .def("at_most", [](Model& model, std::size_t bound,
                         const Pairs& pairs) { return model.change().at_most(bound, settings_of(pairs)); })
      .def("sum_at_most", changing(&Instance::sum_at_most))
      .def("add_oracle",
           [](Model& model, const std::vector<Variable>& scope, py::handle holds, std::optional<double> bound) {
             return model.change().add_oracle(scope, oracle_of(holds), bound);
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
