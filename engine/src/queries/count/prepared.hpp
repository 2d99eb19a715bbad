// The stages that every public function begins with: simplify and analyse.
#pragma once

#include <atomic>
#include <optional>

#include "methods/correlation_decay/marginals.hpp"
#include "model/total_weight.hpp"
#include "prepared/exact_pass.hpp"
#include "preprocess/simplify.hpp"
#include "queries/count/conclusion.hpp"
#include "schedule/method.hpp"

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
  NegLog forced;
  bool contradictory = false;

  Problem problem;

 private:
  Tally& tally_;
  Runtime& runtime_;
  bool is_analysed_ = false;
  std::optional<ExpansionCache> memory_;
};

}  // namespace lllcount
