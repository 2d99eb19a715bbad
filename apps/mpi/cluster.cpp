#include "mpi/cluster.hpp"

#include <fmt/format.h>

#include <array>
#include <lllcount/errors.hpp>

#include "api/on_runtime.hpp"
#include "mpi/digest.hpp"
#include "mpi/rank_exchange.hpp"

namespace lllcount::mpi {

// Each rank shows one to all the others, once: when it is about to count, or when it ends without having done so.
struct Cluster::Ticket {
  std::uint64_t instance = 0;
  std::uint64_t options = 0;
  bool ready = false;
  cli::ExitCode code = cli::ExitCode::answered;
  std::array<char, 400> complaint{};

  // Throws unless the rank that showed this ticket can count together with rank 0.
  void check(const Ticket& root, std::size_t rank) const {
    // Nothing is allocated unless all ranks throw: one that failed here alone would leave the others waiting.
    if (code != cli::ExitCode::answered) {
      const std::string why = fmt::format("rank {}: {}", rank, complaint.data());
      if (code == cli::ExitCode::not_reached) throw Interrupted(why);
      throw Error(why);
    }
    if (!ready || options != root.options) {
      throw Error(fmt::format("rank {} has a different command, options or version than rank 0", rank));
    }
    if (instance != root.instance) {
      throw Error(fmt::format("rank {} read a different instance than rank 0; every rank needs the same file", rank));
    }
  }
};

namespace {

std::string_view without_program_name(std::string_view complaint) {
  constexpr std::string_view kPrefix = "lllcount: ";
  return complaint.starts_with(kPrefix) ? complaint.substr(kPrefix.size()) : complaint;
}

}  // namespace

std::vector<Cluster::Ticket> Cluster::check_in(const Ticket& own) {
  std::vector<Ticket> tickets(static_cast<std::size_t>(world_.size()));
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallgather(&own, sizeof(Ticket), MPI_BYTE, tickets.data(), sizeof(Ticket), MPI_BYTE, MPI_COMM_WORLD, &request);
  await(request);
  checked_in_ = true;
  return tickets;
}

void Cluster::agree(const Instance& instance, const Options& options, std::optional<std::size_t> constraint) {
  // Rank 0's clock decides for all, and it runs while the ranks wait for each other.
  if (world_.is_root() && options.resources.time_limit) courier_.set_time_limit(*options.resources.time_limit);
  const std::vector<Ticket> tickets = check_in({digest_of(instance), digest_of(options, constraint), true});
  for (std::size_t rank = 0; rank < tickets.size(); ++rank) tickets[rank].check(tickets[0], rank);
  agreed_ = true;
}

template <class Question>
auto Cluster::together(const Options& options, const Question& question) {
  auto answer = [&] {
    RankExchange exchange(courier_);  // First, because it leaves the pipeline properly whatever is thrown.
    Resources resources = options.resources;
    // The other ranks get an endless limit, not none: having one makes the pipeline more patient.
    if (resources.time_limit) resources.time_limit = courier_.time_left();
    Runtime runtime(resources, &exchange);
    exchange.set_threads(runtime.threads());
    try {
      return question(runtime);
    } catch (...) {
      courier_.raise();
      throw;
    }
  }();
  courier_.finish();
  if (const auto cause = courier_.explanation(); cause && answer.status != Status::ok) {
    answer.reason = fmt::format("{}: {}", *cause, answer.reason);
  }
  return answer;
}

Result Cluster::count(const Instance& instance, const Options& options) {
  agree(instance, options, std::nullopt);
  return together(options, [&](Runtime& runtime) { return lllcount::count(instance, options, runtime); });
}

Marginal Cluster::marginal(const Instance& instance, std::size_t constraint, const Options& options) {
  agree(instance, options, constraint);
  return together(options,
                  [&](Runtime& runtime) { return lllcount::marginal(instance, constraint, options, runtime); });
}

cli::Outcome Cluster::finish(cli::Outcome outcome) {
  const std::string_view complaint = without_program_name(outcome.complaint);
  const bool gave_up_early = !checked_in_;
  courier_.sign_off();
  if (gave_up_early) {
    Ticket ticket{.code = outcome.code};
    complaint.copy(ticket.complaint.data(), ticket.complaint.size() - 1);
    check_in(ticket);
  }
  courier_.finish();
  if (world_.is_root()) {
    const auto cause = courier_.explanation();
    if (cause && gave_up_early && outcome.complaint.empty()) outcome.complaint = "lllcount: " + *cause;
    return outcome;
  }
  // Rank 0 has all else to say, and its exit code is the job's.
  if (!agreed_ || outcome.code != cli::ExitCode::failed) return {};
  return {.complaint = fmt::format("lllcount: rank {}: {}", world_.rank(), complaint)};
}

}  // namespace lllcount::mpi
