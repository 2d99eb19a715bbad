// The whole program, for lllcount and lllcount-mpi alike.
#pragma once

#include <lllcount/count.hpp>
#include <stop_token>
#include <string>
#include <vector>

#include "program/outcome.hpp"

namespace lllcount::cli {

// Where counts run. As it stands, in this process alone.
class Machine {
 public:
  Machine() = default;
  Machine(const Machine&) = delete;
  Machine& operator=(const Machine&) = delete;
  virtual ~Machine() = default;

  // Whether this is the one process that talks to the user.
  [[nodiscard]] virtual bool speaks() const { return true; }
  [[nodiscard]] virtual bool has_standard_input() const { return true; }

  virtual Result count(const Instance& instance, const Options& options) { return lllcount::count(instance, options); }
  virtual Marginal marginal(const Instance& instance, std::size_t constraint, const Options& options) {
    return lllcount::marginal(instance, constraint, options);
  }

  // Stops whatever runs on this machine.
  [[nodiscard]] std::stop_source stop_source() const { return stop_; }

 private:
  std::stop_source stop_;
};

// Sets up signals and memory. Call it before any thread is started.
void prepare_process();

// Carries out the command line. Every error becomes an outcome.
Outcome run(const std::vector<std::string>& arguments, Machine& machine);

}  // namespace lllcount::cli
