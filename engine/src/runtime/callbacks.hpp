// Giving a user the exception that their own callback threw.
#pragma once

#include <exception>

#include "runtime/runtime.hpp"

namespace lllcount {

template <class Work>
auto unwrapping_callbacks(const Work& work) {
  try {
    return work();
  } catch (const CallbackFailure& failure) {
    std::rethrow_exception(failure.exception);
  }
}

}  // namespace lllcount
