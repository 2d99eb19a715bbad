// Running the samplers' tasks in waves, and putting their draws together in a fixed order.
#pragma once

#include <deque>
#include <span>
#include <vector>

#include "samplers/plan.hpp"

namespace lllcount::samplers {

// A component's draws are those of its tasks, one after another, and draw i of the instance is draw i of each
// component. So the size of the waves, which follows the number of threads, does not show.
class Dispenser {
 public:
  Dispenser(const SamplingPlan& plan, Runtime& runtime)
      : plan_(plan), runtime_(runtime), stocks_(plan.samplers.size()) {}

  // Writes the next draw, of which `left` are still wanted.
  void next(std::span<Value> assignment, std::uint64_t left);

 private:
  struct Stock {
    std::deque<SampleBatch> sample_batches;
    std::uint64_t draws = 0;
    std::uint64_t tasks = 0;  // So far.
  };

  [[nodiscard]] std::size_t tasks_wanted(std::size_t component, std::uint64_t left) const;
  void run_wave(std::uint64_t left);

  const SamplingPlan& plan_;
  Runtime& runtime_;
  std::vector<Stock> stocks_;
};

}  // namespace lllcount::samplers
