// An instance taken through the pipeline's first stages, for tests of the methods.
#pragma once

#include "lll/problem.hpp"
#include "preprocess/simplify.hpp"

namespace lllcount::testing {

struct Analysed {
  explicit Analysed(Instance built, const AnalysisRules& rules = {}) : instance(std::move(built)) {
    simplified = simplify(InstanceAccess::system(instance), {}, watcher, runtime);
    if (!simplified.contradictory) problem = analyse(simplified.indexed, rules, runtime);
  }

  [[nodiscard]] bool has_witness() const {
    return !simplified.contradictory && std::ranges::all_of(problem.components, &ComponentFacts::has_witness);
  }

  Instance instance;
  Runtime runtime;
  OracleWatcher watcher;
  Simplified simplified;
  Problem problem;
};

}  // namespace lllcount::testing
