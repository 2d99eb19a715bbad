// Counting on all ranks, as a machine for the ordinary program to run on.
#pragma once

#include <optional>

#include "mpi/courier.hpp"
#include "mpi/world.hpp"
#include "program/run.hpp"

namespace lllcount::mpi {

class Cluster final : public cli::Machine {
 public:
  explicit Cluster(const World& world) : world_(world), courier_(world, stop_source()) {}

  [[nodiscard]] bool speaks() const override { return world_.is_root(); }
  [[nodiscard]] bool has_standard_input() const override { return world_.size() == 1; }

  Result count(const Instance& instance, const Options& options) override;
  Marginal marginal(const Instance& instance, std::size_t constraint, const Options& options) override;

  // Every rank must call this, however its run ended. Returns what this rank is to print.
  cli::Outcome finish(cli::Outcome outcome);

 private:
  struct Ticket;

  std::vector<Ticket> check_in(const Ticket& own);
  void agree(const Instance& instance, const Options& options, std::optional<std::size_t> constraint);
  template <class Question>
  auto together(const Options& options, const Question& question);

  const World& world_;
  Courier courier_;
  bool checked_in_ = false;
  bool agreed_ = false;
};

}  // namespace lllcount::mpi
