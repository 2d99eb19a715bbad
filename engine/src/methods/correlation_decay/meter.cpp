#include "methods/correlation_decay/meter.hpp"

namespace lllcount {

ExpansionMeter ExpansionMeter::part(double sharpness, StackSet* own_footprint) const {
  ExpansionMeter part(sharpness, *pool_, *runtime_,
                      footprint_ != nullptr && own_footprint != nullptr ? own_footprint : footprint_);
  part.step_limit_ = is_exhausted() || pool_->used > pool_->limit ? 0 : step_limit_ - steps_;
  part.told_apart = told_apart;
  return part;
}

void ExpansionMeter::add(const ExpansionMeter& part) {
  steps_ += part.steps_;
  pooled_ += part.pooled_;
  terms_ += part.terms_;
  told_apart |= part.told_apart;
  merged |= part.merged;
  cache += part.cache;
  if (part.is_exhausted()) step_limit_ = 0;
  if (part.footprint_ != footprint_) {
    for (const auto& entry : *part.footprint_) footprint_->insert(entry.key);
  }
  if (steps_ >= next_check_) check();
}

void ExpansionMeter::check() {
  next_check_ = steps_ + kStepsPerCheck;
  runtime_->check_stop();
  if (pool_ == nullptr) return;
  const std::uint64_t used = pool_->used += steps_ - std::exchange(pooled_, steps_);
  if (used > pool_->limit) step_limit_ = 0;
}

ExpansionMeter ExpansionMeter::shadow() const {
  ExpansionMeter shadow = *this;
  shadow.pool_ = nullptr;
  shadow.footprint_ = nullptr;
  return shadow;
}

}  // namespace lllcount
