// What is known about one negative log probability. It is valid at every moment, so that a stop can report it as it
// stands.
#pragma once

#include <lllcount/options.hpp>
#include <optional>
#include <string>

#include "base/neg_log.hpp"

namespace lllcount {

// An unproved value, and how far off it is likely to be.
struct Guess {
  ExtendedFloat neg_log;
  ExtendedFloat error;
};

class Bounds {
 public:
  Bounds() = default;
  explicit Bounds(const NegLog& certain) : certain_(certain), bounds_(certain) {}

  // These always hold.
  [[nodiscard]] const NegLog& certain() const { return certain_; }
  // These lie within them, and hold unless a sampler has missed.
  [[nodiscard]] const NegLog& bounds() const { return bounds_; }
  // The method that last gave bounds that may miss, if one did.
  [[nodiscard]] std::optional<Method> sampler() const { return sampler_; }
  [[nodiscard]] std::optional<ExtendedFloat> guess() const;
  // Whether sampled bounds have excluded other bounds. All samples are then disregarded, also those that come later.
  [[nodiscard]] bool has_missed() const { return has_missed_; }

  // Each narrows what is known: by bounds that always hold, and by bounds for which `sampler` has taken a share of
  // delta.
  void prove(const NegLog& neg_log);
  void infer(const NegLog& neg_log, Method sampler);
  // Replaces the guess if it is that method's own, or a worse one.
  void suggest(const Guess& guess, Method method);

  // What follows for the rest, once a part of the negative log probability is known for certain.
  [[nodiscard]] Bounds without(const NegLog& part) const;

  // Why more time may not help, in words for people; usually empty.
  std::string caveat;

 private:
  void narrow(const NegLog& neg_log);
  void disregard_samples();

  NegLog certain_ = NegLog::unknown();
  NegLog bounds_ = NegLog::unknown();
  std::optional<Method> sampler_;
  std::optional<Guess> guess_;
  Method guesser_ = Method::automatic;
  bool has_missed_ = false;
};

}  // namespace lllcount
