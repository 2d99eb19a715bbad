// The work on one question, and on the parts of it that other tasks take.
#pragma once

#include <atomic>

#include "methods/correlation_decay/expansion.hpp"

namespace lllcount {

// Counts the work, decides what to expand, and notes what was read.
class ExpansionMeter {
 public:
  // The steps that all tasks of one question have reported. It only ends them sooner if their sum is too large anyway.
  struct Pool {
    std::uint64_t limit;
    std::atomic<std::uint64_t> used = 0;
  };

  // `footprint`, if given, collects every constraint whose data the answer depends on.
  ExpansionMeter(double sharpness, Pool& pool, Runtime& runtime, StackSet* footprint)
      : runtime_(&runtime), pool_(&pool), footprint_(footprint), step_limit_(pool.limit), sharpness_(sharpness) {}

  // `gain` is a term's width times its weight times the sharpness.
  [[nodiscard]] bool should_expand(double gain, int depth) const {
    // Where the weights shrink with depth the last test never fails. Where they do not, it keeps the work finite.
    return gain > 1 && depth < kMaxDepth && !is_exhausted() && static_cast<double>(terms_) < 64 + 64 * sharpness_;
  }
  [[nodiscard]] bool is_exhausted() const { return steps_ > step_limit_; }

  void count_term() { ++terms_; }
  void spend(std::uint64_t steps) {
    steps_ += steps;
    if (steps_ >= next_check_) check();
  }
  [[nodiscard]] bool notes_reads() const { return footprint_ != nullptr; }
  void note_read(ConstraintId id) {
    if (footprint_ != nullptr) footprint_->insert(id);
  }

  // A meter for a part of the work that is left, which ends by add(). It notes what it reads in `own_footprint` if
  // there is one, and else in this meter's.
  [[nodiscard]] ExpansionMeter part(double sharpness, StackSet* own_footprint = nullptr) const;
  void add(const ExpansionMeter& part);
  // Tells the pool of this meter's steps, and throws Interrupted on a stop.
  void check();
  // A meter that decides as this one will, and whose steps count for nothing.
  [[nodiscard]] ExpansionMeter shadow() const;

  [[nodiscard]] Expansion result(Interval ratio) const { return {ratio, steps_, terms_}; }
  [[nodiscard]] double sharpness() const { return sharpness_; }
  [[nodiscard]] Runtime& runtime() const { return *runtime_; }

  ValueSet told_apart = 0;  // By the constraints that conditioning has read.
  ValueSet merged = 0;      // The values that it took to be interchangeable.
  CacheCounts cache;

 private:
  static constexpr int kMaxDepth = 200;
  static constexpr std::uint64_t kStepsPerCheck = 1U << 18U;

  Runtime* runtime_;
  Pool* pool_;
  StackSet* footprint_;
  std::uint64_t step_limit_;
  double sharpness_;
  std::uint64_t steps_ = 0;
  std::uint64_t pooled_ = 0;  // The steps that the pool knows of.
  std::uint64_t terms_ = 0;
  std::uint64_t next_check_ = kStepsPerCheck;
};

}  // namespace lllcount
