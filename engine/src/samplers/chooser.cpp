#include "samplers/chooser.hpp"

#include "runtime/log.hpp"

#include <array>

namespace lllcount::samplers {
namespace {

struct Entrant {
  std::string_view name;
  std::unique_ptr<SamplingMethod> (*method)(SamplingContext&);
};

// The roster of exact methods, under the names that results give them.
constexpr std::array kExactMethods{Entrant{"rejection", make_rejection}, Entrant{"coverage", make_karp_luby},
                                   Entrant{"descent", make_top_down}, Entrant{"settling", make_coupling},
                                   Entrant{"repair", make_repair}};

// What a method's next trial counts as, beside the steps of a sampler in hand.
double weight_of(const SamplingMethod::Price& price, double spent) {
  if (price.hope == SamplingMethod::Hope::sure) return price.trial;
  return (price.hope == SamplingMethod::Hope::fair ? tuning::kFairMarkup : tuning::kFaintMarkup) *
         (spent + price.trial);
}

}  // namespace

Chooser::Chooser(const Request& request, Runtime& runtime) : context_(request, runtime) {
  for (const Entrant& entrant : kExactMethods) {
    if (!request.demand.only.empty() && request.demand.only != entrant.name) continue;
    if (std::unique_ptr<SamplingMethod> method = entrant.method(context_))
      entries_.push_back({entrant.name, std::move(method)});
  }
}

Chooser::Entry* Chooser::next(bool is_patient) {
  if (best_.is_impossible) return nullptr;
  const double count = context_.request.count();
  double least = best_.sampler ? best_.sampler->steps_for(count) : kInfinity;
  Entry* chosen = nullptr;
  for (Entry& entry : entries_) {
    const SamplingMethod::Price price = entry.method->price();
    const double steps = weight_of(price, entry.spent) + count * price.least_per_draw;
    if (steps >= least || (price.trial > price.patience && !is_patient)) continue;
    least = steps;
    chosen = &entry;
  }
  return chosen;
}

void Chooser::send(Entry& entry) {
  context_.runtime.check_stop();
  const double trial = entry.method->price().trial;
  entry.spent += trial;
  Attempt found = entry.method->go();
  const double count = context_.request.count();
  log_decision(context_.runtime, "a trial of {} on {} constraints was given {}; {}", entry.name,
               context_.request.component.constraint_count(), as_work(trial),
               found.sampler         ? "its draws would take " + as_work(found.sampler->steps_for(count))
               : found.is_impossible ? "there is nothing to draw"
                                     : "it cannot draw yet");
  // A later finding for the same sampler rests on a longer pilot.
  const auto is_same = [&] { return found.sampler->name == best_.sampler->name && found.variant == best_.variant; };
  const bool is_better = found.sampler && (!best_.sampler || is_same() ||
                                           found.sampler->steps_for(count) < best_.sampler->steps_for(count));
  if (is_better || found.is_impossible) best_ = std::move(found);
}

void Chooser::run(double most_steps) {
  for (Entry* entry = next(false); entry != nullptr && entry->method->price().trial <= most_steps;
       entry = next(false)) {
    send(*entry);
  }
}

void Chooser::go_to_extremes() {
  if (context_.request.demand.approximate) {
    is_exact_ = false;
    entries_.clear();
    if (std::unique_ptr<SamplingMethod> method = make_annealing(context_))
      entries_.push_back({"annealing", std::move(method)});
    run(kInfinity);
  }
  if (!context_.runtime.has_time_limit()) return;
  for (Entry* entry = next(true); entry != nullptr && !best_.sampler; entry = next(true)) send(*entry);
}

}  // namespace lllcount::samplers
