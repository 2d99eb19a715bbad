// What bit-sliced work costs, in steps for a whole batch. The figures are those of AVX-512, on every processor.
#pragma once

#include "bitslice/lanes.hpp"
#include "bitslice/network.hpp"

namespace lllcount::bitslice {

struct Costs {
  // From a sample of the constraints, before there is a network.
  Costs(const Problem& problem, const Target& target, std::size_t roots);
  explicit Costs(const Indexed& whole);
  // From all of them.
  explicit Costs(const Network& network);

  double layout = 0;     // Building the network; zero once it is built.
  double literals = 0;   // Their number.
  double draws = 0;      // Drawing every variable.
  double tests = 0;      // Testing every constraint.
  double retests = 0;    // Testing every constraint once for each of its variables.
  double preparing = 0;  // Getting ready to draw a violation, summed over the constraints.
  double mass = 0;       // The sum of the probabilities of violation.
  bool only_clauses = true;

 private:
  void add(const Indexed& indexed, ConstraintId id, double probability, double times);
};

}  // namespace lllcount::bitslice
