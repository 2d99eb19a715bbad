#include "mpi/courier.hpp"

#include <fmt/format.h>

#include <limits>
#include <utility>

#include "program/memory_limit.hpp"
#include "program/threads.hpp"

namespace lllcount::mpi {
namespace {

using Seconds = std::chrono::duration<double>;

constexpr int kClaimTag = 1;
constexpr int kChunkTag = 2;
constexpr int kNoticeTag = 3;

}  // namespace

Courier::Courier(const World& world, std::stop_source stop)
    : world_(world),
      stop_(std::move(stop)),
      dispenser_(static_cast<std::size_t>(world.size())),
      deadline_(std::numeric_limits<double>::infinity()),
      thread_(cli::start_thread([this] { world_.is_root() ? serve() : listen(); })) {}

Chunk Courier::claim(std::size_t threads) {
  last_claim_ = Clock::now();
  if (world_.is_root()) return dispenser_.take(threads);
  Chunk chunk;
  MPI_Request reply = MPI_REQUEST_NULL;
  MPI_Irecv(&chunk, sizeof(chunk), MPI_BYTE, 0, kChunkTag, MPI_COMM_WORLD, &reply);
  send(threads, 0, kClaimTag);
  await(reply);
  return chunk;
}

void Courier::set_time_limit(Seconds limit) { deadline_ = Seconds(Clock::now() - start_ + limit).count(); }

Seconds Courier::time_left() const {
  return std::max<Seconds>(Seconds(deadline_.load()) - (Clock::now() - start_), Seconds(0));
}

void Courier::raise() {
  raised_ = true;
  stop_.request_stop();
}

const char* Courier::stop_reason() const {
  return own_trouble() == Trouble::time ? "the time limit was reached" : "stopped on request";
}

void Courier::finish() {
  sign_off();
  if (thread_.joinable()) thread_.join();
}

Trouble Courier::own_trouble() const {
  if (cli::memory_was_refused()) return Trouble::memory;
  if (raised_) return Trouble::error;
  if (stop_.stop_requested()) return Trouble::signal;
  return Seconds(Clock::now() - start_).count() >= deadline_ ? Trouble::time : Trouble::none;
}

void Courier::serve() {
  bool told = false;
  int heard = 0;
  const auto note = [this](const Notice& notice) {
    if (first_trouble_.trouble != Trouble::none || notice.trouble == Trouble::none) return;
    first_trouble_ = notice;
    if (notice.rank != 0) stop_.request_stop();
  };
  // A rank may claim tasks just as it is stopped, and so after its notice. It waits for the answer, and rank 0 for it
  // at the end of the stage. So all claims have been answered only once rank 0 is done.
  while (!done_ || !told || heard < world_.size() - 1) {
    nap(last_claim_);
    receive_pending<std::size_t>(kClaimTag,
                                 [this](std::size_t threads, int rank) { send(claim(threads), rank, kChunkTag); });
    note({own_trouble(), 0});
    receive_pending<Notice>(kNoticeTag, [&](const Notice& notice, int /*rank*/) {
      ++heard;
      note(notice);
    });
    if (told || (!done_ && first_trouble_.trouble == Trouble::none)) continue;
    for (int rank = 1; rank < world_.size(); ++rank) send(first_trouble_, rank, kNoticeTag);
    told = true;
  }
}

void Courier::listen() {
  bool told = false;
  bool heard = false;
  while (!told || !heard) {
    nap(start_);
    receive_pending<Notice>(kNoticeTag, [&](const Notice& /*notice*/, int /*rank*/) { heard = true; });
    // The notice goes out before rank 0's stop takes effect, which would otherwise look like a signal to this rank.
    if (!told && (heard || done_ || troubled())) {
      send(Notice{own_trouble(), world_.rank()}, 0, kNoticeTag);
      told = true;
    }
    if (heard) stop_.request_stop();
  }
}

std::optional<std::string> Courier::explanation() const {
  const auto [trouble, rank] = first_trouble_;
  if (trouble == Trouble::memory) return fmt::format("rank {} ran out of memory", rank);
  if (trouble == Trouble::none || rank == 0) return std::nullopt;
  return fmt::format("rank {} {}", rank, trouble == Trouble::error ? "failed" : "got a signal");
}

}  // namespace lllcount::mpi
