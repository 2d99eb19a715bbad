#include "sampling/contest.hpp"

#include <array>

namespace lllcount::sampling {
namespace {

struct Entrant {
  std::string_view name;
  std::unique_ptr<Scout> (*scout)(Ground&);
};

constexpr std::array kExactRoutes{Entrant{"rejection", scout_rejection}, Entrant{"coverage", scout_coverage},
                                  Entrant{"descent", scout_descent}, Entrant{"settling", scout_settling},
                                  Entrant{"repair", scout_repair}};

}  // namespace

Contest::Contest(const Order& order, Runtime& runtime) : ground_(order, runtime) {
  for (const Entrant& entrant : kExactRoutes) {
    if (!order.demand.only.empty() && order.demand.only != entrant.name) continue;
    if (std::unique_ptr<Scout> scout = entrant.scout(ground_)) scouts_.push_back(std::move(scout));
  }
}

Scout* Contest::next(bool is_patient) const {
  if (best_.is_impossible) return nullptr;
  const double count = ground_.order.count();
  double least = best_.route ? best_.route->steps_for(count) : kInfinity;
  Scout* chosen = nullptr;
  for (const std::unique_ptr<Scout>& scout : scouts_) {
    const Scout::Price price = scout->price();
    const double steps = tuning::kTrialMarkup * price.trial + count * price.least_per_draw;
    if (steps >= least || (price.trial > price.patience && !is_patient)) continue;
    least = steps;
    chosen = scout.get();
  }
  return chosen;
}

void Contest::send(Scout& scout) {
  ground_.runtime.check_stop();
  Finding found = scout.go();
  const double count = ground_.order.count();
  // A later finding for the same route rests on a longer pilot.
  const bool is_better = found.route && (!best_.route || found.route->name == best_.route->name ||
                                         found.route->steps_for(count) < best_.route->steps_for(count));
  if (is_better || found.is_impossible) best_ = std::move(found);
}

void Contest::run(double most_steps) {
  for (Scout* scout = next(false); scout != nullptr && scout->price().trial <= most_steps; scout = next(false)) {
    send(*scout);
  }
}

void Contest::go_to_extremes() {
  if (ground_.order.demand.approximate) {
    is_exact_ = false;
    scouts_.clear();
    if (std::unique_ptr<Scout> scout = scout_annealing(ground_)) scouts_.push_back(std::move(scout));
    run(kInfinity);
  }
  if (!ground_.runtime.has_time_limit()) return;
  for (Scout* scout = next(true); scout != nullptr && !best_.route; scout = next(true)) send(*scout);
}

}  // namespace lllcount::sampling
