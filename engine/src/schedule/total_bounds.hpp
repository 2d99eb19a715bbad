// The best answer so far. It is valid at every moment, so that a stop can report it as it stands.
#pragma once

#include <list>
#include <lllcount/result.hpp>
#include <string>

#include "prepared/component.hpp"
#include "schedule/bounds.hpp"

namespace lllcount {

struct TotalBounds {
  // The negative log probability is the sum of these.
  NegLog finished;
  std::list<Bounds> open{Bounds()};

  bool refused = false;      // The method asked for does not apply, or gave up.
  bool has_run = false;      // It is a published one, and ran to its end,
  bool is_unproved = false;  // perhaps where it proves nothing.
  bool has_opaque = false;   // A large oracle, or a circuit.
  bool rests_on_stated_bounds = false;
  double mass = 0;  // The expected violations, for a guess where there is no other.
  std::string reason;
  Factors solutions;  // Of the finished components, if the count is an integer.

  Effort effort;

  [[nodiscard]] bool is_exact() const { return open.empty(); }
  [[nodiscard]] std::optional<Method> sampler() const {
    const auto part = std::ranges::find_if(open, [](const Bounds& known) { return known.sampler().has_value(); });
    return part == open.end() ? std::nullopt : part->sampler();
  }
  // The opening bounds may be narrow enough by luck, but a named method has answered only once it has run. They are
  // the deterministic method's own, unless there is an oracle.
  [[nodiscard]] bool has_answered(Method method) const {
    if (method == Method::deterministic) return !has_opaque;
    return method == Method::automatic || has_run || sampler() || has_missed();
  }
  [[nodiscard]] bool has_missed() const { return std::ranges::any_of(open, &Bounds::has_missed); }
  [[nodiscard]] std::string caveat() const {
    const auto part = std::ranges::find_if(open, [](const Bounds& known) { return !known.caveat.empty(); });
    return part == open.end() ? "" : part->caveat;
  }

  [[nodiscard]] NegLog certain() const { return sum_of(&Bounds::certain); }
  [[nodiscard]] NegLog bounds() const { return sum_of(&Bounds::bounds); }

  // Moves what the exact counter has finished out of `known`, which is one of the open bounds. False if that leaves
  // nothing of them, and they are gone.
  bool take_finished(ExactOutcome& outcome, Bounds& known) {
    assert(outcome.rest);
    std::ranges::move(outcome.solutions, std::back_inserter(solutions));
    if (outcome.neg_log.lower.is_infinite()) {
      finish(outcome.neg_log);
      return false;
    }
    known = known.without(outcome.neg_log);
    finished += outcome.neg_log;
    if (outcome.rest->is_empty()) open.remove_if([&](const Bounds& each) { return &each == &known; });
    return !outcome.rest->is_empty();
  }
  // Takes note of what has ended the work, if anything has.
  void note_stop(const std::optional<std::string>& stop) {
    if (stop) reason = caveat().empty() ? *stop : *stop + "; " + caveat();
  }
  // Declares the whole negative log probability known.
  void finish(const NegLog& neg_log) {
    finished = neg_log;
    open.clear();
  }

 private:
  [[nodiscard]] NegLog sum_of(const NegLog& (Bounds::*of)() const) const {
    NegLog neg_log = finished;
    for (const Bounds& part : open) neg_log += (part.*of)();
    return neg_log;
  }
};

}  // namespace lllcount
