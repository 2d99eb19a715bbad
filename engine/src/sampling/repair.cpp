// The route for the local lemma's range: bring the constraints in one at a time, and keep the assignment an exact
// sample of those so far. Only a violated one costs anything, and its repair stays near it.

#include <cmath>

#include "sampling/glimpse.hpp"
#include "sampling/scouts.hpp"

namespace lllcount::sampling {
namespace {

// Between calls the assignment is an exact sample of the asserted constraints, given its values on the pinned
// variables. Those are the pinned values, and no asserted constraint is above its cap.
class Repairer {
 public:
  Repairer(Scene& scene, const Dealer& dealer, Stream& stream) : scene_(scene), glimpse_(scene, dealer, stream) {}

  // Of values that are each drawn by their own law. Returns the number of violations that it met.
  std::uint64_t repair(std::span<Value> assignment) {
    constexpr ConstraintId kAhead = 8;
    const System& system = scene_.system();
    scene_.start(assignment);
    std::uint64_t violations = 0;
    for (const ConstraintId id : id_range(0, system.size())) {
      if (id + kAhead < system.size()) {
        for (const Literal literal : system.scope(id + kAhead) | std::views::take(3))
          prefetch(&assignment[literal.variable]);
      }
      violations += add(id) ? 0 : 1;
    }
    return violations;
  }

 private:
  // False if the assignment had to change.
  bool add(ConstraintId id) {
    scene_.set_asserted(id, true);
    if (!scene_.assignment_violates(id)) return true;
    const Scene::Mark mark = scene_.mark();
    glimpse_.reveal(scene_.open_variables(id));
    scene_.set_asserted(id, false);
    carry_over(mark);
    scene_.set_asserted(id, true);
    return false;
  }

  void remove(ConstraintId id) {
    scene_.set_asserted(id, false);
    const Scene::Mark mark = scene_.mark();
    if (glimpse_.reveal_violation(id)) carry_over(mark);
  }

  // Gives the assignment the values that were pinned since `mark`, and unpins them. The constraints that this changes
  // are removed under the old values, and added again under the new.
  void carry_over(Scene::Mark mark) {
    const Scene::Level level(scene_);
    const std::span<Value> assignment = scene_.assignment();
    const std::vector<Setting> settings = scene_.pins_since(mark);
    std::vector<Variable> changed;
    for (const Setting setting : settings) {
      if (assignment[setting.variable] != setting.value) changed.push_back(setting.variable);
    }
    const std::vector<ConstraintId> ids = scene_.asserted_on(changed);
    scene_.keep_switches();

    scene_.unpin_to(mark);
    for (const Setting setting : settings) scene_.pin(setting.variable, assignment[setting.variable]);
    for (const ConstraintId id : ids) remove(id);
    scene_.unpin_to(mark);
    for (const Setting setting : settings) scene_.pin(setting.variable, assignment[setting.variable] = setting.value);
    for (const ConstraintId id : ids) add(id);
    scene_.unpin_to(mark);
  }

  Scene& scene_;
  Glimpse glimpse_;
};

struct Tools {
  Caps caps;
  Dealer dealer;
};

// The first trial finds the caps, and later ones are pilots: nothing else shows that repairs die out.
class RepairScout final : public Scout {
 public:
  explicit RepairScout(Ground& ground) : ground_(ground), next_(kStepsPerLiteral * part().literals()) {}

  [[nodiscard]] Price price() const override {
    return {next_, tuning::kRepairPatience.at(part().system().size()) + kPatiencePerLiteral * part().literals(),
            tuning::kDealing * part().variables()};
  }

  Finding go() override {
    const double allowance = std::exchange(next_, kInfinity);
    if (!tools_) {
      std::optional<Caps> caps = find_caps(part().indexed, ground_.runtime);
      if (!caps) return {};
      tools_ = std::make_shared<const Tools>(Tools{std::move(*caps), Dealer(part().system().variables)});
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
    Repairer repairer(scene, tools_->dealer, stream);
    Buffer<Value> assignment(part().origins.size());
    std::uint64_t draws = 0;
    for (std::uint64_t met = 0; met < tuning::kEnoughRepairs && draws < tuning::kEnoughRepaired; ++draws) {
      scene.charge(tuning::kDealing * part().variables());
      tools_->dealer.deal_all(assignment, stream);
      met += repairer.repair(assignment);
    }
    return scene.steps() / static_cast<double>(draws);
  }

  [[nodiscard]] Route route(double steps) const {
    const auto repair = [tools = tools_, &own = part(), &runtime = ground_.runtime](std::span<Value> rows,
                                                                                    Stream& stream) {
      Scene scene(own.indexed, tools->caps, {kInfinity, tuning::kMostDepth}, runtime);
      Repairer repairer(scene, tools->dealer, stream);
      try {
        for (; !rows.empty(); rows = rows.subspan(own.origins.size())) repairer.repair(rows.first(own.origins.size()));
      } catch (const Overrun&) {
        throw Interrupted("a repair did not die out, and to begin it again would bias the draw");
      }
    };
    const double per_task = draws_per_task(ground_.order, steps);
    return route_by_rows("repair", ground_.order, repair, steps, per_task);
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

}  // namespace lllcount::sampling
