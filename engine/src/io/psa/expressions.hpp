// From an Open-PSA expression to its number.
#pragma once

#include "io/psa/model.hpp"
#include "io/psa/operations.hpp"

namespace lllcount::io::psa {

// The decimal in an attribute.
Number number_of(Element element, const char* name);

// Refuses a number that is no probability, or one too small to count with. `owner` says whose it is.
Number as_probability(Number number, Element element, const Definition& owner);

class Expressions {
 public:
  Expressions(Reading& reading, const Model& model) : reading_(reading), model_(model), parameters_(model.size()) {}

  // A parameter must be settled before any expression that uses it is evaluated.
  void settle_parameter(DefinitionId id);

  Number value_of(Element expression, const Definition& owner);
  Number probability_of(Element expression, const Definition& owner) {
    return as_probability(value_of(expression, owner), expression, owner);
  }

  [[nodiscard]] bool used_mission_time() const { return used_mission_time_; }

 private:
  Number value_of_leaf(Element leaf, const Definition& owner);
  Number value_of_operation(Element expression, const Definition& owner);
  Element chosen_by(Element choice, const Definition& owner);

  Reading& reading_;
  const Model& model_;
  std::vector<Number> parameters_;  // By definition.
  bool used_mission_time_ = false;
  bool used_deviate_ = false;
};

}  // namespace lllcount::io::psa
