#include "samplers/sampler.hpp"

#include <cmath>

#include "model/prior_sampler.hpp"
#include "runtime/stop_poll.hpp"

namespace lllcount::samplers {

Sampler sampler_by_rows(std::string_view name, const Request& request, Conditioner conditioner, double steps_per_draw,
                        double per_task, const Runtime& runtime, bool is_vast) {
  constexpr double kCachedValues = 8192;
  const double at_once =
      is_vast ? per_task : std::ceil(kCachedValues / (static_cast<double>(request.component.variables().size()) + 1));
  const Variables& variables = request.component.system().variables;
  const std::span<const Variable> own = request.component.variables();
  const auto layout = std::make_shared<const Packing>(variables, Buffer<Variable>(own.begin(), own.end()));
  auto draw = [=, &runtime, prior = PriorSampler(variables),
               conditioner = std::move(conditioner)](const bitslice::Key& key) {
    const std::size_t width = layout->origins().size();
    Stream stream = key.stream(0, 0);
    StopPoll poll(runtime);
    SampleBatches sample_batches;
    Buffer<Value> rows;
    for (auto left = static_cast<std::size_t>(per_task); left > 0;) {
      const std::size_t count = std::min(left, static_cast<std::size_t>(at_once));
      rows.resize(count * width);
      const auto row = [&](std::size_t index) { return std::span(rows).subspan(index * width, width); };
      for (std::size_t index = 0; index < count; ++index) {
        poll.add(width);
        prior.draw_all(row(index), stream);
      }
      conditioner(rows, stream);
      for (std::size_t index = 0; index < count; ++index) {
        poll.add(width);
        layout->append(row(index), sample_batches);
      }
      left -= count;
    }
    return sample_batches;
  };
  return {name, layout, std::move(draw), per_task, per_task * steps_per_draw, is_vast};
}

double draws_per_task(const Request& request, double steps_per_draw) {
  return std::clamp(std::floor(tuning::kTaskSteps / steps_per_draw), 1.0, request.most_per_task);
}

Sampler free_sampler(const Request& request, const Runtime& runtime) {
  const double steps = tuning::kPriorDraw * (static_cast<double>(request.component.variables().size()) + 1);
  return sampler_by_rows(
      "free", request, [](std::span<Value> /*rows*/, Stream& /*stream*/) {}, steps, draws_per_task(request, steps),
      runtime);
}

}  // namespace lllcount::samplers
