// Choosing one part's route. The scout that has spent least goes next, until no trial could save more than it costs.
#pragma once

#include <vector>

#include "samplers/scouts.hpp"

namespace lllcount::samplers {

class Contest {
 public:
  // Among the exact routes.
  Contest(const Order& order, Runtime& runtime);

  // Makes the trials of up to `most_steps`. It can be called again with more.
  void run(double most_steps);
  // For when that has found nothing. Goes on with unproved routes if they are allowed, or else for as long as a time
  // limit lasts.
  void go_to_extremes();

  [[nodiscard]] const Finding& best() const { return best_; }
  [[nodiscard]] bool is_exact() const { return is_exact_; }
  Route take_route() { return std::move(*best_.route); }

 private:
  struct Entry {
    std::unique_ptr<Scout> scout;
    double spent = 0;  // On its trials.
  };

  // The one whose next trial is most worth making, if any is.
  Entry* next(bool is_patient);
  void send(Entry& entry);

  Ground ground_;
  std::vector<Entry> entries_;
  Finding best_;
  bool is_exact_ = true;
};

}  // namespace lllcount::samplers
