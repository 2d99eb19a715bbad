// Calling a user's code, and giving them the exception that it threw.
#pragma once

#include <exception>

#include "base/float_mode.hpp"
#include "runtime/runtime.hpp"

namespace lllcount {

// Neither an exception of the callback nor a change of the floating-point mode reaches the engine.
template <class Callback, class Argument>
auto call_back(const Callback& callback, const Argument& argument) {
  const struct Return {
    ~Return() { return_to_standard_floats(); }
  } on_return;
  try {
    return callback(argument);
  } catch (...) {
    throw CallbackFailure{std::current_exception()};
  }
}

template <class Work>
auto unwrapping_callbacks(const Work& work) {
  try {
    return work();
  } catch (const CallbackFailure& failure) {
    std::rethrow_exception(failure.exception);
  }
}

}  // namespace lllcount
