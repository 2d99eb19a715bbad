// The engine's kernels, each on one thread. An item is what the comment above each benchmark names.
#include <benchmark/benchmark.h>

#include <cmath>
#include <lllcount/lllcount.hpp>
#include <numeric>
#include <sstream>

#include "base/hash.hpp"
#include "exact/exact.hpp"
#include "methods/published/method.hpp"
#include "model/occurrences.hpp"
#include "runtime/memo_cache.hpp"

namespace lllcount {
namespace {

constexpr double kNoBudget = kInfinity;

Resources one_thread() {
  Resources resources;
  resources.threads = 1;
  return resources;
}

Options options_for(Method method, double epsilon) {
  Options options;
  options.method = method;
  options.epsilon = epsilon;
  options.resources = one_thread();
  return options;
}

std::string text_of(std::string_view family, const std::vector<std::string>& arguments, bool plain = false) {
  std::ostringstream out;
  generate(out, family, arguments, plain);
  return std::move(out).str();
}

std::string regular_text() { return text_of("regular", {"100000", "12", "2", "0", "1"}); }
Instance banded(bool plain = false) { return read_text(text_of("banded", {"5000", "10", "24", "6", "0", "1"}, plain)); }

void count_items(benchmark::State& state, std::uint64_t items_per_iteration) {
  state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(items_per_iteration));
}

// A byte.
void parse(benchmark::State& state) {
  const std::string text = regular_text();
  ReadOptions options;
  options.resources = one_thread();
  while (state.KeepRunning()) benchmark::DoNotOptimize(read_text(text, "regular", options));
  count_items(state, text.size());
}
BENCHMARK(parse);

// A literal.
void index_occurrences(benchmark::State& state) {
  const Instance instance = read_text(regular_text());
  const System& system = InstanceAccess::system(instance);
  Runtime runtime(one_thread());
  while (state.KeepRunning()) benchmark::DoNotOptimize(Occurrences(system, runtime));
  count_items(state, system.literals.size());
}
BENCHMARK(index_occurrences);

// A sample of the tuned estimator. Epsilon is small enough for sampling to take nearly all the time.
void sample(benchmark::State& state) {
  const Instance instance = banded();
  std::uint64_t samples = 0;
  while (state.KeepRunning()) samples = count(instance, options_for(Method::randomized, 0.002)).effort.samples;
  count_items(state, samples);
}
BENCHMARK(sample);

// A constraint's certified interval, with no help from the cache.
void interval(benchmark::State& state) {
  const Instance instance = banded();
  Options options = options_for(Method::deterministic, 0.0002);
  options.cache_bytes = 0;
  while (state.KeepRunning()) benchmark::DoNotOptimize(count(instance, options));
  count_items(state, instance.constraint_count());
}
BENCHMARK(interval);

// The exact probability that so many consecutive clauses of a band hold.
void exact_probability(benchmark::State& state) {
  const Instance instance = banded(true);
  const Runtime runtime(one_thread());
  ExactCounter counter(runtime);
  std::vector<ConstraintId> ids(instance.constraint_count());
  std::iota(ids.begin(), ids.end(), 0);
  const auto size = static_cast<std::size_t>(state.range(0));
  for (std::size_t first = 0; state.KeepRunning(); first = (first + 1) % (ids.size() - size + 1)) {
    benchmark::DoNotOptimize(
        counter.probability(InstanceAccess::system(instance), {}, std::span(ids).subspan(first, size), kNoBudget));
  }
  count_items(state, 1);
}
BENCHMARK(exact_probability)->Arg(1)->Arg(5)->Arg(30)->Arg(5000);

// A hit among so many keys of 64 words, hashing and the full comparison included.
void cache_hit(benchmark::State& state) {
  using Cache = MemoCache<double>;
  Cache cache(Options().cache_bytes);
  const auto hash_of = [](const Cache::Key& key) { return hash_words(std::span(key)); };
  Cache::Key key(64);
  const auto keys = static_cast<std::uint32_t>(state.range(0));
  for (key.back() = 0; key.back() < keys; ++key.back()) cache.insert(hash_of(key), key, 1);
  for (std::uint64_t lookup = 0; state.KeepRunning(); ++lookup) {
    key.back() = static_cast<std::uint32_t>(scramble(lookup) % keys);
    if (!cache.find(hash_of(key), [&](const Cache::Key& stored) { return stored == key; })) {
      return state.SkipWithError("a stored key was not found");
    }
  }
  count_items(state, 1);
}
BENCHMARK(cache_hit)->Arg(100)->Arg(100'000);

// A whole count by the tuned estimator, at the default epsilon and delta.
void tuned_count(benchmark::State& state) {
  const Instance instance = banded();
  const Options options = options_for(Method::randomized, Options().epsilon);
  while (state.KeepRunning()) {
    if (count(instance, options).status != Status::ok) return state.SkipWithError("epsilon was not reached");
  }
  count_items(state, 1);
}
BENCHMARK(tuned_count);

// A call of the published estimator. The same count would take hours, so this runs a part of it, and `calls_needed`
// gives the calls of the whole.
void paper_call(benchmark::State& state) {
  const Instance instance = banded();
  Options options = options_for(Method::paper_randomized, Options().epsilon);
  options.paper_samples = 400;
  Result result;
  while (state.KeepRunning()) result = count(instance, options);
  count_items(state, result.effort.samples);
  const double width = 2 * std::atanh(options.epsilon);
  const std::size_t marginals = instance.constraint_count();
  state.counters["calls_needed"] =
      published_samples(result.figures, marginals, options, width) * static_cast<double>(marginals);
}
BENCHMARK(paper_call);

}  // namespace
}  // namespace lllcount
