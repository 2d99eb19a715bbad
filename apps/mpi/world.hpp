// The ranks of this job. A failed MPI call ends the whole job, which is MPI's default.
#pragma once

#include <mpi.h>

#include <chrono>
#include <cstddef>
#include <span>
#include <type_traits>

namespace lllcount::mpi {

class World {
 public:
  // Starts MPI. Throws if it does not allow two threads to call it.
  World();
  World(const World&) = delete;
  World& operator=(const World&) = delete;
  ~World();

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }

 private:
  int rank_ = 0;
  int size_ = 1;
};

// Sleeps between two polls, for a small share of the time that has passed quietly. MPI's blocking calls spin, which
// would take a core from the threads that count.
void nap(std::chrono::steady_clock::time_point quiet_since);

// Waits for a request, with naps.
void await(MPI_Request& request);

// Replaces `bytes` on each rank by the bitwise OR of all ranks'.
void merge_bits(std::span<std::byte> bytes);

template <class Message>
void send(const Message& message, int rank, int tag) {
  static_assert(std::is_trivially_copyable_v<Message>);
  MPI_Send(&message, sizeof(Message), MPI_BYTE, rank, tag, MPI_COMM_WORLD);
}

// Calls handle(message, sender) for each message with this tag that has arrived.
template <class Message, class Handler>
void receive_pending(int tag, const Handler& handle) {
  while (true) {
    int arrived = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, tag, MPI_COMM_WORLD, &arrived, &status);
    if (arrived == 0) return;
    Message message{};
    MPI_Recv(&message, sizeof(Message), MPI_BYTE, status.MPI_SOURCE, tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    handle(message, status.MPI_SOURCE);
  }
}

}  // namespace lllcount::mpi
