// The scouts of the routes that run in lanes: rejection, Karp-Luby, coupling and annealing.

#include <bit>
#include <cmath>

#include "bitslice/annealing/starts.hpp"
#include "samplers/scouts.hpp"
#include "schedule/tuning.hpp"

namespace lllcount::samplers {
namespace {

using Kernel = std::function<SampleBatches(const Batches&, std::uint64_t batches, const bitslice::Key&)>;

constexpr auto kLanes = static_cast<double>(bitslice::kLanes);

// Finds the share of a kernel's tries that it keeps.
class Pilot {
 public:
  Pilot(Ground& ground, std::string_view name, Kernel kernel)
      : ground_(ground), name_(name), kernel_(std::move(kernel)) {}

  [[nodiscard]] bool is_done() const { return hits_ >= tuning::kEnoughHits; }
  [[nodiscard]] bool is_hopeful() const { return hits_ > 0 || batches_ < tuning::kHopefulBatches; }
  [[nodiscard]] double next_batches() const { return std::max(1.0, (tuning::kGrowth - 1) * batches_); }

  // A batch takes so many steps.
  Finding go(double steps) {
    const Batches& batches = *ground_.batches();
    const double per_task = std::min(std::ceil(tuning::kTaskSteps / steps), next_batches());
    const auto tasks = static_cast<std::size_t>(std::ceil(next_batches() / per_task));
    std::atomic<std::uint64_t> hits = 0;
    ground_.runtime.for_each(tasks, [&](std::size_t task) {
      const bitslice::Key key = ground_.order.trial_key(tasks_ + task);
      for (const SampleBatch& sample_batch : kernel_(batches, static_cast<std::uint64_t>(per_task), key)) {
        hits += static_cast<std::uint64_t>(std::popcount(sample_batch.lanes));
      }
    });
    tasks_ += tasks;
    batches_ += static_cast<double>(tasks) * per_task;
    hits_ += static_cast<double>(hits);
    return hits_ > 0 ? Finding{route(hits_ / batches_, steps)} : Finding{};
  }

 private:
  // If a batch keeps `yield` draws.
  [[nodiscard]] Route route(double yield, double steps) const {
    const Order& order = ground_.order;
    const std::shared_ptr<const Batches> batches = ground_.batches();
    Buffer<Variable> origins;
    for (const Variable variable : batches->network().origins()) origins.push_back(order.part.origins[variable]);
    // A sample batch is as large with one draw as with 64.
    const double sample_batches = std::min<double>(yield, bitslice::kWords);
    const double per_task = std::ceil(std::min({tuning::kTaskSteps / steps, order.most_per_task / yield,
                                                std::max(order.most_per_task / 64, 1.0) / sample_batches}));
    const auto draw = [=, kernel = kernel_](const bitslice::Key& key) {
      return kernel(*batches, static_cast<std::uint64_t>(per_task), key);
    };
    return {name_, std::make_shared<const Packing>(batches->network().system().variables, std::move(origins)), draw,
            per_task * yield, per_task * steps};
  }

  Ground& ground_;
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

// A route whose only unknown is the share that it keeps.
class Sifter final : public Scout {
 public:
  Sifter(Ground& ground, std::string_view name, Kernel kernel, std::function<double(const bitslice::Costs&)> steps,
         double patience)
      : ground_(ground), pilot_(ground, name, std::move(kernel)), steps_(std::move(steps)), patience_(patience) {}

  [[nodiscard]] Price price() const override {
    if (pilot_.is_done()) return {};
    const bitslice::Costs& costs = ground_.costs();
    // A pilot that goes on has shown that few tries are kept.
    const double most_kept = pilot_.next_batches() > 1 ? tuning::kGrowth * tuning::kEnoughHits : kLanes;
    const double trial = pilot_.next_batches() * steps_(costs);
    return {costs.layout + trial, costs.layout + std::max(patience_, steps_(costs)), trial / most_kept,
            pilot_.is_hopeful() ? Hope::fair : Hope::faint};
  }

  Finding go() override {
    ground_.batches();
    return pilot_.go(steps_(ground_.costs()));
  }

 private:
  Ground& ground_;
  Pilot pilot_;
  std::function<double(const bitslice::Costs&)> steps_;
  double patience_;
};

// Takes turns between seeking a lower temperature at which sweeps coalesce, and finding how many of its samples are
// solutions.
class CouplingScout final : public Scout {
 public:
  explicit CouplingScout(Ground& ground) : ground_(ground) {}

  [[nodiscard]] Price price() const override {
    const bitslice::Costs& costs = ground_.costs();
    const double sweep = sweep_steps(costs);
    const double trial = costs.layout + std::min(seeking(), piloting()) * sweep;
    if (pilot_ && start_.stage == 0)
      return {trial, kInfinity, static_cast<double>(start_.sweeps) * sweep / kLanes, Hope::sure};
    const double most_sweeps = std::max(tuning::kSweepingPatience / sweep, tuning::kPatientSweeps);
    const double patience = std::min((most_sweeps - sweeps_) * sweep,
                                     lllcount::tuning::scheduler::kPatience.at(ground_.order.part.system().size()));
    return {trial, costs.layout + patience, kFewestSweeps * sweep / kLanes,
            search_.is_stuck() && !has_drawn_ ? Hope::faint : Hope::fair};
  }

  Finding go() override {
    const Batches& batches = *ground_.batches();
    const double sweep = sweep_steps(ground_.costs());
    sweeps_ += std::min(seeking(), piloting());
    if (piloting() <= seeking()) {
      Finding finding = pilot_->go(static_cast<double>(start_.sweeps) * sweep);
      // If there were a solution, every run that coalesces at temperature 0 would hold one.
      finding.is_impossible = start_.stage == 0 && !finding.route;
      finding.variant = start_.stage;
      has_drawn_ = has_drawn_ || finding.route;
      return finding;
    }
    search_.go_on(annealing::Runs(batches.terrain(), ground_.runtime), ground_.order.trial_key(0), 0);
    const std::optional<annealing::Start> start = search_.start();
    if (!start || (pilot_ && start->stage == start_.stage)) return {};
    start_ = *start;
    pilot_.emplace(ground_, "settling", [start](const Batches& own, std::uint64_t count, const bitslice::Key& key) {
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

  Ground& ground_;
  annealing::StartSearch search_;
  annealing::Start start_;
  std::optional<Pilot> pilot_;
  double sweeps_ = 0;  // Of all trials so far.
  bool has_drawn_ = false;
};

// Goes down ever more slowly, until runs end in solutions.
class Annealer final : public Scout {
 public:
  explicit Annealer(Ground& ground) : ground_(ground) {}

  [[nodiscard]] Price price() const override {
    if (is_done_) return {};
    return {steps(), sweeps_ * annealing::kStages < kPatientSweeps ? steps() : tuning::kSweepingPatience, 0};
  }

  Finding go() override {
    ground_.batches();
    Pilot pilot(ground_, "annealing",
                [sweeps = sweeps_](const Batches& own, std::uint64_t count, const bitslice::Key& key) {
                  return own.anneal(sweeps, count, key);
                });
    Finding finding = pilot.go(steps());
    is_done_ = pilot.is_done();
    sweeps_ *= static_cast<std::size_t>(tuning::kGrowth);
    return finding;
  }

 private:
  static constexpr std::size_t kPatientSweeps = 2000;

  [[nodiscard]] double steps() const {
    const bitslice::Costs& costs = ground_.costs();
    const double sweep = costs.only_clauses ? 100 + costs.draws + 2 * costs.literals : sweep_steps(costs);
    return static_cast<double>(sweeps_ * annealing::kStages) * sweep;
  }

  Ground& ground_;
  std::size_t sweeps_ = tuning::kLeastSweepsPerTemperature;
  bool is_done_ = false;
};

}  // namespace

const std::shared_ptr<const Batches>& Ground::batches() {
  if (batches_) return batches_;
  batches_ = std::make_shared<const Batches>(order.part.indexed, runtime);
  costs_ = bitslice::Costs(batches_->network());
  return batches_;
}

std::unique_ptr<Scout> scout_rejection(Ground& ground) {
  const auto kernel = [fails = ground.order.part.fails](const Batches& own, std::uint64_t count,
                                                        const bitslice::Key& key) {
    return own.reject(fails, count, key);
  };
  return std::make_unique<Sifter>(ground, "rejection", kernel, rejection_steps,
                                  tuning::kRejectionPatience.at(ground.order.part.system().size()));
}

// At least one try in as many as there are constraints is kept, so it needs no limit.
std::unique_ptr<Scout> scout_karp_luby(Ground& ground) {
  const Part& part = ground.order.part;
  if (!part.fails || part.has_circuit() || part.has_callback()) return nullptr;
  const auto kernel = [](const Batches& own, std::uint64_t count, const bitslice::Key& key) {
    return own.cover(count, key);
  };
  const auto steps = [size = static_cast<double>(part.system().size())](const bitslice::Costs& costs) {
    const double preparations = std::min(kLanes, bitslice::kWords * size);
    return rejection_steps(costs) + kLanes * (15 + costs.literals / size) + preparations * costs.preparing / size;
  };
  return std::make_unique<Sifter>(ground, "coverage", kernel, steps, kInfinity);
}

std::unique_ptr<Scout> scout_coupling(Ground& ground) {
  return ground.order.part.fails ? nullptr : std::make_unique<CouplingScout>(ground);
}

std::unique_ptr<Scout> scout_annealing(Ground& ground) {
  return ground.order.part.fails ? nullptr : std::make_unique<Annealer>(ground);
}

}  // namespace lllcount::samplers
