#include "samplers/route.hpp"

#include <cmath>

#include "model/prior_sampler.hpp"
#include "runtime/stop_poll.hpp"

namespace lllcount::samplers {

Route route_by_rows(std::string_view name, const Order& order, Conditioner conditioner, double steps_per_draw,
                    double per_task, const Runtime& runtime, bool is_vast) {
  constexpr double kCachedValues = 8192;
  const double at_once = is_vast ? per_task : std::ceil(kCachedValues / (order.part.variables() + 1));
  const Variables& variables = order.part.system().variables;
  const auto layout = std::make_shared<const Packing>(variables, order.part.origins);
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

double draws_per_task(const Order& order, double steps_per_draw) {
  return std::clamp(std::floor(tuning::kTaskSteps / steps_per_draw), 1.0, order.most_per_task);
}

Route free_route(const Order& order, const Runtime& runtime) {
  const double steps = tuning::kPriorDraw * (order.part.variables() + 1);
  return route_by_rows(
      "free", order, [](std::span<Value> /*rows*/, Stream& /*stream*/) {}, steps, draws_per_task(order, steps),
      runtime);
}

}  // namespace lllcount::samplers
