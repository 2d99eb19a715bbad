// A system together with its occurrence index.
#pragma once

#include <memory>
#include <span>

#include "model/occurrences.hpp"
#include "model/system.hpp"

namespace lllcount {

// Copies share both parts, so a stage that has nothing to change passes its input on for free.
class Indexed {
 public:
  Indexed() = default;
  Indexed(std::shared_ptr<const System> system, Runtime& runtime)
      : system_(std::move(system)), occurrences_(std::make_shared<const Occurrences>(*system_, runtime)) {}
  Indexed(System&& system, Runtime& runtime) : Indexed(std::make_shared<const System>(std::move(system)), runtime) {}

  // `system` must outlive the result and its copies.
  static Indexed borrowing(const System& system, Runtime& runtime) {
    return {std::shared_ptr<const System>(std::shared_ptr<void>(), &system), runtime};
  }

  [[nodiscard]] const System& system() const { return *system_; }
  [[nodiscard]] const std::shared_ptr<const System>& shared_system() const { return system_; }
  [[nodiscard]] const Occurrences& occurrences() const { return *occurrences_; }
  [[nodiscard]] std::size_t size() const { return system_->size(); }

  // For a loop over rising ids that reads each one's occurrence lists. At every kBurst-th id, it fetches those of so
  // many, but for the lists that name no other constraint.
  void prefetch_from(ConstraintId id) const {
    if (id % kBurst != 0) return;
    const std::span<const Literal> literals(system_->scope(id).data(),
                                            system_->starts[std::min(id + kBurst, size())] - system_->starts[id]);
    for (const Literal& literal : literals) occurrences_->prefetch_start(literal.variable);
    for (const Literal& literal : literals) {
      const std::span<const Occurrence> list = occurrences_->shared(literal.variable);
      prefetch_ends(std::span(list.data(), std::max(list.size(), Occurrences::kReadable)));
    }
  }

  // For such a loop with more work in each turn, which goes on to read `data` of the neighbours below `limit`. That
  // work hides the reads better than bursts do.
  template <class Datum>
  void prefetch_after(ConstraintId id, const Datum* data, ConstraintId limit) const {
    if (id + std::size_t{3} >= size()) return;
    for (const Literal& literal : system_->scope(id + 3)) occurrences_->prefetch_start(literal.variable);
    for (const Literal& literal : system_->scope(id + 2)) occurrences_->prefetch_list(literal.variable);
    for (const Literal& literal : system_->scope(id + 1)) {
      const std::span<const Occurrence> list = (*occurrences_)[literal.variable];
      for (const Occurrence& at : list.first(std::min<std::size_t>(list.size(), 8))) {
        prefetch(data + std::min(ConstraintId{at.constraint}, limit));
      }
    }
  }

 private:
  std::shared_ptr<const System> system_;
  std::shared_ptr<const Occurrences> occurrences_;
};

// Whether most constraints already stand near one of their neighbours.
bool is_local(const Indexed& indexed);

}  // namespace lllcount
