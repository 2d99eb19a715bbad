// The engine's shared stages, over MPI.
#pragma once

#include "mpi/courier.hpp"
#include "runtime/exchange.hpp"

namespace lllcount::mpi {

// A rank takes part in one collective roll call whenever it enters a stage, and in one when it leaves the pipeline.
// Collectives match by their order alone, so a rank that leaves early answers the call that the others make at
// their next stage. All learn of it there, and nobody calls again: no rank is ever left waiting.
class RankExchange final : public Exchange {
 public:
  explicit RankExchange(Courier& courier) : courier_(courier) {}
  // Leaves the pipeline.
  ~RankExchange() override;

  void set_threads(unsigned threads) { threads_ = threads; }

  void share(std::size_t tasks, const std::function<void(const Claim&)>& work, std::span<std::byte> records) override;

 private:
  void enter_stage(std::size_t tasks, std::size_t bytes);

  Courier& courier_;
  unsigned threads_ = 1;
  bool closed_ = false;
};

}  // namespace lllcount::mpi
