// The methods of the samplers that run in lanes: rejection, Karp-Luby, coupling and annealing.

#include <bit>
#include <cmath>

#include "bitslice/annealing/starts.hpp"
#include "samplers/methods.hpp"
#include "schedule/tuning.hpp"

namespace lllcount::samplers {
namespace {

using Kernel = std::function<SampleBatches(const Batches&, std::uint64_t batches, const bitslice::Key&)>;

constexpr auto kLanes = static_cast<double>(bitslice::kLanes);

// Finds the share of a kernel's tries that it keeps.
class Pilot {
 public:
  Pilot(SamplingContext& context, std::string_view name, Kernel kernel)
      : context_(context), name_(name), kernel_(std::move(kernel)) {}

  [[nodiscard]] bool is_done() const { return hits_ >= tuning::kEnoughHits; }
  [[nodiscard]] bool is_hopeful() const { return hits_ > 0 || batches_ < tuning::kHopefulBatches; }
  [[nodiscard]] double next_batches() const { return std::max(1.0, (tuning::kGrowth - 1) * batches_); }

  // A batch takes so many steps.
  Attempt go(double steps) {
    const Batches& batches = *context_.batches();
    const double per_task = std::min(std::ceil(tuning::kTaskSteps / steps), next_batches());
    const auto tasks = static_cast<std::size_t>(std::ceil(next_batches() / per_task));
    std::atomic<std::uint64_t> hits = 0;
    context_.runtime.for_each(tasks, [&](std::size_t task) {
      const bitslice::Key key = context_.request.trial_key(tasks_ + task);
      for (const SampleBatch& sample_batch : kernel_(batches, static_cast<std::uint64_t>(per_task), key)) {
        hits += static_cast<std::uint64_t>(std::popcount(sample_batch.lanes));
      }
    });
    tasks_ += tasks;
    batches_ += static_cast<double>(tasks) * per_task;
    hits_ += static_cast<double>(hits);
    return hits_ > 0 ? Attempt{sampler(hits_ / batches_, steps)} : Attempt{};
  }

 private:
  // If a batch keeps `yield` draws.
  [[nodiscard]] Sampler sampler(double yield, double steps) const {
    const Request& request = context_.request;
    const std::shared_ptr<const Batches> batches = context_.batches();
    Buffer<Variable> origins;
    for (const Variable variable : batches->network().origins())
      origins.push_back(request.component.variables()[variable]);
    // A sample batch is as large with one draw as with 64.
    const double sample_batches = std::min<double>(yield, bitslice::kWords);
    const double per_task = std::ceil(std::min({tuning::kTaskSteps / steps, request.most_per_task / yield,
                                                std::max(request.most_per_task / 64, 1.0) / sample_batches}));
    const auto draw = [=, kernel = kernel_](const bitslice::Key& key) {
      return kernel(*batches, static_cast<std::uint64_t>(per_task), key);
    };
    return {name_, std::make_shared<const Packing>(batches->network().system().variables, std::move(origins)), draw,
            per_task * yield, per_task * steps};
  }

  SamplingContext& context_;
  std::string_view name_;
  Kernel kernel_;
  std::uint64_t tasks_ = 0;
  double batches_ = 0;
  double hits_ = 0;
};

double rejection_steps(const bitslice::Costs& costs) { return 10 + costs.draws + costs.tests; }
double sweep_steps(const bitslice::Costs& costs) {
  return 10 + costs.draws + 2 * (costs.tests + costs.retests + costs.literals);
}

// A sampler whose only unknown is the share that it keeps.
class RejectionMethod final : public SamplingMethod {
 public:
  RejectionMethod(SamplingContext& context, std::string_view name, Kernel kernel,
                  std::function<double(const bitslice::Costs&)> steps, double patience)
      : context_(context), pilot_(context, name, std::move(kernel)), steps_(std::move(steps)), patience_(patience) {}

  [[nodiscard]] Price price() const override {
    if (pilot_.is_done()) return {};
    const bitslice::Costs& costs = context_.costs();
    // A pilot that goes on has shown that few tries are kept.
    const double most_kept = pilot_.next_batches() > 1 ? tuning::kGrowth * tuning::kEnoughHits : kLanes;
    const double trial = pilot_.next_batches() * steps_(costs);
    return {costs.layout + trial, costs.layout + std::max(patience_, steps_(costs)), trial / most_kept,
            pilot_.is_hopeful() ? Hope::fair : Hope::faint};
  }

  Attempt go() override {
    context_.batches();
    return pilot_.go(steps_(context_.costs()));
  }

 private:
  SamplingContext& context_;
  Pilot pilot_;
  std::function<double(const bitslice::Costs&)> steps_;
  double patience_;
};

// Takes turns between seeking a lower temperature at which sweeps coalesce, and finding how many of its samples are
// solutions.
class CouplingMethod final : public SamplingMethod {
 public:
  explicit CouplingMethod(SamplingContext& context) : context_(context) {}

  [[nodiscard]] Price price() const override {
    const bitslice::Costs& costs = context_.costs();
    const double sweep = sweep_steps(costs);
    const double trial = costs.layout + std::min(seeking(), piloting()) * sweep;
    if (pilot_ && start_.stage == 0)
      return {trial, kInfinity, static_cast<double>(start_.sweeps) * sweep / kLanes, Hope::sure};
    const double most_sweeps = std::max(tuning::kSweepingPatience / sweep, tuning::kPatientSweeps);
    const double patience =
        std::min((most_sweeps - sweeps_) * sweep,
                 lllcount::tuning::scheduler::kPatience.at(context_.request.component.system().size()));
    return {trial, costs.layout + patience, kFewestSweeps * sweep / kLanes,
            search_.is_stuck() && !has_drawn_ ? Hope::faint : Hope::fair};
  }

  Attempt go() override {
    const Batches& batches = *context_.batches();
    const double sweep = sweep_steps(context_.costs());
    sweeps_ += std::min(seeking(), piloting());
    if (piloting() <= seeking()) {
      Attempt finding = pilot_->go(static_cast<double>(start_.sweeps) * sweep);
      // If there were a solution, every run that coalesces at temperature 0 would hold one.
      finding.is_impossible = start_.stage == 0 && !finding.sampler;
      finding.variant = start_.stage;
      has_drawn_ = has_drawn_ || finding.sampler;
      return finding;
    }
    search_.go_on(annealing::Runs(batches.terrain(), context_.runtime), context_.request.trial_key(0), 0);
    const std::optional<annealing::Start> start = search_.start();
    if (!start || (pilot_ && start->stage == start_.stage)) return {};
    start_ = *start;
    pilot_.emplace(context_, "settling", [start](const Batches& own, std::uint64_t count, const bitslice::Key& key) {
      return own.coalesce(*start, count, key);
    });
    return {};
  }

 private:
  static constexpr double kFewestSweeps = 8;

  // The sweeps of the next trial of each sort.
  [[nodiscard]] double seeking() const {
    return search_.is_over() ? kInfinity : static_cast<double>(search_.next_sweeps());
  }
  [[nodiscard]] double piloting() const {
    if (!pilot_ || pilot_->is_done()) return kInfinity;
    return pilot_->next_batches() * static_cast<double>(start_.sweeps);
  }

  SamplingContext& context_;
  annealing::StartSearch search_;
  annealing::Start start_;
  std::optional<Pilot> pilot_;
  double sweeps_ = 0;  // Of all trials so far.
  bool has_drawn_ = false;
};

// Goes down ever more slowly, until runs end in solutions.
class AnnealingMethod final : public SamplingMethod {
 public:
  explicit AnnealingMethod(SamplingContext& context) : context_(context) {}

  [[nodiscard]] Price price() const override {
    if (is_done_) return {};
    return {steps(), sweeps_ * annealing::kStages < kPatientSweeps ? steps() : tuning::kSweepingPatience, 0};
  }

  Attempt go() override {
    context_.batches();
    Pilot pilot(context_, "annealing",
                [sweeps = sweeps_](const Batches& own, std::uint64_t count, const bitslice::Key& key) {
                  return own.anneal(sweeps, count, key);
                });
    Attempt finding = pilot.go(steps());
    is_done_ = pilot.is_done();
    sweeps_ *= static_cast<std::size_t>(tuning::kGrowth);
    return finding;
  }

 private:
  static constexpr std::size_t kPatientSweeps = 2000;

  [[nodiscard]] double steps() const {
    const bitslice::Costs& costs = context_.costs();
    const double sweep = costs.only_clauses ? 100 + costs.draws + 2 * costs.literals : sweep_steps(costs);
    return static_cast<double>(sweeps_ * annealing::kStages) * sweep;
  }

  SamplingContext& context_;
  std::size_t sweeps_ = tuning::kLeastSweepsPerTemperature;
  bool is_done_ = false;
};

}  // namespace

const std::shared_ptr<const Batches>& SamplingContext::batches() {
  if (batches_) return batches_;
  batches_ = std::make_shared<const Batches>(request.component.sliced(), runtime);
  costs_ = bitslice::Costs(batches_->network());
  return batches_;
}

std::unique_ptr<SamplingMethod> make_rejection(SamplingContext& context) {
  const auto kernel = [fails = context.request.component.counts_failures()](const Batches& own, std::uint64_t count,
                                                                            const bitslice::Key& key) {
    return own.reject(fails, count, key);
  };
  return std::make_unique<RejectionMethod>(context, "rejection", kernel, rejection_steps,
                                           tuning::kRejectionPatience.at(context.request.component.system().size()));
}

// At least one try in as many as there are constraints is kept, so it needs no limit.
std::unique_ptr<SamplingMethod> make_karp_luby(SamplingContext& context) {
  const Component& component = context.request.component;
  if (!component.counts_failures() || component.has_circuit() || component.has_oracle()) return nullptr;
  const auto kernel = [](const Batches& own, std::uint64_t count, const bitslice::Key& key) {
    return own.cover(count, key);
  };
  const auto steps = [size = static_cast<double>(component.system().size())](const bitslice::Costs& costs) {
    const double preparations = std::min(kLanes, bitslice::kWords * size);
    return rejection_steps(costs) + kLanes * (15 + costs.literals / size) + preparations * costs.preparing / size;
  };
  return std::make_unique<RejectionMethod>(context, "coverage", kernel, steps, kInfinity);
}

std::unique_ptr<SamplingMethod> make_coupling(SamplingContext& context) {
  return context.request.component.counts_failures() ? nullptr : std::make_unique<CouplingMethod>(context);
}

std::unique_ptr<SamplingMethod> make_annealing(SamplingContext& context) {
  return context.request.component.counts_failures() ? nullptr : std::make_unique<AnnealingMethod>(context);
}

}  // namespace lllcount::samplers
