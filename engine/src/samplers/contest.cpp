#include "samplers/contest.hpp"

#include <array>

namespace lllcount::samplers {
namespace {

struct Entrant {
  std::string_view name;
  std::unique_ptr<Scout> (*scout)(Ground&);
};

constexpr std::array kExactRoutes{Entrant{"rejection", scout_rejection}, Entrant{"coverage", scout_karp_luby},
                                  Entrant{"descent", scout_descent}, Entrant{"settling", scout_coupling},
                                  Entrant{"repair", scout_repair}};

// What a scout's next trial counts as, beside the steps of a route in hand.
double weight_of(const Scout::Price& price, double spent) {
  if (price.hope == Scout::Hope::sure) return price.trial;
  return (price.hope == Scout::Hope::fair ? tuning::kFairMarkup : tuning::kFaintMarkup) * (spent + price.trial);
}

}  // namespace

Contest::Contest(const Order& order, Runtime& runtime) : ground_(order, runtime) {
  for (const Entrant& entrant : kExactRoutes) {
    if (!order.demand.only.empty() && order.demand.only != entrant.name) continue;
    if (std::unique_ptr<Scout> scout = entrant.scout(ground_)) entries_.push_back({std::move(scout)});
  }
}

Contest::Entry* Contest::next(bool is_patient) {
  if (best_.is_impossible) return nullptr;
  const double count = ground_.order.count();
  double least = best_.route ? best_.route->steps_for(count) : kInfinity;
  Entry* chosen = nullptr;
  for (Entry& entry : entries_) {
    const Scout::Price price = entry.scout->price();
    const double steps = weight_of(price, entry.spent) + count * price.least_per_draw;
    if (steps >= least || (price.trial > price.patience && !is_patient)) continue;
    least = steps;
    chosen = &entry;
  }
  return chosen;
}

void Contest::send(Entry& entry) {
  ground_.runtime.check_stop();
  entry.spent += entry.scout->price().trial;
  Finding found = entry.scout->go();
  const double count = ground_.order.count();
  // A later finding for the same route rests on a longer pilot.
  const auto is_same = [&] { return found.route->name == best_.route->name && found.variant == best_.variant; };
  const bool is_better =
      found.route && (!best_.route || is_same() || found.route->steps_for(count) < best_.route->steps_for(count));
  if (is_better || found.is_impossible) best_ = std::move(found);
}

void Contest::run(double most_steps) {
  for (Entry* entry = next(false); entry != nullptr && entry->scout->price().trial <= most_steps; entry = next(false)) {
    send(*entry);
  }
}

void Contest::go_to_extremes() {
  if (ground_.order.demand.approximate) {
    is_exact_ = false;
    entries_.clear();
    if (std::unique_ptr<Scout> scout = scout_annealing(ground_)) entries_.push_back({std::move(scout)});
    run(kInfinity);
  }
  if (!ground_.runtime.has_time_limit()) return;
  for (Entry* entry = next(true); entry != nullptr && !best_.route; entry = next(true)) send(*entry);
}

}  // namespace lllcount::samplers
