#include "mpi/world.hpp"

#include <algorithm>
#include <chrono>
#include <exception>
#include <stdexcept>
#include <thread>

namespace lllcount::mpi {

World::World() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_MULTIPLE, &provided);
  if (provided < MPI_THREAD_MULTIPLE) throw std::runtime_error("this MPI library lacks MPI_THREAD_MULTIPLE");
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
}

// It waits for the other ranks, which after an unforeseen error may be waiting for this one. A rank that exits
// without it has the launcher end the job.
World::~World() {
  if (std::uncaught_exceptions() == 0) MPI_Finalize();
}

void nap(std::chrono::steady_clock::time_point quiet_since) {
  using namespace std::chrono_literals;
  const std::chrono::nanoseconds quiet = std::chrono::steady_clock::now() - quiet_since;
  std::this_thread::sleep_for(std::clamp<std::chrono::nanoseconds>(quiet / 32, 20us, 10ms));
}

void await(MPI_Request& request) {
  // A collective advances by one step a poll, so several polls follow each nap.
  constexpr int kPolls = 8;
  const auto start = std::chrono::steady_clock::now();
  for (int done = 0, polls = 1; done == 0; ++polls) {
    if (polls % kPolls == 0) nap(start);
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
  }
}

void merge_bits(std::span<std::byte> bytes) {
  constexpr std::size_t kLargestMessage = std::size_t{1} << 30U;  // MPI counts in int.
  for (std::size_t first = 0; first < bytes.size(); first += kLargestMessage) {
    const auto count = static_cast<int>(std::min(kLargestMessage, bytes.size() - first));
    MPI_Allreduce(MPI_IN_PLACE, &bytes[first], count, MPI_BYTE, MPI_BOR, MPI_COMM_WORLD);
  }
}

}  // namespace lllcount::mpi
