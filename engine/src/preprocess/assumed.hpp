// A system under assumptions: each assumed variable is certain to take its value, so every probability is one given
// them.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <tuple>

#include "model/system.hpp"
#include "runtime/stop_poll.hpp"

namespace lllcount {

class Assumed {
 public:
  // `source` is not changed, and must outlive this. Throws InvalidArgument for a variable or value that does not exist.
  Assumed(const System& source, std::span<const Setting> assumptions, const Runtime& runtime);

  // They keep their numbers. An assumed value keeps its weight, or gets 1 in place of 0, and the others get 0. So does
  // every value of a variable that is assumed to take two.
  [[nodiscard]] const Variables& variables() const { return variables_ ? *variables_ : source_.variables; }

  // A stop came while they were made. Their total weights are right, but some have only their assumed value, as 0.
  [[nodiscard]] bool is_cut_short() const { return is_cut_short_; }

  // The source with those variables. The first call copies it, unless nothing is assumed. Throws Interrupted if they
  // were cut short.
  const System& system();

  // Some variable is assumed to take two values.
  [[nodiscard]] bool is_contradictory() const { return is_contradictory_; }
  // Some assumed value has the weight 0. Nothing is counted then, although probabilities given that value have a
  // meaning.
  [[nodiscard]] bool is_weightless() const { return is_weightless_; }

 private:
  DistributionId distribution_with_only(Setting setting, double weight, Variables& variables);

  const System& source_;
  const Runtime& runtime_;
  StopPoll poll_;
  std::map<std::tuple<std::size_t, Value, double>, DistributionId> long_distributions_;  // By size, value, weight.
  bool is_cut_short_ = false;
  std::optional<Variables> variables_;
  std::optional<System> system_;
  bool is_contradictory_ = false;
  bool is_weightless_ = false;
};

}  // namespace lllcount
