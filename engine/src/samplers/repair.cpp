// The route for the local lemma's range.

#include "samplers/repairer.hpp"
#include "samplers/scouts.hpp"

namespace lllcount::samplers {
namespace {

struct Tools {
  Caps caps;
  PriorSampler prior;
};

// The first trial finds the caps, and later ones are pilots: nothing else shows that repairs die out.
class RepairScout final : public Scout {
 public:
  explicit RepairScout(Ground& ground) : ground_(ground), next_(kStepsPerLiteral * part().literals()) {}

  [[nodiscard]] Price price() const override {
    return {next_, tuning::kRepairPatience.at(part().system().size()) + kPatiencePerLiteral * part().literals(),
            tuning::kPriorDraw * part().variables()};
  }

  Finding go() override {
    const double allowance = std::exchange(next_, kInfinity);
    if (!tools_) {
      std::optional<Caps> caps = find_caps(part().indexed, ground_.runtime);
      if (!caps) return {};
      tools_ = std::make_shared<const Tools>(Tools{std::move(*caps), PriorSampler(part().system().variables)});
      next_ = allowance;
      return {};
    }
    Scene scene(part().indexed, tools_->caps, {allowance, tuning::kMostPilotDepth}, ground_.runtime);
    try {
      return {route(pilot(scene))};
    } catch (const Overrun&) {
      if (scene.steps() > allowance) next_ = tuning::kGrowth * allowance;
      return {};
    }
  }

 private:
  static constexpr double kStepsPerLiteral = 4;
  static constexpr double kPatiencePerLiteral = 100;

  [[nodiscard]] const Part& part() const { return ground_.order.part; }

  // The steps of one draw.
  double pilot(Scene& scene) const {
    Stream stream = ground_.order.trial_key(0).stream(0, 0);
    Repairer repairer(scene, tools_->prior, stream);
    Buffer<Value> assignment(part().origins.size());
    std::uint64_t draws = 0;
    for (std::uint64_t met = 0; met < tuning::kEnoughRepairs && draws < tuning::kEnoughRepaired; ++draws) {
      scene.charge(tuning::kPriorDraw * part().variables());
      tools_->prior.draw_all(assignment, stream);
      met += repairer.repair(assignment);
    }
    return scene.steps() / static_cast<double>(draws);
  }

  [[nodiscard]] Route route(double steps) const {
    const auto repair = [tools = tools_, &own = part(), &runtime = ground_.runtime](std::span<Value> rows,
                                                                                    Stream& stream) {
      Scene scene(own.indexed, tools->caps, {kInfinity, tuning::kMostDepth}, runtime);
      Repairer repairer(scene, tools->prior, stream);
      try {
        for (; !rows.empty(); rows = rows.subspan(own.origins.size())) repairer.repair(rows.first(own.origins.size()));
      } catch (const Overrun&) {
        throw Interrupted("a repair did not die out, and to begin it again would bias the draw");
      }
    };
    const double per_task = draws_per_task(ground_.order, steps);
    return route_by_rows("repair", ground_.order, repair, steps, per_task, ground_.runtime);
  }

  Ground& ground_;
  double next_;
  std::shared_ptr<const Tools> tools_;
};

}  // namespace

std::unique_ptr<Scout> scout_repair(Ground& ground) {
  const Part& part = ground.order.part;
  return part.fails || part.has_circuit() ? nullptr : std::make_unique<RepairScout>(ground);
}

}  // namespace lllcount::samplers
