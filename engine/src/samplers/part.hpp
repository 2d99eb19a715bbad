// A share of an instance that is drawn independently of the rest.
#pragma once

#include <span>

#include "model/indexed.hpp"

namespace lllcount::samplers {

struct Part {
  Indexed indexed;
  Buffer<Variable> origins;  // For each variable, its number in the instance.
  bool fails = false;        // The assignments that violate some constraint are drawn, and not the solutions.

  [[nodiscard]] const System& system() const { return indexed.system(); }
  [[nodiscard]] double variables() const { return static_cast<double>(origins.size()); }
  [[nodiscard]] double literals() const { return static_cast<double>(system().literals.size()); }
  [[nodiscard]] bool has_circuit() const;
  [[nodiscard]] bool has_callback() const;
};

// All of an instance, which is not copied.
Part whole_part(const Indexed& source, bool fails, Runtime& runtime);

// Copies parts that share no variable. Tasks may do so at once.
class PartCutter {
 public:
  explicit PartCutter(const System& source);

  Part cut(std::span<const ConstraintId> members, Runtime& runtime);

 private:
  const System& source_;
  Buffer<Variable> numbers_;  // Within the variable's part.
};

// Some variables, and no constraint.
Part free_part(const Variables& source, Buffer<Variable> origins, Runtime& runtime);

}  // namespace lllcount::samplers
