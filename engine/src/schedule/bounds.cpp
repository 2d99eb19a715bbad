#include "schedule/bounds.hpp"

namespace lllcount {
namespace {

NegLog difference(const NegLog& whole, const NegLog& part) {
  return NegLog{excess(whole.lower, part.upper), excess(whole.upper, part.lower)}.widened(1);
}

}  // namespace

std::optional<ExtendedFloat> Bounds::guess() const {
  if (!guess_) return std::nullopt;
  return std::max(std::min(guess_->neg_log, bounds_.upper), bounds_.lower);
}

void Bounds::disregard_samples() {
  bounds_ = certain_;
  sampler_.reset();
  guess_.reset();
  has_missed_ = true;
}

void Bounds::narrow(const NegLog& neg_log) {
  bounds_ = intersection(bounds_, neg_log);
  if (sampler_ && bounds_.lower > bounds_.upper) disregard_samples();
}

void Bounds::prove(const NegLog& neg_log) {
  certain_ = intersection(certain_, neg_log);
  narrow(neg_log);
}

void Bounds::infer(const NegLog& neg_log, Method sampler) {
  if (has_missed_) return;
  if (!sampler_ || intersection(bounds_, neg_log).width() < bounds_.width()) sampler_ = sampler;
  narrow(neg_log);
}

void Bounds::suggest(const Guess& guess, Method method) {
  if (has_missed_ || (guess_ && guesser_ != method && guess_->error < guess.error)) return;
  guess_ = guess;
  guesser_ = method;
}

Bounds Bounds::without(const NegLog& part) const {
  Bounds rest = *this;
  rest.certain_ = difference(certain_, part);
  rest.bounds_ = difference(bounds_, part);
  if (guess_) rest.guess_->neg_log = excess(guess_->neg_log, part.lower);
  if (sampler_ && bounds_.upper < part.lower) rest.disregard_samples();
  return rest;
}

}  // namespace lllcount
