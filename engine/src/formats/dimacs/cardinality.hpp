// The lines of KNF and CNF+ that bound the number of true literals.
#pragma once

#include "formats/scanning/body.hpp"

namespace lllcount::formats {

class CardinalityReader {
 public:
  CardinalityReader(const Header& header, const Variables& booleans, Scanner& scanner, PieceBuilder& builder)
      : header_(header), booleans_(booleans), scanner_(scanner), builder_(builder) {}

  // BOUND LITERAL... 0, after the word 'k'.
  void read_bound();
  // LITERAL... <= BOUND, or >= BOUND.
  void read_inequality();
  // Whether the rest of the line has such a sign.
  [[nodiscard]] bool at_inequality() const;

 private:
  void add_literal(std::int64_t literal);
  void close_at_least(std::int64_t least);

  const Header& header_;
  const Variables& booleans_;
  Scanner& scanner_;
  PieceBuilder& builder_;
};

}  // namespace lllcount::formats
