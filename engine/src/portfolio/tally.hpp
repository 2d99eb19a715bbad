// The best answer so far. It is valid at every moment, so that a stop can report it as it stands.
#pragma once

#include <list>
#include <lllcount/result.hpp>
#include <string>

#include "portfolio/knowledge.hpp"

namespace lllcount {

struct Tally {
  // The hazard is the sum of these.
  Hazard settled;
  std::list<Knowledge> open{Knowledge()};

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
    const auto part = std::ranges::find_if(open, [](const Knowledge& known) { return known.sampler().has_value(); });
    return part == open.end() ? std::nullopt : part->sampler();
  }
  // The opening bounds may be narrow enough by luck, but a named method has answered only once it has run. They are
  // the deterministic method's own, unless there is an oracle.
  [[nodiscard]] bool has_answered(Method method) const {
    if (method == Method::deterministic) return !has_oracle;
    return method == Method::automatic || has_run || sampler() || has_missed();
  }
  [[nodiscard]] bool has_missed() const { return std::ranges::any_of(open, &Knowledge::has_missed); }
  [[nodiscard]] std::string caveat() const {
    const auto part = std::ranges::find_if(open, [](const Knowledge& known) { return !known.caveat.empty(); });
    return part == open.end() ? "" : part->caveat;
  }

  [[nodiscard]] Hazard certain() const { return total(&Knowledge::certain); }
  [[nodiscard]] Hazard bounds() const { return total(&Knowledge::bounds); }

  // Declares the whole hazard known.
  void settle_exactly(const Hazard& hazard) {
    settled = hazard;
    open.clear();
  }

 private:
  [[nodiscard]] Hazard total(const Hazard& (Knowledge::*of)() const) const {
    Hazard hazard = settled;
    for (const Knowledge& part : open) hazard += (part.*of)();
    return hazard;
  }
};

}  // namespace lllcount
