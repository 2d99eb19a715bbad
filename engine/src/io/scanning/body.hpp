// Reading the constraints of any format, piece by piece in parallel.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "base/pool.hpp"
#include "io/header.hpp"
#include "io/scanning/layout.hpp"
#include "io/scanning/scanner.hpp"
#include "model/system.hpp"

namespace lllcount::io {

// What is harmless if the header's count is right, and may explain why if it is not. Each offset is the first.
struct Oddities {
  Offset empty_clause = kNowhere;
  Offset repeated_header = kNowhere;
  Offset open_line = kNowhere;  // The end of a line that leaves its clause open.
  std::size_t open_lines = 0;
};

// What the text has had up to some point.
struct Totals {
  std::size_t constraints = 0;
  std::size_t literals = 0;
  std::size_t open_literals = 0;  // Of a clause that has not met its 0 yet.
  std::size_t other_lines = 0;    // hMETIS's vertex weights.
  Oddities oddities;
};

// What one piece of the text holds. Literals after the last end belong to a clause that a later piece closes.
struct Piece {
  std::span<const Literal> literals;
  std::span<const std::uint32_t> ends;
  std::span<const System::Detail> details;  // May stop early; the rest are nogoods.
  std::vector<std::shared_ptr<const Payload>> payloads;
  std::size_t other_lines = 0;
  bool needs_closed_clause = false;  // Its first constraint is a statement, which cannot continue a clause.
  Offset end_mark = kNowhere;        // Of a '%' that ends the file.
  Offset leading_zero = kNowhere;    // It makes an empty clause unless the piece before leaves one open.
  Oddities oddities;
  std::optional<Fault> fault;
  Totals before;
  std::size_t payloads_before = 0;
  std::size_t turn = 0;  // Its place in the order in which the pieces were read.
  Lease lease;
};

// Collects one piece. A thread reuses one builder, so that its arrays stay in the cache.
class PieceBuilder {
 public:
  void start(const Header& header, const ReadSizes& sizes, const Totals& before);
  Piece finish(Pool& pool);

  void add(Variable variable, Polarity value) { literals_.push_back({variable, value}); }
  // The literals added since the last close.
  [[nodiscard]] std::span<Literal> open_literals() { return std::span(literals_).subspan(closed_); }
  // Drops all of them but the first `count`.
  void keep_open_literals(std::size_t count) { literals_.resize(closed_ + count); }

  // Ends a nogood.
  void close(const Scanner& scanner) {
    if (ends_.size() >= room_ || literals_.size() - closed_ + carried_ > max_width_) refuse_constraint(scanner);
    closed_ = literals_.size();
    carried_ = 0;
    ends_.push_back(static_cast<std::uint32_t>(closed_));
  }
  // Ends a clause at its 0.
  void close_clause(const Scanner& scanner) {
    if (literals_.size() == closed_) note_lone_zero(scanner);
    close(scanner);
  }
  void close(const Scanner& scanner, Kind kind, std::uint32_t bound, std::shared_ptr<const Payload> payload = nullptr);
  // Refuses the open literals if they make no valid constraint.
  void check(const Scanner& scanner, const Variables& variables, Kind kind, std::uint32_t bound,
             const Payload* payload = nullptr);

  // Refuses a statement that comes while a clause is open.
  void begin_statement(const Scanner& scanner);
  // Notes that the scanner's line ends while a clause is open.
  void leave_open(const Scanner& scanner);
  // Reads a statement that the format does not have: a copy of the header, or else a fault.
  void read_other_statement(Scanner& scanner, std::string_view word, std::string_view expected);
  // Whether no more constraints can follow, as when hMETIS's vertex weights begin.
  [[nodiscard]] bool complete() const { return ends_.size() >= room_; }
  // Returns the number of such lines so far.
  std::size_t count_other_line() { return piece_.before.other_lines + ++piece_.other_lines; }
  void mark_end(Offset offset) { piece_.end_mark = offset; }

 private:
  void note_lone_zero(const Scanner& scanner);
  [[noreturn]] void refuse_constraint(const Scanner& scanner) const;

  const Header* header_ = nullptr;
  Piece piece_;
  Buffer<Literal> literals_;
  std::vector<std::uint32_t> ends_;
  std::vector<System::Detail> details_;
  std::size_t closed_ = 0;
  std::size_t carried_ = 0;
  std::size_t room_ = 0;
  std::size_t max_width_ = 0;
};

// The pieces up to the first fault or the end.
struct Body {
  std::vector<Piece> pieces;
  Totals total;  // With no fault, its open literals are a last clause that lacks its 0.
  std::optional<Fault> fault;

  [[nodiscard]] std::size_t constraints() const { return total.constraints + (total.open_literals > 0 ? 1 : 0); }
};

// Reads the piece with this index. It may be called again for the same piece, and must then start afresh.
using PieceReader = std::function<void(std::size_t index, Scanner&, PieceBuilder&)>;

// Each piece is first read as if it came first. The few for which that may matter are then read again, in order and
// knowing what came before, so the result is that of reading from start to end. The text is complete afterwards.
// make_room(count) is called, while no reader runs, before any of the first `count` pieces is read.
Body read_body(Reading& reading, const Header& header, Layout& layout, Cuts cuts, const PieceReader& reader,
               const std::function<void(std::size_t)>& make_room = {});

// Joins the pieces of a body that has no fault, and frees each as it goes.
void assemble(Body body, Runtime& runtime, System& system);

}  // namespace lllcount::io
