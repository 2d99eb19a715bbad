// The derivative pass of a smooth arithmetic circuit, which gives every value's marginal at once.
//
// It finds the logarithmic derivative of the root by each node: the probability that a top-down draw reaches that node.
// Nothing is subtracted, so a rare value keeps its relative precision.
#pragma once

#include <vector>

#include "exact/arithmetic_circuit.hpp"

namespace lllcount {

class Derivatives {
 public:
  // The circuit must be whole, and last evaluated under `variables`, which must outlive this.
  Derivatives(const ArithmeticCircuit& circuit, const Variables& variables, const Runtime& runtime);

  // For each value of a variable that the circuit names, its probability given the event, up to a common factor.
  void marginal_of(Variable variable, std::vector<ExtendedFloat>& weights) const;
  // Bounds the relative error of each of those that is above kTiny.
  [[nodiscard]] double roundoffs() const { return roundoffs_; }

 private:
  struct ByValue {
    double equal = 0;
    double other = 0;
  };

  const Variables& variables_;
  std::vector<std::size_t> first_value_;
  std::vector<ByValue> by_value_;
  std::vector<double> by_any_;
  double roundoffs_ = 0;
};

}  // namespace lllcount
