#include "portfolio/knowledge.hpp"

namespace lllcount {
namespace {

Hazard difference(const Hazard& whole, const Hazard& part) {
  return Hazard{excess(whole.lower, part.upper), excess(whole.upper, part.lower)}.widened(1);
}

}  // namespace

std::optional<Wide> Knowledge::guess() const {
  if (!guess_) return std::nullopt;
  return std::max(std::min(guess_->hazard, bounds_.upper), bounds_.lower);
}

void Knowledge::disregard_samples() {
  bounds_ = certain_;
  sampler_.reset();
  guess_.reset();
  has_missed_ = true;
}

void Knowledge::narrow(const Hazard& hazard) {
  bounds_ = intersection(bounds_, hazard);
  if (sampler_ && bounds_.lower > bounds_.upper) disregard_samples();
}

void Knowledge::prove(const Hazard& hazard) {
  certain_ = intersection(certain_, hazard);
  narrow(hazard);
}

void Knowledge::infer(const Hazard& hazard, Method sampler) {
  if (has_missed_) return;
  if (!sampler_ || intersection(bounds_, hazard).width() < bounds_.width()) sampler_ = sampler;
  narrow(hazard);
}

void Knowledge::suggest(const Guess& guess, Method method) {
  if (has_missed_ || (guess_ && guesser_ != method && guess_->error < guess.error)) return;
  guess_ = guess;
  guesser_ = method;
}

Knowledge Knowledge::without(const Hazard& part) const {
  Knowledge rest = *this;
  rest.certain_ = difference(certain_, part);
  rest.bounds_ = difference(bounds_, part);
  if (guess_) rest.guess_->hazard = excess(guess_->hazard, part.lower);
  if (sampler_ && bounds_.upper < part.lower) rest.disregard_samples();
  return rest;
}

}  // namespace lllcount
