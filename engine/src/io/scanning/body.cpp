#include "io/scanning/body.hpp"

#include <fmt/format.h>
#include <tbb/enumerable_thread_specific.h>

#include <atomic>

#include "io/bytes/input.hpp"
#include "io/scanning/ending.hpp"
#include "model/validation.hpp"

namespace lllcount::io {
namespace {

constexpr System::Detail kNogood{Kind::nogood, 0};

struct Scratch {
  Buffer<char> text;
  PieceBuilder builder;
};

std::string too_wide(const Header& header, std::size_t max_width) {
  return fmt::format("the {} is past the limit of {} variables", constraint_noun(header.format), max_width);
}

std::string too_many(const Header& header) {
  return fmt::format("the instance is past the limit of {} {}s", kMaxConstraints, constraint_noun(header.format));
}

// Only the header's count tells hMETIS's edges from the vertex weights that follow them.
std::size_t most_constraints(const Header& header) {
  return header.vertex_weights ? header.constraints : kMaxConstraints;
}

// Whether a piece that was read as if it came first could read otherwise after `before`.
bool depends_on(const Piece& piece, const Totals& before, const Header& header, const ReadSizes& sizes) {
  if (piece.fault || piece.other_lines > 0 || before.constraints + piece.ends.size() > most_constraints(header))
    return true;
  if (before.open_literals == 0 || piece.ends.empty()) return false;
  return piece.needs_closed_clause || before.open_literals + piece.ends.front() > sizes.max_width;
}

Oddities oddities_after(const Piece& piece) {
  const Oddities& before = piece.before.oddities;
  const Oddities& own = piece.oddities;
  const Offset leading = piece.before.open_literals == 0 ? piece.leading_zero : kNowhere;
  return {std::min({before.empty_clause, leading, own.empty_clause}),
          std::min(before.repeated_header, own.repeated_header), std::min(before.open_line, own.open_line),
          before.open_lines + own.open_lines};
}

Totals totals_after(const Piece& piece) {
  const Totals& before = piece.before;
  const std::size_t size = piece.literals.size();
  return {before.constraints + piece.ends.size(), before.literals + size,
          piece.ends.empty() ? before.open_literals + size : size - piece.ends.back(),
          before.other_lines + piece.other_lines, oddities_after(piece)};
}

std::optional<Fault> fault_at_end(Reading& reading, const Header& header, const Body& body) {
  if (body.total.open_literals > reading.sizes.max_width) {
    return Fault(reading.text.size() - 1, too_wide(header, reading.sizes.max_width));
  }
  if (body.constraints() > kMaxConstraints) return Fault(reading.text.size() - 1, too_many(header));
  return fault_of([&] { judge_ending(reading, header, body); });
}

void place(const Piece& piece, System& system) {
  std::copy_n(piece.literals.data(), piece.literals.size(), system.literals.data() + piece.before.literals);
  std::ranges::copy(piece.payloads, system.payloads.data() + piece.payloads_before);
  for (std::size_t i = 0; i < piece.ends.size(); ++i) {
    const std::size_t id = piece.before.constraints + i;
    system.starts[id + 1] = static_cast<std::uint32_t>(piece.before.literals + piece.ends[i]);
    if (system.only_nogoods()) continue;
    system.details[id] = i < piece.details.size() ? piece.details[i] : kNogood;
    if (has_payload(system.details[id].kind)) {
      system.details[id].parameter += static_cast<std::uint32_t>(piece.payloads_before);
    }
  }
}

}  // namespace

void PieceBuilder::start(const Header& header, const ReadSizes& sizes, const Totals& before) {
  header_ = &header;
  piece_ = {};
  piece_.before = before;
  literals_.clear();
  ends_.clear();
  details_.clear();
  closed_ = 0;
  carried_ = before.open_literals;
  room_ = most_constraints(header) - before.constraints;
  max_width_ = sizes.max_width;
}

Piece PieceBuilder::finish(Pool& pool) {
  piece_.literals = pool.keep<Literal>(literals_, piece_.lease);
  piece_.ends = pool.keep<std::uint32_t>(ends_, piece_.lease);
  piece_.details = pool.keep<System::Detail>(details_, piece_.lease);
  return std::move(piece_);
}

void PieceBuilder::close(const Scanner& scanner, Kind kind, std::uint32_t bound,
                         std::shared_ptr<const Payload> payload) {
  close(scanner);
  if (kind == Kind::nogood) return;
  details_.resize(ends_.size(), kNogood);
  details_.back() = {kind, payload ? static_cast<std::uint32_t>(piece_.payloads.size()) : bound};
  if (payload) piece_.payloads.push_back(std::move(payload));
}

void PieceBuilder::check(const Scanner& scanner, const Variables& variables, Kind kind, std::uint32_t bound,
                         const Payload* payload) {
  if (open_literals().size() > max_width_) refuse_constraint(scanner);
  try {
    check_constraint({kind, open_literals(), bound, payload}, variables, 1);
  } catch (const InvalidArgument& error) {
    scanner.fail(error.what());
  }
}

void PieceBuilder::begin_statement(const Scanner& scanner) {
  if (carried_ > 0 || !open_literals().empty()) scanner.fail("the clause before this line lacks its closing 0");
  if (ends_.empty()) piece_.needs_closed_clause = true;
}

void PieceBuilder::leave_open(const Scanner& scanner) {
  if (scanner.at_cut()) return;
  if (piece_.oddities.open_lines++ == 0) piece_.oddities.open_line = scanner.offset();
}

void PieceBuilder::read_other_statement(Scanner& scanner, std::string_view word, std::string_view expected) {
  if (!is_keyword(word, "p")) scanner.fail_expected(expected, word);
  piece_.oddities.repeated_header = std::min(piece_.oddities.repeated_header, scanner.offset());
  read_repeated_header(scanner, *header_);
}

void PieceBuilder::note_lone_zero(const Scanner& scanner) {
  Offset& first = ends_.empty() ? piece_.leading_zero : piece_.oddities.empty_clause;
  first = std::min(first, scanner.offset());
}

void PieceBuilder::refuse_constraint(const Scanner& scanner) const {
  scanner.fail(complete() ? too_many(*header_) : too_wide(*header_, max_width_));
}

Body read_body(Reading& reading, const Header& header, Layout& layout, Cuts cuts, const PieceReader& reader,
               const std::function<void(std::size_t)>& make_room) {
  Pool pool;
  std::span<const Range> ranges;
  std::atomic<std::size_t> finished = 0;
  tbb::enumerable_thread_specific<Scratch> scratches;
  const auto read_piece = [&](std::size_t index, const Totals& before) {
    Scratch& scratch = scratches.local();
    scratch.builder.start(header, reading.sizes, before);
    const std::optional<Fault> fault = fault_of([&] {
      Scanner scanner(reading, ranges[index], scratch.text);
      reader(index, scanner, scratch.builder);
    });
    Piece piece = scratch.builder.finish(pool);
    piece.fault = fault;
    piece.turn = ++finished;
    return piece;
  };

  std::vector<std::optional<Piece>> guesses;
  std::atomic<std::size_t> last_needed = kNowhere;  // Only a hint: a piece that is skipped is read below.
  const auto guess_new_pieces = [&] {
    const std::size_t first = guesses.size();
    ranges = layout.pieces(cuts);
    guesses.resize(ranges.size());
    pool.expect(reading.text.size());
    if (make_room) make_room(ranges.size());
    reading.runtime.for_each(ranges.size() - first, [&](std::size_t offset) {
      const std::size_t index = first + offset;
      if (index > last_needed) return;
      const Piece& piece = guesses[index].emplace(read_piece(index, {}));
      if ((piece.fault || piece.end_mark != kNowhere) && index < last_needed) last_needed = index;
      if (reading.source) return;
      reading.runtime.report("reading", static_cast<double>(piece.turn) / static_cast<double>(ranges.size()));
    });
  };
  for (; reading.source; layout.catch_up(reading)) receive_beside(reading, guess_new_pieces);
  guess_new_pieces();

  Body body;
  body.pieces.reserve(ranges.size());
  for (std::size_t index = 0; index < ranges.size(); ++index) {
    reading.runtime.check_stop();
    std::optional<Piece>& guess = guesses[index];
    const bool stands = guess && !depends_on(*guess, body.total, header, reading.sizes);
    Piece& piece = body.pieces.emplace_back(stands ? std::move(*guess) : read_piece(index, body.total));
    piece.before = body.total;
    body.total = totals_after(piece);
    body.fault = piece.fault;
    if (!body.fault && body.total.literals > reading.sizes.max_literals) {
      body.fault = Fault(header.offset,
                         fmt::format("the instance is past the limit of {} literals", reading.sizes.max_literals));
    }
    if (body.fault) return body;
    if (piece.end_mark != kNowhere) break;
  }
  body.fault = fault_at_end(reading, header, body);
  return body;
}

void assemble(Body body, Runtime& runtime, System& system) {
  std::size_t payloads = 0;
  for (Piece& piece : body.pieces) {
    piece.payloads_before = std::exchange(payloads, payloads + piece.payloads.size());
    if (!piece.details.empty()) system.details.resize(body.constraints());
  }
  system.literals.resize(body.total.literals);
  system.starts.resize(body.constraints() + 1);
  system.payloads.resize(payloads);
  if (body.total.open_literals > 0) {
    system.starts.back() = static_cast<std::uint32_t>(body.total.literals);
    if (!system.only_nogoods()) system.details.back() = kNogood;
  }

  // Taking the pieces in the order in which they filled the pool frees its slabs as fast as the instance grows.
  std::vector<std::pair<std::size_t, Piece*>> turns;
  turns.reserve(body.pieces.size());
  for (Piece& piece : body.pieces) turns.emplace_back(piece.turn, &piece);
  std::ranges::sort(turns);
  std::atomic<std::size_t> next = 0;
  runtime.for_each(turns.size(),
                   [&](std::size_t /*index*/) { place(std::exchange(*turns[next++].second, {}), system); });
}

}  // namespace lllcount::io
