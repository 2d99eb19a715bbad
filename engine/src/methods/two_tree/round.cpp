#include "methods/two_tree/round.hpp"

#include <cmath>

#include "methods/two_tree/estimator.hpp"

namespace lllcount {
namespace {

constexpr std::uint64_t kSamplesPerCall = 16 * kSlicedBatch;  // Keeps a stop prompt.
constexpr std::size_t kMostRecords = 1U << 18U;               // Of one stage; further groups wait for the next.

// A task is either a block of roots with few samples each, or one piece of a root with many.
struct Piece {
  ConstraintId root;
  std::uint64_t number;
  std::uint64_t samples;
};

struct TaskResult {
  RoundResult block;
  double piece_sum = 0;
};

std::size_t grain_for(std::size_t roots, double tasks) {
  return std::clamp<std::size_t>(roots / static_cast<std::size_t>(tasks), 4, 1024);
}

class RoundRunner {
 public:
  RoundRunner(const SamplePlan& plan, const Round& round, const UnconditionedDraw& draw, Runtime& runtime)
      : plan_(plan),
        problem_(plan.problem()),
        round_(round),
        draw_(draw),
        runtime_(runtime),
        // Enough tasks to balance a few cores, and for a long round enough for a cluster.
        tasks_(std::clamp(round.total_samples / 65536, 1024.0, 32768.0)),
        blocks_(plan.target().size(), grain_for(plan.target().size(), tasks_)),
        piece_size_(kSlicedBatch * std::max(std::ceil(round.total_samples / (tasks_ * kSlicedBatch)), 4.0)) {}

  std::vector<RoundResult> run() {
    const std::vector<Piece> pieces = cut_pieces();
    const std::size_t tasks = pieces.size() + blocks_.count();
    std::vector<RoundResult> groups;
    for (std::span numbers = round_.numbers; !numbers.empty();) {
      const auto wave = numbers.first(std::clamp<std::size_t>(kMostRecords / tasks, 1, numbers.size()));
      const auto results = runtime_.share("sampling", wave.size() * tasks, [&](std::size_t task) {
        return run_task(pieces, wave[task / tasks], task % tasks);
      });
      for (std::size_t group = 0; group < wave.size(); ++group) {
        groups.push_back(add_up(pieces, std::span(results).subspan(group * tasks, tasks)));
      }
      numbers = numbers.subspan(wave.size());
    }
    return groups;
  }

 private:
  [[nodiscard]] TaskResult run_task(std::span<const Piece> pieces, std::uint64_t group, std::size_t task) const {
    Estimator estimator(problem_, plan_.worst().load, plan_.worst().max_probability, runtime_);
    if (task >= pieces.size()) return {run_block(blocks_[task - pieces.size()], group, estimator)};
    Stream stream(round_.seed, group, pieces[task].root, pieces[task].number);
    return {{}, draw_sum(pieces[task].root, pieces[task].samples, estimator, stream)};
  }

  [[nodiscard]] RoundResult add_up(std::span<const Piece> pieces,
                                   std::span<const std::optional<TaskResult>> results) const {
    RoundResult total;
    double sum = 0;
    for (std::size_t task = 0; task < results.size(); ++task) {
      const std::optional<TaskResult>& result = results[task];
      if (!result) runtime_.throw_stopped();
      total.neg_log += result->block.neg_log;
      total.samples += result->block.samples;
      if (task >= pieces.size()) continue;
      const ConstraintId root = pieces[task].root;
      sum += result->piece_sum;
      total.samples += pieces[task].samples;
      if (task + 1 < pieces.size() && pieces[task + 1].root == root) continue;
      total.neg_log.add_factor(problem_.probability(root), std::exchange(sum, 0) / allot(root).samples);
    }
    return total;
  }

  [[nodiscard]] Allotment allot(ConstraintId root) const { return plan_.allot(root, round_.total_samples); }

  std::vector<Piece> cut_pieces() {
    const auto found = runtime_.map(Blocks(plan_.target().size()), [&](const Block& block) {
      std::vector<Piece> pieces;
      for (const ConstraintId root : plan_.target().roots(problem_, block)) {
        const double samples = allot(root).samples;
        if (samples <= piece_size_) continue;
        const auto size = static_cast<std::uint64_t>(piece_size_);
        const auto all = static_cast<std::uint64_t>(samples);
        for (std::uint64_t done = 0; done < all; done += size)
          pieces.push_back({root, done / size, std::min(size, all - done)});
      }
      return pieces;
    });
    const auto all = found | std::views::join;
    return {all.begin(), all.end()};
  }

  RoundResult run_block(const Block& block, std::uint64_t group, Estimator& estimator) const {
    RoundResult result;
    for (const ConstraintId root : plan_.target().roots(problem_, block)) {
      const Allotment allotment = allot(root);
      if (allotment.samples > piece_size_) continue;
      Stream stream(round_.seed, group, root);
      double ratio = allotment.centre;
      if (allotment.visit == 1 || stream.happens(allotment.visit)) {
        const auto samples = static_cast<std::uint64_t>(allotment.samples);
        ratio += (draw_sum(root, samples, estimator, stream) / allotment.samples - ratio) / allotment.visit;
        result.samples += samples;
      }
      result.neg_log.add_factor(problem_.probability(root), ratio);
    }
    return result;
  }

  double draw_sum(ConstraintId root, std::uint64_t samples, Estimator& estimator, Stream& stream) const {
    const ConstraintId limit = plan_.target().limit(root);
    double sum = 0;
    if (plan_.worst().has_opaque) {
      for (std::uint64_t sample = 0; sample < samples; ++sample) {
        if (sample % 64 == 0) runtime_.check_stop();
        sum += draw_(root, limit, stream);
      }
      return (ExtendedFloat(std::abs(sum)) / problem_.probability(root)).value() * (sum < 0 ? -1 : 1);
    }
    for (std::uint64_t done = 0; done < samples; done += kSamplesPerCall) {
      if (samples >= kSlicedBatch) runtime_.check_stop();
      sum += estimator.draw_sum(root, limit, std::min(kSamplesPerCall, samples - done), stream);
    }
    return sum;
  }

  const SamplePlan& plan_;
  const Problem& problem_;
  const Round& round_;
  const UnconditionedDraw& draw_;
  Runtime& runtime_;
  double tasks_;
  Blocks blocks_;
  double piece_size_;
};

}  // namespace

std::vector<RoundResult> run_round(const SamplePlan& plan, const Round& round, const UnconditionedDraw& draw,
                                   Runtime& runtime) {
  return RoundRunner(plan, round, draw, runtime).run();
}

}  // namespace lllcount
