#include "samplers/dispenser.hpp"

#include <bit>
#include <cmath>

namespace lllcount::samplers {

// Enough to keep every thread busy, if there are few other components to do that.
std::size_t Dispenser::tasks_wanted(std::size_t component, std::uint64_t left) const {
  const Sampler& sampler = plan_.samplers[component];
  const auto draws = static_cast<double>(stocks_[component].draws);
  if (sampler.is_vast) return draws == 0 ? 1 : 0;
  const auto busy = static_cast<double>(tuning::kTasksPerThread * runtime_.threads());
  const double tasks = std::ceil(busy * std::min(1.0, 2 / static_cast<double>(stocks_.size())));
  const double lacking = std::min(static_cast<double>(left), tasks * sampler.yield) - draws;
  return static_cast<std::size_t>(std::clamp(std::round(lacking / sampler.yield), draws == 0 ? 1.0 : 0.0, tasks));
}

void Dispenser::run_wave(std::uint64_t left) {
  struct Task {
    std::size_t component;
    std::uint64_t number;
    SampleBatches sample_batches = {};
  };
  std::vector<Task> tasks;
  for (std::size_t component = 0; component < stocks_.size(); ++component) {
    for (std::size_t count = tasks_wanted(component, left); count > 0; --count)
      tasks.push_back({component, stocks_[component].tasks++});
  }
  const auto run = [&](Task& task) {
    task.sample_batches =
        plan_.samplers[task.component].draw(plan_.samplers[task.component].request->draw_key(task.number));
  };
  const auto is_vast = [&](const Task& task) { return plan_.samplers[task.component].is_vast; };
  std::ranges::for_each(tasks | std::views::filter(is_vast), run);
  runtime_.for_each(tasks.size(), [&](std::size_t index) {
    if (!is_vast(tasks[index])) run(tasks[index]);
  });
  for (Task& task : tasks) {
    for (SampleBatch& sample_batch : task.sample_batches) {
      stocks_[task.component].draws += static_cast<std::uint64_t>(std::popcount(sample_batch.lanes));
      stocks_[task.component].sample_batches.push_back(std::move(sample_batch));
    }
  }
}

void Dispenser::next(std::span<Value> assignment, std::uint64_t left) {
  while (std::ranges::any_of(stocks_, [](const Stock& stock) { return stock.draws == 0; })) run_wave(left);
  for (std::size_t component = 0; component < stocks_.size(); ++component) {
    Stock& stock = stocks_[component];
    plan_.samplers[component].layout->move_first(stock.sample_batches.front(), assignment);
    if (stock.sample_batches.front().lanes == 0) stock.sample_batches.pop_front();
    --stock.draws;
  }
}

}  // namespace lllcount::samplers
