#include "methods/methods.hpp"

#include <atomic>
#include <cmath>

#include "lll/shapes.hpp"
#include "methods/strips/strips.hpp"
#include "methods/strips/tuning.hpp"

#include "schedule/explain.hpp"

namespace lllcount::strips {
namespace {

using namespace tuning::strips;

struct Forecast {
  double steps_each = 0;  // For one constraint.
  double most_each = 0;
  ExtendedFloat neg_log;
  ExtendedFloat seam_width;
};

struct Outcome {
  Bounded seam;
  Bounded interior;
};

class StripCounter final : public CountingMethod {
 public:
  explicit StripCounter(const MethodContext& context) : context_(context), problem_(context.problem) {
    const auto is_unfit = [&](ComponentId id) {
      return problem_.components[id].has_opaque || !problem_.components[id].has_witness;
    };
    applies_ = context.size >= kFewest * shortest_ && context.target.is_whole(problem_) && !problem_.is_scattered &&
               context.target.where(problem_, is_unfit, context.runtime).is_empty();
    yields_ = applies_ && looks_repetitive(problem_, context.runtime);
  }

  [[nodiscard]] double cost(const Goal& goal) const override {
    if (!applies_) return kInfinity;
    if (!forecast_) return yields_ ? kTrialSteps / 2 : 0;
    return length_for(goal) ? forecast_->steps_each * static_cast<double>(context_.size) : kInfinity;
  }

  Turn work(const Goal& goal, double steps) override {
    const bool is_hopeful = applies_ && !forecast_;
    const double spent = is_hopeful ? try_some_cuts() : 0;
    if (is_hopeful) steps = std::min(steps, kCheap * static_cast<double>(context_.size));
    if (cost(goal) >= steps) return {spent};
    return {spent + pass(length_for(goal).value_or(kLongest))};
  }

  [[nodiscard]] std::string obstacle(const Figures& figures) const override { return explain::slow_expansion(figures); }

 private:
  // The width is that of the seams, so it falls as the strips grow.
  [[nodiscard]] std::optional<std::size_t> length_for(const Goal& goal) const {
    const ExtendedFloat allowed = goal.allowed_width(forecast_->neg_log) * kSeamAim;
    const std::size_t size = context_.target.size();
    const double strips = forecast_->seam_width.is_zero() ? kInfinity : (allowed / forecast_->seam_width).value();
    const double length = std::max(static_cast<double>(size) / strips, static_cast<double>(next_length_));
    if (!(length <= static_cast<double>(std::min(kLongest, size / 2)))) return std::nullopt;
    return static_cast<std::size_t>(length);
  }

  double try_some_cuts() {
    const std::size_t strips = context_.target.size() / shortest_;
    struct Trial {
      Outcome outcome;
      double counted = 0;
    };
    std::atomic<bool> has_failed = false;  // Then no trial is read, so the others need not begin.
    const std::vector<Trial> trials = context_.runtime.map(Blocks(kTrials, 1), [&](const Block& block) {
      Trial trial;
      if (has_failed) return trial;
      Strip strip(problem_, context_.target, shortest_, (2 * block.index + 1) * strips / (2 * kTrials),
                  context_.runtime);
      const auto counts = [&] {
        trial = {{strip.seam(kTrialSteps), strip.interior(kTrialSteps, kTrialLength)},
                 static_cast<double>(std::min(strip.interior_size(), kTrialLength))};
        return trial.outcome.seam.is_counted && trial.outcome.interior.is_counted;
      };
      if (strip.seam_size() * kSeamShare > shortest_ || !counts()) has_failed = true;
      return trial;
    });
    if (has_failed) {
      applies_ = false;
      return 0;
    }
    Forecast& forecast = forecast_.emplace();
    double spent = 0;
    for (const auto& [outcome, counted] : trials) {
      const double each = outcome.interior.steps / std::max(counted, 1.0);
      forecast.steps_each += (each + outcome.seam.steps / static_cast<double>(shortest_)) / kTrials;
      forecast.most_each = std::max(forecast.most_each, each);
      forecast.neg_log +=
          outcome.interior.neg_log.lower * (static_cast<double>(context_.size) / kTrialLength / kTrials);
      forecast.seam_width += outcome.seam.neg_log.width() * (1.0 / kTrials);
      spent += outcome.seam.steps + outcome.interior.steps;
    }
    applies_ = forecast.most_each > 0;
    return spent;
  }

  double pass(std::size_t length) {
    const std::size_t strips = Blocks(context_.target.size(), length).count();
    const auto outcomes = context_.runtime.share("certifying", strips, [&](std::size_t index) {
      Strip strip(problem_, context_.target, length, index, context_.runtime);
      return Outcome{strip.seam(kTrialSteps), strip.interior(kMargin * forecast_->most_each)};
    });
    std::vector<NegLog> neg_logs;
    double spent = 0;
    for (const std::optional<Outcome>& outcome : outcomes) {
      if (!outcome) context_.runtime.throw_stopped();
      neg_logs.push_back(outcome->seam.neg_log + outcome->interior.neg_log);
      spent += outcome->seam.steps + outcome->interior.steps;
      applies_ = applies_ && outcome->interior.is_counted;
    }
    context_.known.prove(sum(neg_logs));
    forecast_->seam_width = sum(neg_logs).width() / static_cast<double>(strips);
    next_length_ = length + length / 2;
    return spent;
  }

  const MethodContext& context_;
  const Problem& problem_;
  std::size_t shortest_ = context_.runtime.tuning().shortest_strip;
  bool applies_ = false;
  bool yields_ = false;  // Expansions that the cache can spare are cheaper still, and get the first turn.
  std::optional<Forecast> forecast_;
  std::size_t next_length_ = shortest_;
};

}  // namespace

}  // namespace lllcount::strips

std::unique_ptr<lllcount::CountingMethod> lllcount::make_strips(const MethodContext& context) {
  return std::make_unique<strips::StripCounter>(context);
}
