// A system under assumptions: each assumed variable is certain to take its value, so every chance is one given them.
#pragma once

#include <optional>
#include <span>

#include "model/system.hpp"

namespace lllcount {

class Assumed {
 public:
  // `source` is not changed, and must outlive this. Throws InvalidArgument for a variable or value that does not exist.
  Assumed(const System& source, std::span<const Setting> assumptions);

  // They keep their numbers. An assumed value keeps its weight, or gets 1 in place of 0, and the others get 0. So does
  // every value of a variable that is assumed to take two.
  [[nodiscard]] const Variables& variables() const { return variables_ ? *variables_ : source_.variables; }

  // The source with those variables. The first call copies it, unless nothing is assumed.
  const System& system();

  // Some variable is assumed to take two values.
  [[nodiscard]] bool is_contradictory() const { return is_contradictory_; }
  // Some assumed value has the weight 0. Nothing is counted then, although chances given that value have a meaning.
  [[nodiscard]] bool is_weightless() const { return is_weightless_; }

 private:
  void assume(Setting setting, Variables& variables);

  const System& source_;
  std::optional<Variables> variables_;
  std::optional<System> system_;
  bool is_contradictory_ = false;
  bool is_weightless_ = false;
};

}  // namespace lllcount
