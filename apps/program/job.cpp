#include "program/job.hpp"

#include <fmt/format.h>
#include <tbb/global_control.h>
#include <unistd.h>

#include <algorithm>
#include <lllcount/errors.hpp>
#include <mutex>
#include <new>

#include "program/answers.hpp"
#include "program/draw_printer.hpp"
#include "program/memory_limit.hpp"
#include "program/naming.hpp"
#include "program/progress_bar.hpp"
#include "program/threads.hpp"

namespace lllcount::cli {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

// The cache gets at most one part in this many of the memory limit.
constexpr std::size_t kCacheShare = 4;
// How long a reader that should stop is waited for.
constexpr int kGraceTicks = 4;

class Job {
 public:
  Job(const Invocation& invocation, Machine& machine)
      : invocation_(invocation),
        machine_(machine),
        context_{.invocation = invocation, .spill = spill},
        bar_(machine.speaks() && (invocation.progress || (!invocation.quiet && isatty(STDERR_FILENO) == 1))),
        limit_(std::in_place, invocation.memory_limit) {}

  Outcome run() {
    const std::jthread watcher = start_ticking([this] { tick(); });
    try {
      read();
      return answer(*instance_);
    } catch (const Interrupted& error) {
      return give_up(error.what());
    } catch (const std::bad_alloc&) {
      return give_up(invocation_.memory_limit ? "the memory limit was reached" : "memory ran out");
    }
  }

 private:
  // With the time that is left.
  Resources resources() {
    Resources left = invocation_.options.resources;
    if (left.time_limit) left.time_limit = std::max(*left.time_limit - elapsed(), Seconds(0));
    left.stop = machine_.stop_source().get_token();
    left.on_progress = [this](const Progress& progress) { bar_.update(progress); };
    if (invocation_.verbose && machine_.speaks()) left.on_decision = [this](std::string_view line) { log(line); };
    return left;
  }

  [[nodiscard]] Seconds elapsed() const { return Clock::now() - start_; }

  void log(std::string_view line) { bar_.print(fmt::format("[{:7.3f} s] {}", elapsed().count(), line)); }

  void warn(const std::string& warning) {
    const std::scoped_lock lock(mutex_);
    context_.warnings.push_back(warning);
    if (machine_.speaks() && !invocation_.quiet) bar_.print("warning: " + warning);
  }

  void read() {
    ReadOptions options = invocation_.reading;
    options.resources = resources();
    options.on_warning = [this](const std::string& warning) { warn(warning); };
    bar_.update({"reading"});
    Instance instance = read_files({invocation_.operands.begin(), invocation_.operands.end()}, options);
    const std::scoped_lock lock(mutex_);
    reading_ = false;
    context_.instance = &instance_.emplace(std::move(instance));
    context_.read_seconds = elapsed().count();
    if (options.resources.on_decision)
      log(fmt::format("read {} variables and {} constraints", instance_->variable_count(),
                      instance_->constraint_count()));
    context_.assumptions = find_assumptions(*instance_, invocation_.assumptions);
    if (const auto contradiction = find_contradiction(*instance_, context_.assumptions)) warn(*contradiction);
  }

  Outcome answer(const Instance& instance) {
    bar_.update({"analysing"});
    Options options = invocation_.options;
    options.resources = resources();
    options.assumptions = context_.assumptions;
    if (const auto limit = invocation_.memory_limit) {
      options.cache_bytes = std::min(options.cache_bytes, *limit / kCacheShare);
    }
    if (invocation_.command == Command::count) return conclude(machine_.count(instance, options));
    if (invocation_.command == Command::sample) return conclude(draw(instance, options));
    if (invocation_.command == Command::inspect) {
      return conclude(inspect(instance, options.resources, options.assumptions));
    }
    if (invocation_.variable == "all") return conclude(variable_marginals(instance, options));
    if (invocation_.variable) {
      return conclude(variable_marginal(instance, find_variable(instance, *invocation_.variable), options));
    }
    const std::size_t number = invocation_.constraint.value();
    if (number > instance.constraint_count()) {
      throw UsageError(fmt::format("--constraint is {}, but the file has {}", number, instance.constraint_count()));
    }
    return conclude(machine_.marginal(instance, number - 1, options));
  }

  SampleReport draw(const Instance& instance, const Options& options) {
    const bool shares_terminal = isatty(STDOUT_FILENO) == 1;
    const auto take = [&](const Draw& draw) {
      if (shares_terminal) bar_.hide();
      printer_.print(draw);
    };
    printer_.begin(context_);
    SampleReport report = sample(instance, invocation_.draws, take,
                                 {options.seed, invocation_.approximate, options.assumptions, options.resources});
    printer_.end();
    return report;
  }

  template <class Answer>
  Outcome conclude(const Answer& answer) {
    limit_.reset();
    return outcome_of(answer, context_);
  }

  // The outcome of a job that has no result from the library.
  Outcome give_up(std::string_view cause) {
    const std::scoped_lock lock(mutex_);
    limit_.reset();
    reading_ = false;
    if (!context_.was_read()) context_.read_seconds = elapsed().count();
    const std::string reason = fmt::format("{}{}", cause, context_.was_read() ? "" : " while reading the input");
    if (!machine_.speaks()) return {ExitCode::not_reached, "", "lllcount: " + reason};
    if (invocation_.command != Command::sample) return outcome_without_answer(reason, context_);
    return conclude(SampleReport{SampleStatus::stopped, printer_.printed(), printer_.all_exact(), {}, reason});
  }

  // A reader that is blocked on a silent pipe never sees a stop, so the watcher answers in its place.
  void tick() {
    bar_.draw();
    if (invocation_.command == Command::sample) printer_.flush();
    const auto time_limit = invocation_.options.resources.time_limit;
    const bool stopped = machine_.stop_source().stop_requested();
    if (!stopped && !(time_limit && elapsed() >= *time_limit)) return;
    const std::scoped_lock lock(mutex_);
    if (!reading_ || ++overdue_ticks_ < kGraceTicks) return;
    bar_.hide();
    end_process(deliver(give_up(stopped ? "stopped on request" : "the time limit was reached")));
  }

  const Invocation& invocation_;
  Machine& machine_;
  Clock::time_point start_ = Clock::now();
  std::recursive_mutex mutex_;  // Keeps the watcher from answering while the reader returns.
  bool reading_ = true;
  int overdue_ticks_ = 0;
  Context context_;
  std::optional<Instance> instance_;
  DrawPrinter printer_;
  ProgressBar bar_;
  std::optional<MemoryLimit> limit_;  // Lifted before a result is printed.
};

}  // namespace

Outcome run_job(const Invocation& invocation, Machine& machine) {
  // oneTBB starts no more threads than there are cores unless it is told to.
  std::optional<tbb::global_control> parallelism;
  if (const unsigned threads = invocation.options.resources.threads; threads > 0) {
    parallelism.emplace(tbb::global_control::max_allowed_parallelism, threads);
  }
  return Job(invocation, machine).run();
}

}  // namespace lllcount::cli
