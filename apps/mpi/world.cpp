#include "mpi/world.hpp"

#include <algorithm>
#include <chrono>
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

World::~World() { MPI_Finalize(); }

void await(MPI_Request& request) {
  using namespace std::chrono_literals;
  const auto spin_until = std::chrono::steady_clock::now() + 2ms;
  while (true) {
    int done = 0;
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    if (done != 0) return;
    if (std::chrono::steady_clock::now() < spin_until) {
      std::this_thread::yield();
    } else {
      std::this_thread::sleep_for(100us);
    }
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
