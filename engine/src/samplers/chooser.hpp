// Choosing one component's sampler. The method that has spent least goes next, until no trial could save more than it
// costs.
#pragma once

#include <vector>

#include "samplers/methods.hpp"

namespace lllcount::samplers {

class Chooser {
 public:
  // Among the exact samplers.
  Chooser(const Request& request, Runtime& runtime);

  // Makes the trials of up to `most_steps`. It can be called again with more.
  void run(double most_steps);
  // For when that has found nothing. Goes on with unproved samplers if they are allowed, or else for as long as a time
  // limit lasts.
  void go_to_extremes();

  [[nodiscard]] const Attempt& best() const { return best_; }
  [[nodiscard]] bool is_exact() const { return is_exact_; }
  Sampler take_sampler() { return std::move(*best_.sampler); }

 private:
  struct Entry {
    std::string_view name;
    std::unique_ptr<SamplingMethod> method;
    double spent = 0;  // On its trials.
  };

  // The one whose next trial is most worth making, if any is.
  Entry* next(bool is_patient);
  void send(Entry& entry);

  SamplingContext context_;
  std::vector<Entry> entries_;
  Attempt best_;
  bool is_exact_ = true;
};

}  // namespace lllcount::samplers
