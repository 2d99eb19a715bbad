#include "mpi/rank_exchange.hpp"

#include <array>
#include <cstdint>
#include <exception>
#include <lllcount/errors.hpp>
#include <mutex>

namespace lllcount::mpi {
namespace {

enum class Roll { all_present, some_missing, stages_differ };

Roll call_roll(bool present, std::uint64_t tasks = 0, std::uint64_t bytes = 0) {
  // The largest of a number and of its complement match only if all ranks gave the same number.
  std::array<std::uint64_t, 5> largest{present ? 0U : 1U, tasks, ~tasks, bytes, ~bytes};
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, largest.data(), largest.size(), MPI_UINT64_T, MPI_MAX, MPI_COMM_WORLD, &request);
  await(request);
  if (largest[0] != 0) return Roll::some_missing;
  return largest[1] == ~largest[2] && largest[3] == ~largest[4] ? Roll::all_present : Roll::stages_differ;
}

void wait_for_all() {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  await(request);
}

// This rank's tasks of one stage. The thread that finds none left claims the next chunk, while the others work on.
class Stock {
 public:
  Stock(Courier& courier, unsigned threads) : courier_(courier), threads_(threads) {}

  std::optional<std::size_t> take() {
    const std::scoped_lock lock(mutex_);
    if (chunk_.is_empty() && !has_run_out_ && !courier_.stopping()) chunk_ = courier_.claim(threads_);
    has_run_out_ = chunk_.is_empty();
    return has_run_out_ ? std::nullopt : std::optional(chunk_.first++);
  }

 private:
  Courier& courier_;
  unsigned threads_;
  std::mutex mutex_;
  Chunk chunk_;
  bool has_run_out_ = false;
};

}  // namespace

RankExchange::~RankExchange() {
  if (!closed_) call_roll(false);
}

void RankExchange::enter_stage(std::size_t tasks, std::size_t bytes) {
  if (!closed_) {
    courier_.open_stage(tasks);
    // A rank in trouble may have skipped ahead to another stage, whose records must not be merged with these.
    const Roll roll = call_roll(!courier_.troubled(), tasks, bytes);
    closed_ = roll != Roll::all_present;
    if (roll == Roll::stages_differ) {
      throw Error("the ranks disagree about the work to do; run the same build and system libraries on every node");
    }
  }
  if (closed_) throw Interrupted(courier_.stop_reason());
}

void RankExchange::share(std::size_t tasks, const std::function<void(const Claim&)>& work,
                         std::span<std::byte> records) {
  enter_stage(tasks, records.size());
  std::exception_ptr failure;
  try {
    Stock stock(courier_, threads_);
    work([&] { return stock.take(); });
  } catch (...) {
    failure = std::current_exception();  // It waits, because the others need this rank to end the stage.
    courier_.raise();
  }
  wait_for_all();
  merge_bits(records);
  if (failure) std::rethrow_exception(failure);
}

}  // namespace lllcount::mpi
