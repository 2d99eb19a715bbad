// The floating-point mode that every bound assumes: rounding to nearest, subnormal numbers, and no traps.
#pragma once

#include <cfenv>
#include <cstdint>
#include <optional>

namespace lllcount {

// A quick test, because setting the mode takes longer than adding a constraint or calling an oracle.
inline bool is_known_to_have_standard_floats() {
#ifdef __x86_64__
  constexpr std::uint32_t kExceptionFlags = 0x3F;
  std::uint16_t x87_control = 0;
  std::uint32_t sse_control = 0;
  asm volatile("fnstcw %0; stmxcsr %1" : "=m"(x87_control), "=m"(sse_control));
  return x87_control == 0x37F && (sse_control & ~kExceptionFlags) == 0x1F80;
#else
  return false;
#endif
}

// For after foreign code, which may have changed the mode.
inline void return_to_standard_floats() {
  if (!is_known_to_have_standard_floats()) std::fesetenv(FE_DFL_ENV);
}

// Puts this thread in the standard mode, and on its end gives back the one that it found.
class StandardFloats {
 public:
  StandardFloats() {
    if (is_known_to_have_standard_floats()) return;
    std::fegetenv(&found_.emplace());
    std::fesetenv(FE_DFL_ENV);
  }
  StandardFloats(const StandardFloats&) = delete;
  StandardFloats& operator=(const StandardFloats&) = delete;
  ~StandardFloats() {
    if (found_) std::fesetenv(&*found_);
  }

 private:
  std::optional<std::fenv_t> found_;
};

}  // namespace lllcount
