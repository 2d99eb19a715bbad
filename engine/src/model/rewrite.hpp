// Building one system from the constraints of another, in parallel.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "model/system.hpp"
#include "runtime/runtime.hpp"

namespace lllcount {

// A constraint on its way into the new system.
struct Draft {
  std::vector<Literal> literals;
  System::Detail detail{Kind::nogood, 0};
};

struct Rewritten {
  System system;                // With the source's payloads; the caller gives it its variables.
  Buffer<ConstraintId> origin;  // For each constraint, the one that it was made from.
};

// Copies the constraints `ids`, in that order. `edit` may change each copy, and drops it by returning false.
// If it reads an array by variable, naming that has its entries fetched ahead.
Rewritten rewrite(const System& source, std::span<const ConstraintId> ids,
                  const std::function<bool(ConstraintId, Draft&)>& edit, Runtime& runtime,
                  const Variable* read_by_edit = nullptr);

// 0, 1, ... count - 1.
Buffer<ConstraintId> all_ids(std::size_t count, Runtime& runtime);

inline void sort_by_variable(std::span<Literal> literals) {
  std::ranges::sort(literals, [](Literal a, Literal b) {
    return a.variable != b.variable ? a.variable < b.variable : a.value < b.value;
  });
}

}  // namespace lllcount
