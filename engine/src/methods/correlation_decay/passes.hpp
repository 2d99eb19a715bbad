// Bounding many marginals at one threshold, in parallel.
#pragma once

#include <lllcount/result.hpp>
#include <optional>
#include <span>
#include <vector>

#include "lll/target.hpp"
#include "methods/correlation_decay/marginals.hpp"
#include "methods/correlation_decay/policies.hpp"

namespace lllcount {

// The policies and how far they expand: a term is expanded if it adds more than `threshold` to the width of the target,
// measured in the target's closed-form width.
struct Refinement {
  Choice choice;
  double threshold;
  std::uint32_t tasks = 1;  // For each root.
};

// What a pass over every root would give, extrapolated from a sample.
struct PassForecast {
  double threshold = 1;
  double width = 1;  // As a share of the closed-form width.
  double steps = 0;
  double spent = 0;         // The steps of the forecast itself.
  ExtendedFloat lower = 0;  // The lower bound.
  std::uint32_t tasks = 1;

  [[nodiscard]] Refinement refinement(Choice choice) const { return {choice, threshold, tasks}; }
};

// Holds the best bounds so far on each block of a target's roots.
class Passes {
 public:
  // No root's component may have an oracle. Keeps `bounds` current, also when it is stopped.
  Passes(const Problem& problem, Target target, ExpansionCache& memory, NegLog& bounds, Effort& effort,
         Runtime& runtime);

  // A width as a share of the closed-form one.
  [[nodiscard]] double relative(ExtendedFloat width) const { return std::min((width / unit_).value(), 1.0); }

  // A threshold at which no root of the sample is expanded yet. This draws the sample, so it comes first.
  double idle_threshold();

  // The fewest steps of a pass that narrows much, with a cache or without: it reads the neighbours of its roots.
  [[nodiscard]] double least_steps() const;

  // Draws the sample again from where the width is now. False if the sample is every root.
  bool redraw_sample();

  // The tasks for each root, if the sample is expected to take so many steps.
  [[nodiscard]] std::uint32_t tasks_for(double sample_steps) const;

  // Nothing if some root alone suggests more than `step_limit` steps.
  std::optional<PassForecast> forecast(Refinement refinement, double step_limit);

  // Narrows every block: `share` of them, evenly spread, by `fine` and the others by `coarse`. `steps` is what a pass
  // over all blocks is expected to take.
  void over_all(Refinement coarse, Refinement fine, double share, double steps);
  // Narrows the widest blocks, as many as hold `share` of the width.
  void over_widest(Refinement refinement, double share, double steps);

 private:
  // A root of the sample, which stands for `multiplicity` roots.
  struct Probe {
    ConstraintId root;
    double multiplicity;
    NegLog closed_form;
  };
  struct Outcome {
    NegLog bounds;
    ExtendedFloat doubt;
    std::uint64_t steps = 0;
    std::uint64_t terms = 0;
    CacheCounts cache;

    void operator+=(const Outcome& other);
  };

  void choose_probes();
  [[nodiscard]] NegLog neg_log_bounds(ConstraintId root, Interval ratio) const;
  [[nodiscard]] NegLog closed_form(ConstraintId root) const;
  [[nodiscard]] ExtendedFloat closed_form_doubt(const Block& block) const;
  template <class Roots>
  Outcome evaluate(Roots&& roots, Refinement refinement, std::uint64_t step_limit) const;
  // If it is stopped, the finished blocks are kept.
  void narrow(std::span<const std::pair<std::size_t, Refinement>> blocks, double steps);
  void keep(std::size_t block, const Outcome& outcome);
  void account(const Outcome& outcome);

  const Problem& problem_;
  Target target_;
  ExpansionCache& memory_;
  NegLog& bounds_;
  Effort& effort_;
  Runtime& runtime_;
  Blocks blocks_;
  std::vector<NegLog> block_bounds_;
  // What the work is steered by: each block's width, or while that is infinite the sum of its roots' capped widths.
  std::vector<ExtendedFloat> block_doubts_;
  ExtendedFloat closed_form_lower_;
  ExtendedFloat unit_;
  std::uint64_t costliest_probe_ = 0;
  std::vector<Probe> probes_;
  bool starts_unbounded_ = false;
  bool probes_are_all_roots_ = false;
  bool is_redrawn_ = false;
};

}  // namespace lllcount
