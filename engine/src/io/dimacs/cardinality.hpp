// The lines of KNF and CNF+ that bound the number of true literals.
#pragma once

#include "io/scanning/body.hpp"

namespace lllcount::io {

class CardinalityReader {
 public:
  CardinalityReader(const Header& header, const Variables& booleans, const Runtime& runtime, Scanner& scanner,
                    PieceBuilder& builder)
      : header_(header), booleans_(booleans), runtime_(runtime), scanner_(scanner), builder_(builder) {}

  // BOUND LITERAL... 0, after the word 'k'.
  void read_bound();
  // LITERAL... <= BOUND, or >= BOUND.
  void read_inequality();
  // Whether the rest of the line has such a sign.
  [[nodiscard]] bool at_inequality() const;
  // The lines that only a circuit could express.
  [[nodiscard]] const std::vector<Offset>& circuits() const { return circuits_; }

 private:
  void add_literal(std::int64_t literal);
  void close_at_least(std::int64_t least);
  void close_with_repeats(std::uint32_t most);

  const Header& header_;
  const Variables& booleans_;
  const Runtime& runtime_;
  Scanner& scanner_;
  PieceBuilder& builder_;
  std::vector<Offset> circuits_;
};

// The engine takes one circuit, so a second of these lines is a fault.
std::optional<Fault> second_circuit(std::span<const Offset> lines);

}  // namespace lllcount::io
