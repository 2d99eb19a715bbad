// Top-down sampling of an arithmetic circuit.
#include <algorithm>

#include "prepared/tuning.hpp"
#include "samplers/either.hpp"
#include "samplers/methods.hpp"
#include "schedule/tuning.hpp"

namespace lllcount::samplers {
namespace {

double steps_per_draw(const Component& component) {
  const std::size_t gates = component.has_circuit() ? static_cast<std::size_t>(component.size()) / 3 : 0;
  return (tuning::kPriorDraw + tuning::kDescending) * static_cast<double>(component.variables().size() + gates);
}

// A term's factors lie before it, so the draws need the circuit from its end to its start. What is not at hand is
// compiled again, a window at a time.
void descend(const Component& component, const Compiled& compiled, std::span<Value> draws, Stream& stream) {
  using Node = ArithmeticCircuit::Node;
  const Runtime& runtime = component.prepared().runtime();
  const std::size_t width = component.variables().size();
  std::vector<std::vector<Node>> open(draws.size() / width, {compiled.circuit->root()});
  const auto go_on = [&](const ArithmeticCircuit& circuit) {
    Node highest = 0;
    for (std::size_t draw = 0; draw < open.size(); ++draw) {
      if (draw % 64 == 63) runtime.check_stop();
      circuit.descend(open[draw], draws.subspan(draw * width, width), component.system().variables, stream);
      for (const Node place : open[draw]) highest = std::max(highest, place);
    }
    return highest;
  };
  for (std::uint64_t highest = go_on(*compiled.circuit); highest > 0;) {
    const std::uint64_t first = highest + 1 - std::min(highest, runtime.tuning().most_terms);
    highest = go_on(component.recompile(compiled, {false, CircuitRules::Overflow::ends, {first, highest + 1}}));
  }
}

// Compiles with growing budgets.
class TopDownMethod final : public SamplingMethod {
 public:
  explicit TopDownMethod(SamplingContext& context)
      : context_(context),
        component_(context.request.component),
        patience_(tuning::kCompilingPatience.at(component_.constraint_count())),
        next_(patience_) {
    const double least = tuning::kLeastCompilation + context.runtime.tuning().least_exact_steps * component_.size();
    while (next_ > tuning::kGrowth * least) next_ /= tuning::kGrowth;
  }

  [[nodiscard]] Price price() const override { return {next_, patience_, steps_per_draw(component_)}; }

  Attempt go() override {
    Compiled compiled = component_.compile({next_}, rules_for_draws(context_.runtime));
    next_ = compiled.circuit || component_.is_out_of_room(rules_for_draws(component_.prepared().runtime()))
                ? kInfinity
                : next_ * tuning::kGrowth;
    if (next_ > patience_ && next_ < kInfinity) follow_forecast();
    return top_down_sampler(context_.request, compiled);
  }

 private:
  void follow_forecast() {
    namespace shared = lllcount::tuning;
    const std::size_t size = component_.constraint_count();
    const double steps =
        component_.forecast(shared::exact::kForecast.at(static_cast<std::size_t>(component_.size()) / 4)).steps;
    if (steps > shared::scheduler::kPatience.at(size) || std::exchange(has_followed_, true)) return;
    patience_ = next_ = std::max(next_, tuning::kRecording * shared::exact::kForecastMargin * steps);
  }

  SamplingContext& context_;
  const Component& component_;
  double patience_;
  double next_;
  bool has_followed_ = false;
};

}  // namespace

CircuitRules rules_for_draws(const Runtime& runtime) {
  return {false, CircuitRules::Overflow::goes_on, {1, 1 + runtime.tuning().most_terms}};
}

Attempt top_down_sampler(const Request& request, const Compiled& compiled) {
  if (!compiled.circuit) return {};
  const Component& component = request.component;
  const Runtime& runtime = component.prepared().runtime();
  const bool has_other_failures = component.counts_failures() && component.constraint_count() > 1;
  if (compiled.probability.is_zero() && !has_other_failures) return {.is_impossible = true};

  const bool is_whole = compiled.circuit->is_whole();
  if (!is_whole) compiled.circuit->drop_terms();
  const double windows =
      std::ceil(static_cast<double>(compiled.circuit->size()) / static_cast<double>(runtime.tuning().most_terms));
  Conditioner walk = [&component, compiled](std::span<Value> draws, Stream& stream) {
    descend(component, compiled, draws, stream);
  };
  if (has_other_failures) walk = with_other_failures(component, compiled.probability, std::move(walk), runtime);

  const double steps = steps_per_draw(component);
  if (is_whole) return {sampler_by_rows("descent", request, walk, steps, draws_per_task(request, steps), runtime)};
  // Compiling again stops where its window ends, which is half way on average.
  const double batch =
      std::clamp(std::floor(tuning::kValuesPerRecount / static_cast<double>(component.variables().size() + 32)), 1.0,
                 std::max(request.count(), 1.0));
  return {sampler_by_rows("descent", request, walk, steps + (windows + 1) / 2 * compiled.steps / batch, batch, runtime,
                          true)};
}

std::unique_ptr<SamplingMethod> make_top_down(SamplingContext& context) {
  const Component& component = context.request.component;
  if (component.has_oracle() || (component.counts_failures() && !component.has_circuit())) return nullptr;
  return std::make_unique<TopDownMethod>(context);
}

}  // namespace lllcount::samplers
