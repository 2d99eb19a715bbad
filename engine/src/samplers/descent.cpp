// The route that walks down an exact count.

#include <cmath>

#include "exact/trace.hpp"
#include "exact/tseitin.hpp"
#include "prepared/tuning.hpp"
#include "samplers/either.hpp"
#include "samplers/scouts.hpp"
#include "schedule/tuning.hpp"

namespace lllcount::samplers {
namespace {

using lllcount::tuning::exact::kStepLength;

// The constraints that are counted: of a part that fails, only its circuit.
std::vector<ConstraintId> members_of(const Part& part) {
  std::vector<ConstraintId> members;
  for (const ConstraintId id : id_range(0, part.system().size())) {
    if (!part.fails || part.system().kind(id) == Kind::oracle) members.push_back(id);
  }
  return members;
}

// Those as an event for the exact counter. A circuit's gates become fair variables after the part's own.
class Unrolled {
 public:
  explicit Unrolled(const Part& part)
      : members_(members_of(part)),
        countable_(part.system(), members_, part.has_circuit()),
        event_{&countable_.system(), {}, {countable_.all().begin(), countable_.all().end()}} {
    if (!part.fails) return;
    event_.violated.push_back(countable_.output());
    std::erase(event_.holding, countable_.output());
  }
  Unrolled(const Unrolled&) = delete;
  Unrolled& operator=(const Unrolled&) = delete;
  ~Unrolled() = default;

  [[nodiscard]] const exact::Event& event() const { return event_; }
  [[nodiscard]] std::span<const ConstraintId> members() const { return members_; }

 private:
  std::vector<ConstraintId> members_;
  TseitinEncoding countable_;
  exact::Event event_;
};

double steps_per_draw(const System& system) {
  return (tuning::kPriorDraw + tuning::kDescending) * static_cast<double>(system.variables.size());
}

Finding record(const Order& order, const std::shared_ptr<const Unrolled>& unrolled, const Runtime& runtime) {
  std::optional<exact::Trace> recorded = exact::Trace::record(unrolled->event(), order.demand.most_terms, runtime);
  if (!recorded) return {};
  const Part& part = order.part;
  const bool has_other_failures = unrolled->members().size() < part.system().size();
  if (recorded->probability().is_zero() && !has_other_failures) return {.is_impossible = true};
  const auto trace = std::make_shared<const exact::Trace>(std::move(*recorded));
  Conditioner walk = [unrolled, trace, width = part.origins.size()](std::span<Value> rows, Stream& stream) {
    trace->walk(rows, width, stream);
  };
  const System& counted = *unrolled->event().system;
  if (has_other_failures) {
    const auto gates = static_cast<std::int64_t>(counted.variables.size() - part.origins.size());
    walk = with_other_failures(part, unrolled->members().front(), trace->probability() * ExtendedFloat::ldexp(1, gates),
                               std::move(walk), runtime);
  }
  const double steps = steps_per_draw(counted);
  if (trace->recounts() == 0)
    return {route_by_rows("descent", order, walk, steps, draws_per_task(order, steps), runtime)};

  // A recount stops where its stretch of the tape ends, which is half way on average.
  const double recounting = static_cast<double>(trace->recounts() + 1) / 2 * tuning::kTracing * kStepLength *
                            static_cast<double>(trace->steps());
  const double batch = std::clamp(std::floor(tuning::kValuesPerRecount / (order.part.variables() + 32)), 1.0,
                                  std::max(order.count(), 1.0));
  return {route_by_rows("descent", order, walk, steps + recounting / batch, batch, runtime, true)};
}

// Counts with growing budgets, on all threads and with no tape. Only a count that has finished is then written down.
class Descender final : public Scout {
 public:
  explicit Descender(Ground& ground)
      : ground_(ground), patience_(tuning::kCountingPatience.at(ground.order.part.system().size())), next_(patience_) {
    const double least = lllcount::tuning::exact::kLeastPerConstraint * (ground.order.part.literals() / 8 + 1);
    while (next_ > tuning::kGrowth * least) next_ /= tuning::kGrowth;
  }

  [[nodiscard]] Price price() const override {
    const double per_draw = steps_per_draw(ground_.order.part.system());
    return is_counted_ ? Price{next_, kInfinity, per_draw, Hope::sure} : Price{next_, patience_, per_draw};
  }

  Finding go() override {
    if (!unrolled_) unrolled_ = std::make_shared<const Unrolled>(ground_.order.part);
    if (is_counted_) {
      next_ = kInfinity;
      return record(ground_.order, unrolled_, ground_.runtime);
    }
    const exact::Event& event = unrolled_->event();
    ExactCounter counter(ground_.runtime);
    const std::optional<ExactProbability> probability =
        counter.probability(*event.system, event.violated, event.holding, own(next_));
    if (probability && probability->happens.is_zero() && !ground_.order.part.fails) return {.is_impossible = true};
    if (probability) {
      is_counted_ = true;
      next_ = tuning::kTracing * kStepLength * static_cast<double>(counter.steps());
      return {};
    }
    // A count that ends early has run out of memory, and would do so again.
    next_ = counter.steps() < own(next_) ? kInfinity : next_ * tuning::kGrowth;
    if (next_ > patience_ && next_ < kInfinity && !std::exchange(is_forecast_, true)) follow_forecast(counter);
    return {};
  }

 private:
  static std::uint64_t own(double steps) { return static_cast<std::uint64_t>(std::min(steps / kStepLength, 0x1p62)); }

  void follow_forecast(ExactCounter& counter) {
    namespace shared = lllcount::tuning;
    const exact::Event& event = unrolled_->event();
    const std::size_t size = event.holding.size();
    const double steps =
        kStepLength * counter.forecast(*event.system, event.holding, own(shared::exact::kForecast.at(size))).steps;
    if (steps > shared::scheduler::kPatience.at(size)) return;
    patience_ = next_ = std::max(next_, shared::exact::kForecastMargin * steps);
  }

  Ground& ground_;
  std::shared_ptr<const Unrolled> unrolled_;
  double patience_;
  double next_;
  bool is_forecast_ = false;
  bool is_counted_ = false;
};

}  // namespace

Finding descent(const Order& order, const Runtime& runtime) {
  return record(order, std::make_shared<const Unrolled>(order.part), runtime);
}

std::unique_ptr<Scout> scout_descent(Ground& ground) {
  const Part& part = ground.order.part;
  if (part.has_callback() || (part.fails && !part.has_circuit())) return nullptr;
  return std::make_unique<Descender>(ground);
}

}  // namespace lllcount::samplers
