// Counting by branching: give one variable each of its values, propagate, split what is left into components, and
// multiply. A component is answered in closed form, from the cache or by a sweep if it can be, and else branched on.
#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "exact/cache.hpp"
#include "exact/components.hpp"
#include "exact/residuals.hpp"
#include "exact/sweep.hpp"

namespace lllcount::exact {

template <class Measure>
class Search {
 public:
  using Outcome = typename Measure::Outcome;

  Search(Residuals& residuals, Meter& meter, std::size_t cache_bytes)
      : residuals_(residuals), meter_(meter), sweep_(residuals, meter), cache_(cache_bytes) {}

  // The event that every loaded piece is as it must be. No variable's weights may all be zero.
  Outcome run(Range loaded) {
    start(loaded);
    while (true) {
      Frame& frame = frames_[depth_];
      if (!frame.product.is_zero() && frame.next_component < components_.size()) {
        visit(components_[frame.next_component++]);
      } else if (depth_ > 0) {
        close_branch();
      } else {
        return frame.product.finish(meter_);
      }
    }
  }

  // The event that an atom holds, where domain_of(variable) gives a variable's domain.
  template <class DomainOf>
  Outcome atom_holds(std::span<const Literal> literals, DomainOf&& domain_of) {
    meter_.charge(20 + 6 * literals.size());
    all_match_.clear();
    for (const Literal literal : literals) all_match_.times_setting(domain_of(literal.variable), literal.value);
    return Measure::complement(all_match_.finish(meter_));
  }

  // Frees the cache. A later call must not find it anyway, or its steps would depend on this one.
  void forget() { cache_.clear(); }

 private:
  // A component that is being branched on. Frames live on the heap, so no depth overflows a thread's stack. The first
  // stands for the whole call and has only a product.
  struct Frame {
    Range component;
    std::string key;
    Setting decision{};
    Outcome sum;                        // Of the finished branches.
    typename Measure::Product product;  // Of the open branch's finished components.
    Residuals::Mark mark;
    std::size_t first_component = 0;
    std::size_t next_component = 0;
    std::size_t sweep_below = 0;  // A sweep that failed is not tried again until the component is a good deal smaller.
  };

  void start(Range loaded) {
    const std::size_t variables = residuals_.domains().size();
    meter_.charge(50 + 3 * variables);
    subsumption_.reset(variables);
    splitter_.reset(variables);
    survey_.reset(variables);
    sweep_.reset(variables);
    components_.clear();
    depth_ = 0;
    key_bytes_ = 0;
    Frame& root = frames_.front();
    root.next_component = 0;
    root.sweep_below = std::numeric_limits<std::size_t>::max();
    if (record_forced(root, residuals_.settle(loaded))) splitter_.split(residuals_, loaded, components_, meter_);
  }

  // Starts a frame's product with what propagation found. False if that is zero.
  bool record_forced(Frame& frame, bool possible) {
    frame.product.clear();
    if (!possible) {
      frame.product.times_never();
      return false;
    }
    meter_.charge(6 * residuals_.forced().size());
    for (const Setting setting : residuals_.forced())
      frame.product.times_setting(domain(setting.variable), setting.value);
    return !frame.product.is_zero();
  }

  void visit(Range component) {
    Frame& parent = frames_[depth_];
    const Piece first = residuals_.pieces(component).front();
    if (component.size() == 1 && first.kind == Kind::atom) {
      return parent.product.times(
          atom_holds(residuals_.literals(first), [&](Variable variable) -> const Domain& { return domain(variable); }));
    }
    key_.clear();
    if (depth_ > 0) {  // The components of the whole call come only once.
      keys_.write(residuals_, component, key_, meter_);
      if (const Outcome* known = cache_.find(key_)) return parent.product.times(*known);
    }
    survey_.take(residuals_, component, meter_);
    if (component.size() >= parent.sweep_below) return push_frame(component, parent.sweep_below);
    if (std::optional<Outcome> swept = sweep_.run(component, survey_)) return deliver(key_, std::move(*swept));
    push_frame(component, component.size() - component.size() / 4);
  }

  void deliver(const std::string& key, Outcome outcome) {
    frames_[depth_].product.times(outcome);
    if (key.empty()) return;
    meter_.charge(300 + key.size() / 2);
    cache_.insert(key, std::move(outcome));
  }

  void push_frame(Range component, std::size_t sweep_below) {
    if (++depth_ == frames_.size()) frames_.emplace_back();
    Frame& frame = frames_[depth_];
    frame.component = component;
    frame.key = key_;
    key_bytes_ += key_.size();
    residuals_.check_memory(key_bytes_);
    frame.decision = {survey_.busiest(), 0};
    frame.sum = Measure::empty_sum(survey_.variables(), residuals_.domains(), meter_);
    frame.mark = residuals_.mark();
    frame.first_component = components_.size();
    frame.sweep_below = sweep_below;
    open_branch(frame);
  }

  // Opens the branch of the frame's value, or of the next whose weight is not zero. False if there is none.
  bool open_branch(Frame& frame) {
    const std::span<const double> chances = domain(frame.decision.variable).chances;
    Value& value = frame.decision.value;
    while (value < chances.size() && chances[value] == 0) ++value;
    if (value == chances.size()) return false;
    meter_.charge(100);
    frame.next_component = frame.first_component;
    Range rest = frame.component;
    if (record_forced(frame, residuals_.branch(rest, frame.decision))) {
      subsumption_.drop_implied(residuals_, rest, meter_);
      splitter_.split(residuals_, rest, components_, meter_);
    }
    return true;
  }

  void close_branch() {
    Frame& frame = frames_[depth_];
    Measure::add_branch(frame.sum, domain(frame.decision.variable), frame.decision.value, frame.product.finish(meter_),
                        meter_);
    residuals_.pop_to(frame.mark);
    components_.resize(frame.first_component);
    ++frame.decision.value;
    if (open_branch(frame)) return;
    --depth_;
    key_bytes_ -= frame.key.size();
    deliver(frame.key, std::move(frame.sum));
  }

  [[nodiscard]] const Domain& domain(Variable variable) const { return residuals_.domains()[variable]; }

  Residuals& residuals_;
  Meter& meter_;
  Subsumption subsumption_;
  Splitter splitter_;
  Survey survey_;
  KeyWriter keys_;
  Sweep<Measure> sweep_;
  ComponentCache<Measure> cache_;
  std::vector<Frame> frames_ = std::vector<Frame>(1);
  std::size_t depth_ = 0;
  std::vector<Range> components_;  // Of all open branches, the deepest last.
  std::string key_;
  std::size_t key_bytes_ = 0;  // In the open frames.
  typename Measure::Product all_match_;
};

}  // namespace lllcount::exact
