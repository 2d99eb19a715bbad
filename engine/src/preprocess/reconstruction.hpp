// The way back from a prepared instance to the user's: its variables, its constraints and its constant factor. Counts,
// samples and marginals all go through it, so a new step of simplification is recorded here and nowhere else.
#pragma once

#include <gmpxx.h>

#include <optional>
#include <span>
#include <vector>

#include "model/prior_sampler.hpp"
#include "model/total_weight.hpp"
#include "preprocess/assumed.hpp"
#include "preprocess/simplify.hpp"

namespace lllcount {

// A whole number that has not been multiplied out.
using Factors = std::vector<mpz_class>;

class Reconstruction {
 public:
  // Both must outlive it. It finishes even after a stop, since the bounds of a stopped count need its factor.
  Reconstruction(const System& source, const Assumed& assumed, Runtime& runtime);

  // Takes over the maps of a simplification.
  void record(Simplified& simplified);

  // The weight of all assignments that agree with the assumptions.
  [[nodiscard]] const TotalWeight& weight() const { return weight_; }
  // What turns a probability into the user's count: that weight, times the file's multiplier.
  [[nodiscard]] const TotalWeight& scale() const { return scale_; }
  // Whether the count is a whole number that is short enough to be written out.
  [[nodiscard]] bool is_integer() const { return is_integer_; }
  // -ln of the user's P, less that of the prepared instance: for the values that were forced or struck out.
  [[nodiscard]] const NegLog& forced() const { return forced_; }

  // The user's number for a variable or a constraint of the prepared instance.
  [[nodiscard]] Variable variable(Variable prepared) const { return kept_ ? (*kept_)[prepared] : prepared; }
  [[nodiscard]] std::span<const ConstraintId> constraints() const { return constraints_; }
  // The other way. A variable that is in no constraint may have been set aside, and keeps its own distribution.
  [[nodiscard]] std::optional<Variable> prepared_variable(Variable variable) const;
  [[nodiscard]] const Variables& user_variables() const { return assumed_.variables(); }

  // The user's count, from the numbers of solutions of all components. It must be an integer.
  [[nodiscard]] mpz_class count(Factors solutions, Runtime& runtime) const;

  // Turns draws of the prepared instance into the user's.
  class Extension {
   public:
    Extension(const Reconstruction& reconstruction, Stream stream);
    // Valid until the next call.
    std::span<const Value> operator()(std::span<const Value> draw);

   private:
    const Reconstruction& reconstruction_;
    Stream stream_;
    std::optional<PriorSampler> prior_;
    Buffer<Value> values_;
  };

 private:
  const System& source_;
  const Assumed& assumed_;
  TotalWeight weight_;
  TotalWeight scale_;
  bool is_integer_;

  std::shared_ptr<const System> prepared_;
  std::optional<std::vector<Variable>> kept_;
  Buffer<ConstraintId> constraints_;
  NegLog forced_;
};

}  // namespace lllcount
