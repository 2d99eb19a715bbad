// Every value's probability from one pass down the tape of an exact count.
//
// A draw walks down the tape, and each sum picks one term by its share. The probability that the walk reaches a sum,
// its *flow*, is passed on to the factors of its terms, until it arrives at the settings.
#pragma once

#include <vector>

#include "exact/tape.hpp"
#include "runtime/runtime.hpp"

namespace lllcount::marginal_query {

class Flow {
 public:
  // The tape must be whole. It may also name variables after these, which are ignored.
  Flow(const exact::Tape& tape, exact::Tape::Code root, const Variables& variables, const Runtime& runtime);

  // One for each value of the variable.
  void probabilities_of(Variable variable, std::vector<double>& probabilities) const;
  // A bound on the absolute error of each.
  [[nodiscard]] double error() const;

 private:
  // The probability that the walk chooses a value, and that it chooses to avoid that one.
  struct Arrivals {
    long double chosen = 0;
    long double avoided = 0;
  };

  void send(const exact::Tape& tape, exact::Tape::Code code, double flow);

  const Variables& variables_;
  std::vector<std::size_t> first_value_;
  std::vector<Arrivals> arrivals_;
  std::vector<double> flows_;  // By place.
  double visits_ = 1;          // The sums that a walk is expected to reach.
  double roundoffs_ = 0;       // Of adding up flows, in units of 1.
};

}  // namespace lllcount::marginal_query
