// The instance under every question: after assumptions and simplification, and split into components.
#pragma once

#include <lllcount/result.hpp>
#include <mutex>
#include <span>
#include <vector>

#include "lll/problem.hpp"
#include "prepared/component.hpp"
#include "preprocess/reconstruction.hpp"

namespace lllcount {

// It is made in two steps. The first cannot be stopped, and knows enough for the answer of a stopped call. The second
// is analyse() or split(), once. An instance that needs no simplification is never copied.
class Prepared {
 public:
  // `source` must outlive it. Throws InvalidArgument for an assumption on a variable or value that does not exist.
  Prepared(const System& source, std::span<const Setting> assumptions, Runtime& runtime);
  Prepared(const Prepared&) = delete;
  Prepared& operator=(const Prepared&) = delete;
  ~Prepared() = default;

  // For questions about P, the probability that all constraints hold. The total weight must not be zero.
  enum class Finding : std::uint8_t {
    analysed,
    contradictory,       // P is zero.
    query_is_inviolable  // The constraint that the rules ask about cannot be violated.
  };
  Finding analyse(const SimplifyRules& simplify_rules, AnalysisRules analysis_rules);

  // For questions about the assignments that are counted. A failure ties all constraints into one component. False if
  // it shows that nothing is counted.
  bool split();

  [[nodiscard]] const System& source() const { return source_; }
  [[nodiscard]] const Assumed& assumed() const { return assumed_; }
  [[nodiscard]] const Reconstruction& reconstruction() const { return reconstruction_; }
  [[nodiscard]] Runtime& runtime() const { return runtime_; }
  [[nodiscard]] const Figures& figures() const { return figures_; }
  // Sets the figures, the threads, the time of preparing and the calls of oracles.
  void describe(Report& report) const;

  // What simplification has left.
  [[nodiscard]] const System& system() const { return *system_; }
  [[nodiscard]] std::size_t component_count() const { return summaries_.size(); }
  // All connected components, as one.
  Component whole();
  // These one by one, but for the tiny ones, which come first and in batches.
  std::vector<Component> in_batches(std::span<const ComponentId> ids);
  // The constraints of a connected component, in the file's order. They may be kept in `scratch`.
  std::span<const ConstraintId> members(ComponentId id, std::vector<ConstraintId>& scratch) const;
  // What reading them costs: their number, their literals, and a circuit's wires.
  [[nodiscard]] double size_of(ComponentId id) const { return summaries_[id].size; }

  // After split(): the index of system(), and the component of a variable that is in a constraint.
  [[nodiscard]] const Indexed& indexed() const { return indexed_; }
  [[nodiscard]] ComponentId component_of(Variable variable) const {
    return partition_.of(indexed_.occurrences()[variable].front().constraint);
  }

  // After analyse(): the neighbourhoods that the local lemma's methods read.
  [[nodiscard]] bool is_analysed() const { return problem_.has_value(); }
  [[nodiscard]] const Problem& problem() const { return *problem_; }
  // Replaces the bounds on the load by the load, if that is worth `budget`. Once it is frozen this does nothing, and
  // tasks may work on the problem side by side.
  void tighten_load(double budget);
  void freeze_load() { is_load_frozen_ = true; }

 private:
  friend class Component;

  // What is known of a connected component.
  struct Summary {
    double size;
    float failed_steps;  // The exact counter has not finished with so many. Infinite if it ran out of room.
    bool has_oracle;
    bool has_circuit;
    bool overflows = false;  // Its arithmetic circuit cannot be kept whole, though it may be counted.
  };

  std::optional<Indexed> simplify(const SimplifyRules& rules);
  void summarise();
  [[nodiscard]] const Partition& partition() const { return problem_ ? problem_->partition : partition_; }
  // The analysis has an order of its own.
  [[nodiscard]] ConstraintId origin_of(ConstraintId member) const {
    return problem_ ? problem_->origin[member] : member;
  }
  // For each variable, scratch for the component that has it. All are kNoVariable between uses.
  static constexpr Variable kNoVariable = ~Variable{0};
  std::span<Variable> new_numbers();

  const System& source_;
  Runtime& runtime_;
  Assumed assumed_;
  Reconstruction reconstruction_;
  OracleWatcher watcher_;
  Figures figures_;
  double seconds_ = 0;

  std::shared_ptr<const System> system_;
  Indexed indexed_;
  Partition partition_;
  std::optional<Problem> problem_;
  bool is_load_frozen_ = false;
  Buffer<Summary> summaries_;
  std::mutex mutex_;
  Buffer<Variable> new_numbers_;
};

// Runs `work`, and says why if a stop or a failed allocation ends it.
std::optional<std::string> until_stopped(const std::function<void()>& work);

}  // namespace lllcount
