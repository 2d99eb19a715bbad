// The module's entry, and its errors.
#include <lllcount/count.hpp>
#include <lllcount/errors.hpp>

#include "python/core/core.hpp"

namespace lllcount::python {
namespace {

template <class... More>
void set_error(const char* maker, const Error& error, More... more) {
  const py::object made = py::module_::import("lllcount._errors").attr(maker)(text_of(error.what()), more...);
  PyErr_SetObject(py::type::handle_of(made).ptr(), made.ptr());
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
void translate(std::exception_ptr thrown) {
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const InvalidArgument& error) {
    set_error("renumbered", error);
  } catch (const InputError& error) {
    set_error("InputError", error, error.line());
  } catch (const Interrupted& error) {
    set_error("Interrupted", error);
  } catch (const Error& error) {
    set_error("Error", error);
  }
}

}  // namespace

py::str text_of(std::string_view bytes) {
  PyObject* text = PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), "replace");
  if (text == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(text);
}

}  // namespace lllcount::python

PYBIND11_MODULE(_core, module) {
  using namespace lllcount::python;
  py::register_local_exception_translator(translate);
  module.attr("version") = lllcount::version();
  bind_model(module);
  bind_rows(module);
  bind_circuit(module);
  bind_queries(module);
}
