// Spreading a heavy expansion over tasks.
//
// The terms of a rule follow one another: each one's bounds weigh the next, and one that is exactly 0 stays out of the
// system. A rule that is split is therefore walked twice. The first walk only sketches its heavy terms, steers by those
// sketches, and sets each aside with a copy of the system as it stands. Tasks expand them in full, and may split in
// turn. The second walk takes the same turns, and puts the full bounds where the sketches were.
#pragma once

#include <cmath>
#include <functional>
#include <optional>
#include <stdexcept>
#include <vector>

#include "methods/correlation_decay/meter.hpp"
#include "methods/correlation_decay/tuning.hpp"

namespace lllcount {

// The base of an expander, which can be copied, and whose every term leaves the system as it found it. Which terms a
// rule asks for may depend on which of the earlier ones were exactly 0, but not otherwise on their bounds.
//
// Its stacked() is the number of constraints that a copy holds.
// expand(expander, scale) bounds one term by its rule, with its weight times `scale`.
template <class Expander>
class Splitting {
 protected:
  // Expands a term in about `tasks` tasks. Its bounds depend on that number, but not on who runs them.
  template <class Expand>
  Interval spread(ExpansionMeter& meter, double tasks, const Expand& expand) {
    meter_ = &meter;
    split_ = nullptr;
    return tasks < 2 ? expand(self(), 1.0) : Split(self(), tasks).run(expand);
  }

  // The bounds on a term of the rule under way: `leaf`, or narrower ones if its `gain` is worth it.
  template <class Expand>
  Interval refined(Interval leaf, double gain, int depth, const Expand& expand) {
    if (split_ != nullptr) [[unlikely]] {
      return split_->term(leaf, gain, depth, expand);
    }
    return meter_->should_expand(gain, depth) ? expand(self(), 1.0) : leaf;
  }

  ExpansionMeter& meter() { return *meter_; }

 private:
  class Split;

  Expander& self() { return static_cast<Expander&>(*this); }

  ExpansionMeter* meter_ = nullptr;
  Split* split_ = nullptr;
};

template <class Expander>
class Splitting<Expander>::Split {
 public:
  using Expand = std::function<Interval(Expander&, double)>;

  Split(Expander& expander, double tasks)
      : expander_(expander), own_(*expander.meter_), below_(own_.part(own_.sharpness())), tasks_(tasks) {}

  Interval run(const Expand& expand) {
    ExpansionMeter shadow = own_.shadow();
    expander_.split_ = this;
    expand(expander_, 1);
    expand_set_aside();
    own_.add(below_);
    expander_.meter_ = &shadow;
    replayed_ = 0;
    const Interval bounds = own_.is_exhausted() ? Interval{0, kInfinity} : expand(expander_, 1);
    expander_.meter_ = &own_;
    expander_.split_ = nullptr;
    return bounds;
  }

  template <class TermExpand>
  [[gnu::noinline]] Interval term(Interval leaf, double gain, int depth, TermExpand expand) {
    if (replayed_) return replay(leaf);
    terms_.push_back({leaf, leaf});
    if (!own_.should_expand(gain, depth) || below_.is_exhausted()) return leaf;
    using namespace tuning::split;
    gain = std::min(gain, std::max(own_.sharpness(), kLeastGain));
    const bool is_light = gain < kLeastGain;
    const double first_gain = is_light ? gain : std::min(gain * kSketchShare, kSketchGain);
    below_.told_apart |= own_.told_apart;
    ExpansionMeter meter = below_.part(first_gain);
    expander_.meter_ = &meter;
    expander_.split_ = nullptr;
    const Interval bounds = terms_.back().bounds = expand(expander_, first_gain / gain);
    expander_.meter_ = &own_;
    expander_.split_ = this;
    below_.add(meter);
    if (is_light || bounds.upper == 0) return bounds;
    set_aside_.push_back({terms_.size() - 1, gain, expander_, expand, {}, {}});
    if (set_aside_.size() >= kMostSetAside || set_aside_.size() * expander_.stacked() >= kMostCopied)
      expand_set_aside();
    return bounds;
  }

 private:
  struct Term {
    Interval leaf;
    Interval bounds;
  };
  struct Heavy {
    std::size_t term;
    double gain;
    Expander expander;
    Expand expand;
    std::optional<StackSet> footprint;
    std::optional<ExpansionMeter> meter;
  };

  Interval replay(Interval leaf) {
    const Term& term = terms_.at((*replayed_)++);
    if (term.leaf.lower != leaf.lower || term.leaf.upper != leaf.upper) {
      throw std::logic_error("the second walk of a split expansion left the path of the first");
    }
    return term.bounds;
  }

  // The limit on terms that goes with the sharpness is dealt out by gain. The cost grows more slowly than the gain, so
  // the tasks go by its root.
  void expand_set_aside() {
    double gains = 0;
    double roots = 0;
    for (const Heavy& heavy : set_aside_) {
      gains += heavy.gain;
      roots += std::sqrt(heavy.gain);
    }
    own_.runtime().fork(set_aside_.size(), [&](std::size_t index) {
      Heavy& heavy = set_aside_[index];
      const double share = heavy.gain / gains;
      ExpansionMeter& meter = heavy.meter.emplace(below_.part(own_.sharpness() * share, &heavy.footprint.emplace()));
      Expander expander = heavy.expander;  // In memory that this thread touches first.
      Interval& bounds = terms_[heavy.term].bounds;
      bounds = expander.spread(meter, tasks_ * std::sqrt(heavy.gain) / roots, heavy.expand);
      bounds.upper = std::max(bounds.upper, kTiny);  // The first walk has kept it in the system.
      meter.check();
    });
    for (const Heavy& heavy : set_aside_) below_.add(*heavy.meter);
    set_aside_.clear();
  }

  Expander& expander_;
  ExpansionMeter& own_;   // For the rule itself, so that it decides alike on both walks,
  ExpansionMeter below_;  // and for its terms.
  double tasks_;
  std::vector<Term> terms_;
  std::vector<Heavy> set_aside_;
  std::optional<std::size_t> replayed_;  // The terms that the second walk has met.
};

}  // namespace lllcount
