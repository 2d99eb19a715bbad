// The sampler for the local lemma's range.

#include "samplers/methods.hpp"
#include "samplers/repairer.hpp"

namespace lllcount::samplers {
namespace {

struct Tools {
  Caps caps;
  PriorSampler prior;
};

// The first trial finds the caps, and later ones are pilots: nothing else shows that repairs die out.
class RepairMethod final : public SamplingMethod {
 public:
  explicit RepairMethod(SamplingContext& context)
      : context_(context), next_(kStepsPerLiteral * static_cast<double>(component().system().literals.size())) {}

  [[nodiscard]] Price price() const override {
    return {next_,
            tuning::kRepairPatience.at(component().system().size()) +
                kPatiencePerLiteral * static_cast<double>(component().system().literals.size()),
            tuning::kPriorDraw * static_cast<double>(component().variables().size())};
  }

  Attempt go() override {
    const double allowance = std::exchange(next_, kInfinity);
    if (!tools_) {
      std::optional<Caps> caps = find_caps(component().indexed(), context_.runtime);
      if (!caps) return {};
      tools_ = std::make_shared<const Tools>(Tools{std::move(*caps), PriorSampler(component().system().variables)});
      next_ = allowance;
      return {};
    }
    Scene scene(component().indexed(), tools_->caps, {allowance, tuning::kMostPilotDepth}, context_.runtime);
    try {
      return {sampler(pilot(scene))};
    } catch (const Overrun&) {
      if (scene.steps() > allowance) next_ = tuning::kGrowth * allowance;
      return {};
    }
  }

 private:
  static constexpr double kStepsPerLiteral = 4;
  static constexpr double kPatiencePerLiteral = 100;

  [[nodiscard]] const Component& component() const { return context_.request.component; }

  // The steps of one draw.
  double pilot(Scene& scene) const {
    Stream stream = context_.request.trial_key(0).stream(0, 0);
    Repairer repairer(scene, tools_->prior, stream);
    Buffer<Value> assignment(component().variables().size());
    std::uint64_t draws = 0;
    for (std::uint64_t met = 0; met < tuning::kEnoughRepairs && draws < tuning::kEnoughRepaired; ++draws) {
      scene.charge(tuning::kPriorDraw * static_cast<double>(component().variables().size()));
      tools_->prior.draw_all(assignment, stream);
      met += repairer.repair(assignment);
    }
    return scene.steps() / static_cast<double>(draws);
  }

  [[nodiscard]] Sampler sampler(double steps) const {
    const auto repair = [tools = tools_, &own = component(), &runtime = context_.runtime](std::span<Value> rows,
                                                                                          Stream& stream) {
      Scene scene(own.indexed(), tools->caps, {kInfinity, tuning::kMostDepth}, runtime);
      Repairer repairer(scene, tools->prior, stream);
      try {
        for (; !rows.empty(); rows = rows.subspan(own.variables().size()))
          repairer.repair(rows.first(own.variables().size()));
      } catch (const Overrun&) {
        throw Interrupted("a repair did not die out, and to begin it again would bias the draw");
      }
    };
    const double per_task = draws_per_task(context_.request, steps);
    return sampler_by_rows("repair", context_.request, repair, steps, per_task, context_.runtime);
  }

  SamplingContext& context_;
  double next_;
  std::shared_ptr<const Tools> tools_;
};

}  // namespace

std::unique_ptr<SamplingMethod> make_repair(SamplingContext& context) {
  const Component& component = context.request.component;
  return component.counts_failures() || component.has_circuit() ? nullptr : std::make_unique<RepairMethod>(context);
}

}  // namespace lllcount::samplers
