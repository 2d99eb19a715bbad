#include "runtime/thread_pool.hpp"

#include <pthread.h>
#include <sys/resource.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <array>
#include <exception>
#include <lllcount/errors.hpp>

#include "base/float_mode.hpp"
#include "runtime/cpu_quota.hpp"

namespace lllcount {
namespace {

// Threads beyond the cores only take turns, and each idle one spins for a while before it sleeps.
constexpr std::size_t kThreadsPerCore = 4;
// Under a limit on memory, the threads' stacks get at most one part in this many.
constexpr std::size_t kStackShare = 8;

std::size_t setting(tbb::global_control::parameter name) { return tbb::global_control::active_value(name); }

std::size_t cores() { return static_cast<std::size_t>(tbb::info::default_concurrency()); }

std::size_t cores_within_quota() {
  static const std::optional<unsigned> quota = cpu_quota();  // Reading it takes longer than a small count.
  return std::min<std::size_t>(cores(), quota.value_or(~0U));
}

std::size_t stacks_within(decltype(RLIMIT_AS) resource) {
  rlimit limit{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(resource, &limit);
  return limit.rlim_cur / kStackShare / setting(tbb::global_control::thread_stack_size);
}

unsigned threads_for(unsigned wanted) {
  return static_cast<unsigned>(std::min({wanted > 0 ? wanted : cores_within_quota(), kThreadsPerCore * cores(),
                                         setting(tbb::global_control::max_allowed_parallelism),
                                         1 + stacks_within(RLIMIT_AS), 1 + stacks_within(RLIMIT_DATA)}));
}

std::size_t callers_arena_size() { return static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()); }

bool caller_works_in_tbb() {
  if (tbb::this_task_arena::current_thread_index() == tbb::task_arena::not_initialized) return false;
  return tbb::task::current_context() != nullptr || callers_arena_size() != cores();
}

// Carries the first exception of a stage to its caller. oneTBB would allocate for that, and end the process if memory
// had run out.
class Guard {
 public:
  template <class Task>
  void run(const Task& task) {
    try {
      const StandardFloats floats;
      task();
    } catch (...) {
      if (context.cancel_group_execution()) failure_ = std::current_exception();
    }
  }
  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

  // A context of its own keeps a cancellation in the host's task group from silently skipping tasks.
  tbb::task_group_context context{tbb::task_group_context::isolated};

 private:
  std::exception_ptr failure_;
};

}  // namespace

// A thread that waits in the arena for a task that never runs. oneTBB has a waiting thread do any other work there.
class ThreadPool::Helper {
 public:
  explicit Helper(ThreadPool& pool) : pool_(pool), pending_(group_.defer([] {})) {}
  Helper(const Helper&) = delete;
  Helper& operator=(const Helper&) = delete;
  ~Helper() = default;

  // Its thread first starts its followers, so that a hundred threads take seven rounds and not a hundred.
  void start() {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, setting(tbb::global_control::thread_stack_size));
    has_started_ = pthread_create(&thread_, &attributes, work, this) == 0;
    pthread_attr_destroy(&attributes);
    if (!has_started_) pool_.is_complete_ = true;
  }
  void dismiss() { pending_ = {}; }
  // Only after the helper that it follows.
  void join() const {
    if (has_started_) pthread_join(thread_, nullptr);
  }

  std::array<Helper*, 2> followers{};

 private:
  static void* work(void* helper) {
    Helper& self = *static_cast<Helper*>(helper);
    for (Helper* follower : self.followers) {
      if (follower != nullptr) follower->start();
    }
    try {
      self.pool_.arena_->execute([&] { self.group_.wait(); });
    } catch (const std::bad_alloc&) {
      return nullptr;  // It could not join the arena, so the others do its share.
    }
    return nullptr;
  }

  ThreadPool& pool_;
  tbb::task_group_context context_{tbb::task_group_context::isolated};
  tbb::task_group group_{context_};
  tbb::task_handle pending_;
  pthread_t thread_{};
  bool has_started_ = false;
};

ThreadPool::ThreadPool(unsigned wanted) : size_(threads_for(wanted)) {
  if (wanted == 0 && caller_works_in_tbb()) {
    size_ = static_cast<unsigned>(callers_arena_size());
  } else {
    arena_.emplace(static_cast<int>(size_), size_);  // Every place is reserved, so oneTBB sends no worker.
  }
}

ThreadPool::~ThreadPool() {
  for (const auto& helper : helpers_) helper->dismiss();  // All wake at once, before the first is waited for.
  for (const auto& helper : helpers_) helper->join();
}

void ThreadPool::grow_to(std::size_t threads) {
  if (is_complete_ || threads <= 1) return;
  const std::scoped_lock lock(mutex_);
  arena_->initialize();
  const std::size_t first = helpers_.size();
  while (helpers_.size() + 1 < std::min<std::size_t>(threads, size_)) {
    const std::size_t rank = helpers_.size() - first;
    Helper* const helper = helpers_.emplace_back(std::make_unique<Helper>(*this)).get();
    if (rank > 0) helpers_[first + (rank - 1) / 2]->followers[(rank - 1) % 2] = helper;
  }
  if (helpers_.size() + 1 == size_) is_complete_ = true;
  if (helpers_.size() > first) helpers_[first]->start();
}

// The outermost stage in the pool's own arena needs no isolation, so its caller also helps with the stages inside it.
void ThreadPool::enter(std::size_t threads, bool is_isolated, const std::function<void()>& stage) {
  if (arena_) {
    grow_to(threads);
  } else {
    // A worker that starts now inherits these flags, and would trap on them in an arena that unmasks them.
    std::feclearexcept(FE_ALL_EXCEPT);
  }
  if (is_at_work_) return is_isolated ? tbb::this_task_arena::isolate(stage) : stage();
  is_at_work_ = true;
  const struct Rest {
    bool& is_at_work;
    ~Rest() { is_at_work = false; }
  } on_return{is_at_work_};
  arena_ ? arena_->execute(stage) : tbb::this_task_arena::isolate(stage);
}

void ThreadPool::run(std::size_t count, const std::function<void(std::size_t)>& task, bool is_isolated) {
  if (count == 1 && is_at_work_) return enter(1, is_isolated, [&] { task(0); });
  if (count <= 1 || is_alone()) {
    for (std::size_t index = 0; index < count; ++index) task(index);
    return;
  }
  Guard guard;
  const auto guarded_task = [&](std::size_t index) { guard.run([&] { task(index); }); };
  enter(count, is_isolated,
        [&] { tbb::parallel_for(std::size_t{0}, count, guarded_task, tbb::simple_partitioner(), guard.context); });
  guard.rethrow();
}

}  // namespace lllcount
