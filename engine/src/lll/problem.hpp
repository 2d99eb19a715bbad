// A simplified instance, ordered and measured: everything that the approximate methods read.
//
// Write r(c | E) for the probability that c is violated given that the constraints E hold, and p(c) for r(c | nothing).
// The methods work with the ratio r(c | E) / p(c), which stays near 1 however small p(c) is.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/interval.hpp"
#include "base/neg_log.hpp"
#include "lll/value_set.hpp"
#include "model/indexed.hpp"
#include "model/partition.hpp"

namespace lllcount {

// What is known about one constraint c. The floats are upper bounds, and infinite where nothing is known.
struct alignas(32) Local {
  double probability;     // p(c), or kTiny if it is less.
  float lll_weight;       // The ratio is at most this for every E. It is 1 only if nothing conflicts with c.
  float crowding;         // The sum over c's neighbours of the probability that they are violated, given that c is.
  float crowding_before;  // The same sum over the earlier neighbours.
  float boost;            // The largest factor by which a violation of c raises a neighbour's probability.
  float visits;           // The total length of the occurrence lists of c's variables.
  std::uint32_t width;
};

// What conditioning needs to know besides, where not all constraints are nogoods.
struct Traits {
  ValueSet told_apart;      // Swapping two other values, in all of c's variables, keeps c and their weights.
  std::uint32_t steps;      // What it takes to find c's probability under assigned values.
  float assigned_crowding;  // The crowding, with each neighbour given the violating assignment that raises it most.
};

// Bounds on one component.
struct ComponentFacts {
  double mass = 0;
  double max_probability = 0;
  double max_neighbour_mass = 0;
  double load = 0;
  bool has_witness = true;
  bool has_opaque = false;
  bool only_nogoods = true;
  bool has_few_violations = true;  // No constraint has more violating assignments than a variable has values.
  float max_lll_weight = 1;        // With no witness, the LLL weights are the plain ones.
  float neighbour_pairs = 0;       // About; this and the next only steer.
  float shared_variables = 0;      // Summed over those pairs.
};

struct Problem {
  Indexed indexed;
  // The constraints from here on (one at most) are only asked about, and never assumed to hold.
  ConstraintId asserted = 0;
  Buffer<ConstraintId> origin;  // For each constraint, its number after simplification.
  Partition partition;
  Buffer<ComponentFacts> components;
  Buffer<Local> locals;
  Buffer<Traits> traits;                          // Empty if all constraints are nogoods.
  std::vector<ExtendedFloat> tiny_probabilities;  // Those that a Local cannot hold; empty if there is none.
  Buffer<float> neighbour_masses;                 // At least the sum of the neighbours' probabilities.
  Buffer<std::uint32_t> degrees;                  // At least the number of neighbours.

  double max_lll_weight = 1;  // Over the components that have a witness.
  double roundoffs = 0;       // Bounds the relative error of a probability, also with some of its literals divided out.
  bool is_scattered = false;  // Neighbours lie far apart in memory.
  bool degree_is_bound = false;
  bool load_is_bound = true;

  [[nodiscard]] const System& system() const { return indexed.system(); }
  [[nodiscard]] const Occurrences& occurrences() const { return indexed.occurrences(); }
  [[nodiscard]] std::size_t size() const { return indexed.size(); }
  [[nodiscard]] ComponentId component_of(ConstraintId id) const { return partition.of(id); }
  [[nodiscard]] const ComponentFacts& facts_of(ConstraintId id) const { return components[component_of(id)]; }

  // p(c), however small.
  [[nodiscard]] ExtendedFloat probability(ConstraintId id) const {
    return locals[id].probability > kTiny ? locals[id].probability : tiny_probabilities[id];
  }

  // The closed-form bounds on the ratio, for every E or for every E of earlier constraints.
  [[nodiscard]] Interval ratio_bounds(ConstraintId id, bool only_earlier = false) const {
    const Local& local = locals[id];
    const double crowding = only_earlier ? local.crowding_before : local.crowding;
    return {std::max(0.0, 1 - crowding * facts_of(id).max_lll_weight - 4 * kRoundoff), local.lll_weight};
  }
};

// Bounds on a sum of negative log probabilities -ln(1 - r(c | E)), from bounds on the ratios.
class NegLogSum {
 public:
  explicit NegLogSum(const Problem& problem) : problem_(problem) {}

  void add(ConstraintId id, Interval ratio) {
    const double probability = problem_.locals[id].probability;
    const auto is_ordinary = [](double factor) { return factor > 1e-100; };
    if (!is_ordinary(probability) || !(is_ordinary(ratio.lower) || ratio.lower == 0) || !is_ordinary(ratio.upper) ||
        !(probability * ratio.upper < kSmall)) {
      const ExtendedFloat wide = problem_.probability(id);
      return take({wide * ratio.lower, wide * ratio.upper}, 1);
    }
    // A run of small terms shares one logarithm. Each adds to the probability that one of them is violated.
    run_.lower += probability * ratio.lower * (1 - run_.lower);
    run_.upper += probability * ratio.upper * (1 - run_.upper);
    if (++run_length_ == kLongestRun || run_.upper > kSmall) end_run();
  }

  [[nodiscard]] NegLog bounds() {
    end_run();
    return sum_.widened(terms_ + 2);
  }

 private:
  static constexpr double kSmall = 0.125;
  static constexpr int kLongestRun = 64;

  // `violation` is within so many roundoffs, besides those of a probability.
  void take(NegLog violation, double roundoffs) {
    violation = violation.widened(problem_.roundoffs + roundoffs);
    sum_.lower += neg_log_of(violation.lower);
    sum_.upper += neg_log_of(violation.upper);
    ++terms_;
  }

  // A step of a run magnifies no error, and adds one roundoff to the largest of them.
  void end_run() {
    if (run_length_ > 0) take({run_.lower, run_.upper}, 4 + run_length_);
    run_ = {0, 0};
    run_length_ = 0;
  }

  const Problem& problem_;
  NegLog sum_;
  double terms_ = 0;
  Interval run_{0, 0};
  int run_length_ = 0;
};

// How much to rearrange and how hard to measure.
struct AnalysisRules {
  bool rearrange = true;          // Reorder the constraints and merge twins.
  bool last_is_query = false;     // Keep only the last constraint's component, and do not assert that constraint.
  double survey_budget = 2e6;     // Occurrences to read, beyond a linear number, for exact neighbourhoods.
  double load_budget = 1e6;       // Occurrences to read for the exact load.
  bool counts_fragments = false;  // Tiny components will be counted exactly, so rearranging them would be in vain.
};

// A caller that moves `simplified` in lets its index be freed before the next one is built.
Problem analyse(Indexed simplified, const AnalysisRules& rules, Runtime& runtime);

}  // namespace lllcount
