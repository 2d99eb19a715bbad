// The stages that every public function begins with: simplify and analyse.
#pragma once

#include <atomic>
#include <optional>

#include "analysis/simplify.hpp"
#include "deterministic/marginals.hpp"
#include "model/total_weight.hpp"
#include "pipeline/conclusion.hpp"
#include "portfolio/contender.hpp"
#include "portfolio/exact_pass.hpp"

namespace lllcount {

class Prepared {
 public:
  // Keeps the tally's figures current. The total weight must not be zero.
  Prepared(const System& source, const SimplifyRules& simplify_rules, AnalysisRules analysis_rules,
           std::atomic<std::uint64_t>& oracle_calls, Tally& tally, Runtime& runtime);

  // Without this there is no problem: the system is contradictory, or the query cannot be violated.
  [[nodiscard]] bool is_analysed() const { return is_analysed_; }

  // A job whose memory and load are this object's.
  Job job(const Options& options, Quantity quantity, ExactPass& exact, bool whole_marginals);

  // What simplification left, without its index.
  std::shared_ptr<const System> system;
  Buffer<ConstraintId> origin;
  Hazard forced;
  bool contradictory = false;

  Problem problem;

 private:
  Tally& tally_;
  Runtime& runtime_;
  bool is_analysed_ = false;
  std::optional<Memory> memory_;
};

}  // namespace lllcount
