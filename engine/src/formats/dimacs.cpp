#include <fmt/core.h>

#include <algorithm>

#include "formats/comment.hpp"
#include "formats/literal_weights.hpp"
#include "formats/projection.hpp"
#include "formats/readers.hpp"

namespace lllcount::formats {
namespace {

// What the pieces hold besides constraints.
struct Notes {
  explicit Notes(std::size_t pieces) : weights(pieces), projections(pieces), unweighted_types(pieces, kNowhere) {}

  void truncate(std::size_t pieces) {
    weights.resize(pieces);
    projections.resize(pieces);
    unweighted_types.resize(pieces);
  }

  Pool pool;
  std::vector<PieceWeights> weights;
  std::vector<PieceProjection> projections;
  std::vector<Offset> unweighted_types;
};

class DimacsPiece {
 public:
  DimacsPiece(const Header& header, const Variables& booleans, Scanner& scanner, PieceBuilder& builder)
      : header_(header), booleans_(booleans), scanner_(scanner), builder_(builder), weights_(scanner, header) {}

  void read() {
    while (scanner_.next_statement()) {
      const char first = scanner_.peek();
      if (is_digit(first) || first == '-' || first == '+') {
        read_literals();
      } else if (scanner_.take_exactly("c p weight ")) {  // The usual spelling, which may fill most of a file.
        weights_.read_literal_weight(WeightForm::competition);
      } else if (lower_case(first) == 'c') {
        read_directive();
      } else if (skip_preamble(scanner_, header_)) {
        continue;
      } else if (first == '%') {
        return builder_.mark_end(scanner_.offset());
      } else {
        read_statement();
      }
    }
  }

  void save(Notes& notes, std::size_t index) {
    notes.weights[index] = weights_.finish(notes.pool);
    notes.projections[index] = std::move(projection_);
    notes.unweighted_types[index] = unweighted_type_;
  }

 private:
  // A clause is violated where all its literals are false, and a negated term where all are true.
  void add_literal(std::int64_t literal, bool term) {
    builder_.add(variable_numbered(std::abs(literal), scanner_, header_), (literal > 0) == term ? 1 : 0);
  }

  void read_literals() {
    const bool term = header_.format == Format::dnf;
    do {
      const std::int64_t literal = scanner_.integer("a literal");
      if (literal == 0) {
        builder_.close(scanner_);
      } else {
        add_literal(literal, term);
      }
    } while (!scanner_.at_end());
  }

  void read_directive() {
    switch (read_comment(scanner_)) {
      case Directive::weight:
        return weights_.read_literal_weight(WeightForm::competition);
      case Directive::weight_list:
        return weights_.read_list();
      case Directive::show:
        return projection_.shown.read(scanner_, header_);
      case Directive::independent:
        return projection_.independent.read(scanner_, header_);
      case Directive::projected_type:
        projection_.announced = std::min(projection_.announced, scanner_.offset());
        return;
      case Directive::unweighted_type:
        unweighted_type_ = std::min(unweighted_type_, scanner_.offset());
        return;
      case Directive::none:
        return;
    }
  }

  void read_statement() {
    const std::string_view word = scanner_.word();
    if (is_keyword(word, "w")) {
      return header_.literal_weights ? weights_.read_literal_weight(WeightForm::literal) : weights_.read_chance();
    }
    if (is_keyword(word, "k")) return read_cardinality();
    if (is_keyword(word, "vp")) return projection_.shown.read(scanner_, header_);
    if (lower_case(word.front()) == 'x' && word.find_first_not_of("-0123456789", 1) == std::string_view::npos) {
      scanner_.fail("XOR lines are not supported; encode them as clauses");
    }
    if (is_keyword(word, "a") || is_keyword(word, "e")) {
      if (scanner_.at_number()) scanner_.fail("quantifiers (QDIMACS) are not supported");
    }
    if (is_keyword(word, "h") && header_.literal_weights) scanner_.fail("MaxSAT instances are not supported");
    refuse_statement(scanner_, word, "a literal");
  }

  // At least `least` of n literals are true if at most n - `least` are false.
  void read_cardinality() {
    if (header_.format != Format::knf) scanner_.fail("a 'k' line needs the header 'p knf'");
    builder_.begin_statement(scanner_);
    const std::int64_t least = scanner_.integer("a bound");
    while (const std::int64_t literal = scanner_.integer("a literal or the closing 0")) add_literal(literal, false);
    scanner_.expect_end();

    const auto size = static_cast<std::int64_t>(builder_.open_literals().size());
    if (least > size) {
      if (size > 0) builder_.check(scanner_, booleans_, Kind::at_most, 0);
      builder_.drop_open_literals();
      return builder_.close(scanner_);
    }
    if (size == 0) scanner_.fail("the 'k' line has no literals; remove it, and correct the header");
    if (least == 1) return builder_.close(scanner_);
    const auto most = static_cast<std::uint32_t>(size - std::max<std::int64_t>(least, 0));
    builder_.check(scanner_, booleans_, Kind::at_most, most);
    builder_.close(scanner_, Kind::at_most, most);
  }

  const Header& header_;
  const Variables& booleans_;
  Scanner& scanner_;
  PieceBuilder& builder_;
  WeightReader weights_;
  PieceProjection projection_;
  Offset unweighted_type_ = kNowhere;
};

bool has_weights(const Notes& notes) {
  return std::ranges::any_of(notes.weights, [](const PieceWeights& piece) { return !piece.entries.empty(); });
}

// MaxSAT has the same header, but a weight at the start of each clause, which would pass for a literal.
void refuse_maxsat(const Header& header, const Notes& notes, const std::optional<Fault>& fault) {
  if (!header.literal_weights || header.constraints == 0 || has_weights(notes)) return;
  if (fault && !(header.extra_numbers && !header.projected)) {
    throw Fault(fault->offset(), fmt::format("{} (MaxSAT's 'p wcnf' is not supported)", fault->what()));
  }
  throw Fault(
      header.offset,
      "'p wcnf' with no 'w' lines is a MaxSAT instance, which is not supported; write plain clauses as 'p cnf'");
}

std::optional<Fault> judge_projection(Reading& reading, const Header& header, const Notes& notes) {
  const std::optional<Fault> partial = partial_projection(header, notes.projections);
  if (!partial) return std::nullopt;
  if (!reading.options.ignore_projection) {
    return Fault(partial->offset(), fmt::format("projected counting is not supported, and {}; "
                                                "use --ignore-projection to count over all variables",
                                                partial->what()));
  }
  reading.warnings.emplace_back(partial->offset(), fmt::format("{}, but all variables are counted", partial->what()));
  return std::nullopt;
}

// SATLIB's files have a lone 0 after the '%'.
void warn_of_unread_text(Reading& reading, Offset end_mark) {
  constexpr std::size_t kTrailerSize = 256;
  if (end_mark == kNowhere) return;
  const std::string trailer = reading.text.excerpt(end_mark + 1, kTrailerSize);
  if (trailer.size() == kTrailerSize || trailer.find_first_not_of("0 \t\r\n") != std::string::npos) {
    reading.warnings.emplace_back(end_mark, "'%' ends the file, so the text after it is not read");
  }
}

}  // namespace

Parsed read_dimacs(Reading& reading, const Header& header, const Layout& layout) {
  const Variables booleans = weigh_variables(reading, header, {});
  Parsed parsed;
  Notes notes(layout.by_numbers.size());
  const auto read_piece = [&](std::size_t index, Scanner& scanner, PieceBuilder& builder) {
    DimacsPiece piece(header, booleans, scanner, builder);
    const std::optional<Fault> fault = fault_of([&] { piece.read(); });
    piece.save(notes, index);
    if (fault) throw Fault(*fault);
  };
  parsed.body = read_body(reading, header, layout.by_numbers, read_piece);
  const Body& body = parsed.body;
  notes.truncate(body.pieces.size());

  refuse_maxsat(header, notes, body.fault);
  std::optional<Fault> fault = body.fault;
  if (fault) {
    // Whether a weight or a shown variable is missing cannot be told from a part of the file.
    keep_first(fault, first_contradiction(reading, header, notes.weights));
  } else {
    fault = judge_projection(reading, header, notes);
    keep_first(fault, fault_of([&] { parsed.variables = weigh_variables(reading, header, notes.weights); }));
  }
  if (fault) throw Fault(*fault);

  const Offset unweighted_type = std::ranges::min(notes.unweighted_types);
  if (unweighted_type != kNowhere && has_weights(notes)) {
    reading.warnings.emplace_back(unweighted_type, "the type is 'mc', but the file has weights, and they are used");
  }
  warn_of_unread_text(reading, body.pieces.back().end_mark);
  return parsed;
}

}  // namespace lllcount::formats
