/// Drawing from the assignments that are counted.
#pragma once

#include <cstdint>
#include <functional>
#include <lllcount/instance.hpp>
#include <lllcount/options.hpp>
#include <span>
#include <string>
#include <vector>

namespace lllcount {

/// The parameters of sample(). The draws do not depend on `resources.threads`.
struct SampleOptions {
  std::uint64_t seed = 1;                 ///< Different seeds give independent draws.
  bool approximate = false;               ///< Where no exact route finishes, allow draws with no guarantee.
  std::vector<Setting> assumptions = {};  ///< Only the assignments that agree with these are drawn.
  Resources resources = {};               ///< Threads, limits and progress.
};

/// One assignment.
struct Draw {
  std::span<const Value> values;  ///< One for each variable; valid during the callback only.
  bool exact = true;              ///< If not, nothing is proved about its distribution. The same for a whole call.
};

/// How a call of sample() ended.
enum class SampleStatus {
  ok,           ///< Every draw was made.
  no_solution,  ///< It is proved that no assignment of positive weight is counted.
  no_route,     ///< No route can be expected to finish.
  stopped       ///< A stop request, the time limit or a failed allocation came first.
};

/// The answer of sample().
struct SampleReport {
  SampleStatus status = SampleStatus::ok;  ///< How it ended.
  std::uint64_t drawn = 0;                 ///< The draws that were handed over.
  bool exact = true;                       ///< Whether they are exact.
  std::vector<std::string> routes;         ///< The names of the routes that made them.
  std::string reason;                      ///< Why the status is not `ok`, for people.
};

/// Makes `count` independent draws, in proportion to their weights, from the solutions of `instance`, or from the other
/// assignments if it counts failures. `take` gets them as they come, in a fixed order, never from two threads at once.
/// An exception that it throws ends the call and reaches the caller intact. Bad options throw InvalidArgument.
SampleReport sample(const Instance& instance, std::uint64_t count, const std::function<void(const Draw&)>& take,
                    const SampleOptions& options = {});

}  // namespace lllcount
