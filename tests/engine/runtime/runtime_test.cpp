// Threads and progress.

#include "runtime/runtime.hpp"

#include <gtest/gtest.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>

#include <barrier>
#include <set>
#include <thread>

#include "runtime/stream.hpp"

namespace lllcount {
namespace {

using Setting = tbb::global_control;

bool runs_each_nested_task_once(Runtime& runtime) {
  std::vector<std::atomic<int>> runs(900);
  runtime.for_each(30, [&](std::size_t row) { runtime.for_each(30, [&](std::size_t at) { ++runs[30 * row + at]; }); });
  return std::ranges::all_of(runs, [](const std::atomic<int>& count) { return count == 1; });
}

// oneTBB's settings outlast a test, so these get a new process.
void expect_silent_success(bool (*check)()) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_EXIT(std::_Exit(check() ? 0 : 1), ::testing::ExitedWithCode(0), "^$");
}

TEST(ThreadPool, WorksAtOnceAlsoAfterSleeping) {
  const Setting enough(Setting::max_allowed_parallelism, 4);
  Runtime runtime({.threads = 4});
  for (const std::size_t tasks : {2U, 4U, 4U}) {
    std::barrier all(static_cast<std::ptrdiff_t>(tasks));
    std::atomic<std::size_t> met = 0;
    runtime.for_each(tasks, [&](std::size_t /*index*/) {
      all.arrive_and_wait();
      ++met;
    });
    EXPECT_EQ(met, tasks);
    std::this_thread::sleep_for(std::chrono::milliseconds(30));
  }
  EXPECT_TRUE(runs_each_nested_task_once(runtime));
}

TEST(ThreadPool, PassesOnAnExceptionAndWorksOn) {
  Runtime runtime;
  const auto fail = [](std::size_t index) {
    if (index % 7 == 6) throw std::bad_alloc();
  };
  EXPECT_THROW(runtime.for_each(9, [&](std::size_t /*index*/) { runtime.for_each(99, fail); }), std::bad_alloc);
  EXPECT_TRUE(runs_each_nested_task_once(runtime));
}

TEST(ThreadPool, CarriesOnIfNoThreadCanStart) {
  expect_silent_success([] {
    const Setting enough(Setting::max_allowed_parallelism, 4);
    const Setting impossible(Setting::thread_stack_size, std::size_t{1} << 47U);
    Runtime runtime({.threads = 4});
    return runs_each_nested_task_once(runtime);
  });
}

TEST(ThreadPool, TakesNoMoreThreadsThanAreOfUse) {
  expect_silent_success([] {
    const int cores = tbb::info::default_concurrency();
    Runtime within_cores({.threads = 4096});
    const Setting plenty(Setting::max_allowed_parallelism, 4096);
    Runtime beyond_cores({.threads = 4096});
    return runs_each_nested_task_once(within_cores) && runs_each_nested_task_once(beyond_cores) &&
           std::cmp_equal(within_cores.threads(), cores) && std::cmp_equal(beyond_cores.threads(), 4 * cores);
  });
}

TEST(ThreadPool, SharesTheArenaOfATaskOfTheHost) {
  // In an arena of its own, a call would be held to this setting.
  const Setting alone(Setting::max_allowed_parallelism, 1);
  EXPECT_EQ(Runtime().threads(), 1U);
  tbb::parallel_for(0, 4, [](int /*index*/) {
    Runtime runtime;
    EXPECT_EQ(runtime.threads(), static_cast<unsigned>(tbb::this_task_arena::max_concurrency()));
    EXPECT_TRUE(runs_each_nested_task_once(runtime));
  });
}

// The barrier needs both threads, wherever in the graph it stands and whichever of them waits above it.
TEST(ThreadPool, AWaitingThreadHelpsWithTheTasksBelow) {
  const Setting enough(Setting::max_allowed_parallelism, 2);
  Runtime runtime({.threads = 2});
  std::barrier both(2);
  std::atomic<int> met = 0;
  const auto meet = [&](std::size_t /*index*/) {
    both.arrive_and_wait();
    ++met;
  };
  runtime.overlap([&] { meet(0); },
                  [&] {
                    meet(1);
                    runtime.for_each(2, meet);
                  });
  EXPECT_EQ(met, 4);
  const std::function<void(int)> descend = [&](int levels) {
    runtime.fork(2, [&](std::size_t index) {
      meet(index);
      if (index == 1 && levels > 1) descend(levels - 1);
    });
  };
  descend(5);
  EXPECT_EQ(met, 14);
}

TEST(Stream, BranchesDifferAndEndWhereTheirPathsWouldNotFit) {
  std::set<std::uint64_t> firsts;
  std::vector<Stream> open{Stream(1, 2, 3, 4)};
  std::size_t streams = 0;
  for (; !open.empty(); ++streams) {
    Stream stream = open.back();
    open.pop_back();
    if (stream.can_branch(2)) open.insert(open.end(), {stream.branch(), stream.branch()});
    firsts.insert(stream());
  }
  EXPECT_EQ(streams, 255U);
  EXPECT_EQ(firsts.size(), streams);
  EXPECT_FALSE(Stream(1).can_branch(1024));
}

TEST(Progress, ThinsOutAStageButMissesNoChangeOfStage) {
  std::vector<std::string> heard;
  Runtime runtime({.on_progress = [&](const Progress& progress) { heard.emplace_back(progress.stage); }});
  const std::vector<std::string> stages{"analysing", "counting exactly", "sampling", "counting exactly"};
  for (const std::string& stage : stages) {
    runtime.for_each(10'000, [&](std::size_t /*index*/) { runtime.report(stage, 0.5); });
  }
  EXPECT_LT(heard.size(), 10'000U);
  heard.erase(std::unique(heard.begin(), heard.end()), heard.end());
  EXPECT_EQ(heard, stages);
}

}  // namespace
}  // namespace lllcount
