// The best answer so far. It is valid at every moment, so that a stop can report it as it stands.
#pragma once

#include <list>
#include <lllcount/result.hpp>
#include <string>

#include "schedule/bounds.hpp"

namespace lllcount {

struct Tally {
  // The negative log probability is the sum of these.
  NegLog settled;
  std::list<Bounds> open{Bounds()};

  bool refused = false;      // The method asked for does not apply, or gave up.
  bool has_run = false;      // It is a published one, and ran to its end,
  bool is_unproved = false;  // perhaps where it proves nothing.
  bool has_oracle = false;   // A large one, or a circuit.
  bool rests_on_stated_bounds = false;
  std::string reason;
  Figures figures;
  Effort effort;

  [[nodiscard]] bool is_exact() const { return open.empty(); }
  [[nodiscard]] std::optional<Method> sampler() const {
    const auto part = std::ranges::find_if(open, [](const Bounds& known) { return known.sampler().has_value(); });
    return part == open.end() ? std::nullopt : part->sampler();
  }
  // The opening bounds may be narrow enough by luck, but a named method has answered only once it has run. They are
  // the deterministic method's own, unless there is an oracle.
  [[nodiscard]] bool has_answered(Method method) const {
    if (method == Method::deterministic) return !has_oracle;
    return method == Method::automatic || has_run || sampler() || has_missed();
  }
  [[nodiscard]] bool has_missed() const { return std::ranges::any_of(open, &Bounds::has_missed); }
  [[nodiscard]] std::string caveat() const {
    const auto part = std::ranges::find_if(open, [](const Bounds& known) { return !known.caveat.empty(); });
    return part == open.end() ? "" : part->caveat;
  }

  [[nodiscard]] NegLog certain() const { return total(&Bounds::certain); }
  [[nodiscard]] NegLog bounds() const { return total(&Bounds::bounds); }

  // Declares the whole negative log probability known.
  void settle_exactly(const NegLog& neg_log) {
    settled = neg_log;
    open.clear();
  }

 private:
  [[nodiscard]] NegLog total(const NegLog& (Bounds::*of)() const) const {
    NegLog neg_log = settled;
    for (const Bounds& part : open) neg_log += (part.*of)();
    return neg_log;
  }
};

}  // namespace lllcount
