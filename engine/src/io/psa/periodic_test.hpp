// A component on standby, whose failures stay hidden until a test finds them.
#pragma once

#include <optional>

#include "io/psa/operations.hpp"

namespace lllcount::io::psa {

// In the order of the format's eleven arguments, of which the last is the time.
struct PeriodicTest {
  double failure_rate = 0;
  double failure_rate_in_test = 0;
  std::optional<double> repair_rate = {};  // With none, each test leaves the component as new at once.
  double period = 0;
  double first = 0;    // When the first test begins.
  Number breaks = {};  // The probability that the start of a test does it harm.
  double duration = 0;
  bool is_available_in_test = true;
  Number detects = {1};
  Number bad_restart = {};  // The probability that a repair leaves it failed.
};

// The probability that it cannot serve at `time`. Nothing if a double cannot tell the tests apart by then.
std::optional<Number> unavailability(const PeriodicTest& test, double time);

}  // namespace lllcount::io::psa
