#include "portfolio/knowledge.hpp"

namespace lllcount {
namespace {

Hazard clamped(const Hazard& hazard, const Hazard& limits) {
  const auto clamp = [&](Wide value) { return std::max(std::min(value, limits.upper), limits.lower); };
  return {clamp(std::min(hazard.lower, hazard.upper)), clamp(std::max(hazard.lower, hazard.upper))};
}

Hazard difference(const Hazard& whole, const Hazard& part) {
  return Hazard{excess(whole.lower, part.upper), excess(whole.upper, part.lower)}.widened(1);
}

}  // namespace

std::optional<Wide> Knowledge::guess() const {
  if (!guess_) return std::nullopt;
  return clamped({guess_->hazard, guess_->hazard}, bounds_).lower;
}

void Knowledge::prove(const Hazard& hazard) {
  certain_ = intersection(certain_, hazard);
  bounds_ = clamped(bounds_, certain_);
}

void Knowledge::infer(const Hazard& hazard, Method sampler) {
  // Bounds that contradict each other mean that a sampler has missed. Anything may be said then, so long as it agrees
  // with what is certain.
  const Hazard both = intersection(bounds_, hazard);
  if (!sampler_ || both.width() < bounds_.width()) sampler_ = sampler;
  bounds_ = both.lower <= both.upper ? both : clamped(hazard, certain_);
}

void Knowledge::suggest(const Guess& guess, Method method) {
  if (guess_ && guesser_ != method && guess_->error < guess.error) return;
  guess_ = guess;
  guesser_ = method;
}

Knowledge Knowledge::without(const Hazard& part) const {
  Knowledge rest = *this;
  rest.certain_ = difference(certain_, part);
  rest.bounds_ = difference(bounds_, part);
  if (guess_) rest.guess_->hazard = excess(guess_->hazard, part.lower);
  return rest;
}

}  // namespace lllcount
