// The one shape of every way to draw a component, and of the trials that find out what it costs.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string_view>

#include "bitslice/lanes.hpp"
#include "prepared/prepared.hpp"
#include "samplers/demand.hpp"
#include "samplers/sample_batch.hpp"
#include "samplers/tuning.hpp"

namespace lllcount::samplers {

// What is asked of one component. It outlives the component's methods and samplers.
struct Request {
  Component component;
  Demand demand;
  std::uint64_t number = 0;  // No two components have the same.
  double most_per_task = 1;

  // Trials have random numbers of their own, so nothing that they decide can bias a draw.
  [[nodiscard]] bitslice::Key draw_key(std::uint64_t task) const { return {demand.seed, 2 * number, task}; }
  [[nodiscard]] bitslice::Key trial_key(std::uint64_t trial) const { return {demand.seed, 2 * number + 1, trial}; }
  [[nodiscard]] double count() const { return static_cast<double>(demand.count); }
};

struct Sampler {
  std::string_view name;
  std::shared_ptr<const Packing> layout;
  // One task. Its draws are independent of each other and of how many they are, which may be none.
  std::function<SampleBatches(const bitslice::Key&)> draw;
  double yield = 1;                  // About how many they are,
  double steps = 0;                  // and what that takes.
  bool is_vast = false;              // A task takes so much memory that two must not run at once.
  const Request* request = nullptr;  // Once it is in a plan.

  [[nodiscard]] double steps_for(double count) const { return std::max(count / yield, 1.0) * steps; }
};

// What a trial finds.
struct Attempt {
  std::optional<Sampler> sampler = {};
  bool is_impossible = false;  // It is proved that there is nothing to draw.
  std::size_t variant = 0;     // Tells apart the samplers of one name.
};

// Looks for a sampler of one name, with ever longer trials.
class SamplingMethod {
 public:
  enum class Hope : std::uint8_t { sure, fair, faint };  // That the next trial finds a sampler.

  struct Price {
    double trial = kInfinity;  // The steps of the next trial. Infinite if there is none.
    double patience = 0;       // A longer trial is made only as a last resort.
    double least_per_draw = 0;
    Hope hope = Hope::fair;
  };

  SamplingMethod() = default;
  SamplingMethod(const SamplingMethod&) = delete;
  SamplingMethod& operator=(const SamplingMethod&) = delete;
  virtual ~SamplingMethod() = default;

  [[nodiscard]] virtual Price price() const = 0;
  virtual Attempt go() = 0;
};

// Turns assignments of a component, side by side and with each value drawn by its own distribution, into draws.
using Conditioner = std::function<void(std::span<Value>, Stream&)>;

// A sampler whose tasks make `per_task` draws. They are conditioned a few at a time, or all at once if it `is_vast`.
Sampler sampler_by_rows(std::string_view name, const Request& request, Conditioner conditioner, double steps_per_draw,
                        double per_task, const Runtime& runtime, bool is_vast = false);

// The number of draws, of so many steps each, that make a good task.
double draws_per_task(const Request& request, double steps_per_draw);

// For a component with no constraint.
Sampler free_sampler(const Request& request, const Runtime& runtime);

}  // namespace lllcount::samplers
