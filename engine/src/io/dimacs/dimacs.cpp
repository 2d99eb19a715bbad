#include <fmt/format.h>

#include <algorithm>

#include "io/dimacs/cardinality.hpp"
#include "io/dimacs/literal_weights.hpp"
#include "io/dimacs/multiplier_lines.hpp"
#include "io/dimacs/projection.hpp"
#include "io/readers.hpp"
#include "io/scanning/comment.hpp"

namespace lllcount::io {
namespace {

// What some of the text says of the count as a whole.
struct Remarks {
  MultiplierLines factors;
  MultiplierLines shifts;
  Offset unweighted_type = kNowhere;
  Offset near_weight = kNowhere;
  Offset near_show = kNowhere;
  std::vector<Offset> circuits;  // The lines that became one.
  bool weighted_type = false;
  bool projected_type = false;

  void append(const Remarks& later) {
    factors.append(later.factors);
    shifts.append(later.shifts);
    unweighted_type = std::min(unweighted_type, later.unweighted_type);
    near_weight = std::min(near_weight, later.near_weight);
    near_show = std::min(near_show, later.near_show);
    circuits.insert(circuits.end(), later.circuits.begin(), later.circuits.end());
    weighted_type = weighted_type || later.weighted_type;
    projected_type = projected_type || later.projected_type;
  }
};

// What the pieces hold besides constraints.
struct Notes {
  void resize(std::size_t pieces) {
    weights.resize(pieces);
    projections.resize(pieces);
    remarks.resize(pieces);
  }

  Pool pool;
  std::vector<PieceWeights> weights;
  std::vector<PieceProjection> projections;
  std::vector<Remarks> remarks;
};

class DimacsPiece {
 public:
  DimacsPiece(const Header& header, const Variables& booleans, const Runtime& runtime, Scanner& scanner,
              PieceBuilder& builder)
      : header_(header),
        scanner_(scanner),
        builder_(builder),
        weights_(scanner, header),
        cardinality_(header, booleans, runtime, scanner, builder) {}

  void read() {
    while (scanner_.next_statement()) {
      const char first = scanner_.peek();
      if (is_digit(first) || first == '-' || first == '+') {
        header_.inequalities&& cardinality_.at_inequality() ? cardinality_.read_inequality() : read_literals();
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
    remarks_.circuits = cardinality_.circuits();
    notes.remarks[index] = std::move(remarks_);
  }

 private:
  // A clause is violated where all its literals are false, and a negated term where all are true.
  void add_literal(std::int64_t literal, bool term) {
    builder_.add(variable_numbered(std::abs(literal), scanner_, header_), (literal > 0) == term ? 1 : 0);
  }

  void read_literals() {
    const bool term = header_.format == Format::dnf;
    std::int64_t literal = 0;
    do {
      literal = scanner_.integer("a literal");
      if (literal == 0) {
        builder_.close_clause(scanner_);
      } else {
        add_literal(literal, term);
      }
    } while (!scanner_.at_end());
    if (literal != 0) builder_.leave_open(scanner_);
  }

  void read_directive() {
    switch (const Directive directive = read_comment(scanner_)) {
      case Directive::weight:
        return weights_.read_literal_weight(WeightForm::competition);
      case Directive::near_weight:
        remarks_.near_weight = std::min(remarks_.near_weight, scanner_.offset());
        return;
      case Directive::near_show:
        remarks_.near_show = std::min(remarks_.near_show, scanner_.offset());
        return;
      case Directive::weight_list:
        return weights_.read_list();
      case Directive::show:
        return projection_.shown.read(scanner_, header_);
      case Directive::independent:
        return projection_.independent.read(scanner_, header_);
      case Directive::optional_show:
        return projection_.optional.read(scanner_, header_);
      case Directive::exist:
        return projection_.hidden.read(scanner_, header_);
      case Directive::multiply:
        return remarks_.factors.note(scanner_);
      case Directive::shift:
        return remarks_.shifts.note(scanner_);
      case Directive::unweighted_type:
      case Directive::weighted_type:
      case Directive::projected_type:
      case Directive::projected_weighted_type:
        return note_type(directive);
      case Directive::none:
        return;
    }
  }

  void note_type(Directive type) {
    const bool both = type == Directive::projected_weighted_type;
    if (type == Directive::unweighted_type)
      remarks_.unweighted_type = std::min(remarks_.unweighted_type, scanner_.offset());
    if (both || type == Directive::weighted_type) remarks_.weighted_type = true;
    if (both || type == Directive::projected_type) {
      remarks_.projected_type = true;
      projection_.announced = std::min(projection_.announced, scanner_.offset());
    }
  }

  void read_statement() {
    const std::string_view word = scanner_.word();
    if (is_keyword(word, "w")) {
      if (header_.inequalities && cardinality_.at_inequality())
        scanner_.fail("inequalities with coefficients are not supported");
      return header_.literal_weights ? weights_.read_literal_weight(WeightForm::literal) : weights_.read_probability();
    }
    if (is_keyword(word, "k")) return cardinality_.read_bound();
    if (is_keyword(word, "vp")) return projection_.shown.read(scanner_, header_);
    refuse_extension(word);
    builder_.read_other_statement(scanner_, word, "a literal");
  }

  void refuse_extension(std::string_view word) {
    if (lower_case(word.front()) == 'x' && word.find_first_not_of("-0123456789", 1) == std::string_view::npos) {
      scanner_.fail("XOR lines are not supported; encode them as clauses");
    }
    if (is_keyword(word, "a") || is_keyword(word, "e")) {
      if (scanner_.at_number()) scanner_.fail("quantifiers (QDIMACS) are not supported");
    }
    if (is_keyword(word, "weight")) scanner_.fail("a weight line begins with 'c p weight'");
    if (is_keyword(word, "h") && header_.literal_weights) scanner_.fail("MaxSAT instances are not supported");
    if (is_keyword(word, "b") && scanner_.at_number()) scanner_.fail("threshold gates ('b' lines) are not supported");
  }

  const Header& header_;
  Scanner& scanner_;
  PieceBuilder& builder_;
  WeightReader weights_;
  CardinalityReader cardinality_;
  PieceProjection projection_;
  Remarks remarks_;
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

std::optional<Fault> judge_projection(Reading& reading, const std::optional<Fault>& partial) {
  if (!partial) return std::nullopt;
  if (!reading.options.ignore_projection) {
    return Fault(partial->offset(), fmt::format("projected counting is not supported, and {}; "
                                                "use --ignore-projection to count over all variables",
                                                partial->what()));
  }
  reading.warnings.emplace_back(partial->offset(), fmt::format("{}, but all variables are counted", partial->what()));
  return std::nullopt;
}

void warn_of_slips(Reading& reading, const Remarks& remarks, const Notes& notes) {
  if (remarks.near_weight != kNowhere) {
    reading.warnings.emplace_back(
        remarks.near_weight, "this line and any like it are comments; a weight is given as 'c p weight LITERAL W 0'");
  }
  if (remarks.near_show != kNowhere) {
    reading.warnings.emplace_back(
        remarks.near_show, "this line and any like it are comments, not 'c p show', so all variables are counted");
  }
  if (remarks.unweighted_type != kNowhere && has_weights(notes)) {
    reading.warnings.emplace_back(remarks.unweighted_type,
                                  "the type is 'mc', but the file has weights, and they are used");
  }
}

}  // namespace

Parsed read_dimacs(Reading& reading, const Header& header, Layout& layout) {
  const Variables booleans = weigh_variables(reading, header, {});
  Parsed parsed;
  // An inequality shows what it is only at the end of its line.
  const Cuts cuts = header.inequalities ? Cuts::by_lines : Cuts::by_numbers;
  Notes notes;
  const auto make_room = [&](std::size_t pieces) {
    notes.resize(pieces);
    notes.pool.expect(reading.text.size());
  };
  const auto read_piece = [&](std::size_t index, Scanner& scanner, PieceBuilder& builder) {
    DimacsPiece piece(header, booleans, reading.runtime, scanner, builder);
    const std::optional<Fault> fault = fault_of([&] { piece.read(); });
    piece.save(notes, index);
    if (fault) throw Fault(*fault);
  };
  parsed.body = read_body(reading, header, layout, cuts, read_piece, make_room);
  const Body& body = parsed.body;
  notes.resize(body.pieces.size());
  Remarks remarks;
  for (const Remarks& later : notes.remarks) remarks.append(later);

  refuse_maxsat(header, notes, body.fault);
  std::optional<Fault> fault = body.fault;
  if (fault) {
    // Whether a weight or a shown variable is missing cannot be told from a part of the file.
    keep_first(fault, first_contradiction(reading, header, notes.weights));
  } else {
    const std::optional<Fault> partial = partial_projection(header, notes.projections);
    fault = judge_projection(reading, partial);
    parsed.system.declared_projected = remarks.projected_type && !partial;
    keep_first(fault, fault_of([&] { parsed.system.variables = weigh_variables(reading, header, notes.weights); }));
  }
  keep_first(fault,
             fault_of([&] { parsed.system.multiplier = read_multiplier(reading, remarks.factors, remarks.shifts); }));
  keep_first(fault, second_circuit(remarks.circuits));
  if (fault) throw Fault(*fault);
  warn_of_slips(reading, remarks, notes);
  parsed.system.declared_weighted = remarks.weighted_type;
  parsed.system.counts_failures = header.format == Format::dnf;
  return parsed;
}

}  // namespace lllcount::io
