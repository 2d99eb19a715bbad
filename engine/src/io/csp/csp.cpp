#include <fmt/format.h>

#include "io/bytes/input.hpp"
#include "io/csp/csp_variables.hpp"
#include "io/readers.hpp"
#include "io/scanning/comment.hpp"
#include "model/validation.hpp"

namespace lllcount::io {
namespace {

class CspPiece {
 public:
  // With no `variables`, only the syntax is checked.
  CspPiece(const Header& header, const Variables* variables, Scanner& scanner, PieceBuilder& builder)
      : header_(header), variables_(variables), scanner_(scanner), builder_(builder) {}

  void read() {
    scanner_.split_at_punctuation();
    while (scanner_.next_statement()) {
      if (lower_case(scanner_.peek()) == 'c') {
        skip_comment(scanner_);
      } else if (!skip_preamble(scanner_, header_)) {
        read_statement(scanner_.word());
      }
    }
  }

 private:
  void read_statement(std::string_view word) {
    if (is_keyword(word, "forbid")) {
      read_settings();
      close(Kind::nogood);
    } else if (is_keyword(word, "nae")) {
      read_scope(kMixedPolarity);
      close(Kind::not_all_equal);
    } else if (is_keyword(word, "atmost")) {
      const std::uint32_t bound = read_bound();
      read_settings();
      close(Kind::at_most, bound);
    } else if (is_keyword(word, "sum")) {
      const std::uint32_t bound = read_bound();
      read_scope(kRisingPolarity);
      close(Kind::sum, bound);
    } else if (is_keyword(word, "table")) {
      read_scope(kMixedPolarity);
      close(Kind::table, 0, read_tuples(builder_.open_literals().size()));
    } else if (is_keyword(word, "domain") || is_keyword(word, "weights")) {
      scanner_.skip_statement();
    } else {
      builder_.read_other_statement(scanner_, word, "domain, weights, forbid, table, nae, atmost or sum");
    }
  }

  Variable read_variable() {
    scanner_.pace();
    return variable_numbered(scanner_.integer("a variable"), scanner_, header_);
  }
  Polarity read_value() {
    scanner_.pace();
    return static_cast<Polarity>(scanner_.natural("a value", kMaxDomainSize - 1));
  }
  std::uint32_t read_bound() {
    return static_cast<std::uint32_t>(scanner_.natural("the bound", std::numeric_limits<std::uint32_t>::max()));
  }

  void read_settings() {
    do {
      const Variable variable = read_variable();
      if (!scanner_.take('=')) scanner_.fail_expected(fmt::format("'=' and a value after variable {}", variable + 1));
      builder_.add(variable, read_value());
    } while (!scanner_.at_end());
  }

  void read_scope(Polarity polarity) {
    do {
      builder_.add(read_variable(), polarity);
    } while (!scanner_.at_end() && scanner_.peek() != ':');
  }

  std::shared_ptr<const Payload> read_tuples(std::size_t width) {
    if (!scanner_.take(':')) scanner_.fail_expected("':' before the tuples");
    std::vector<std::uint16_t> rows;
    for (std::size_t tuple = 1; tuple == 1 ? !scanner_.at_end() : scanner_.take('|'); ++tuple) {
      const std::size_t before = rows.size();
      while (!scanner_.at_end() && scanner_.peek() != '|') rows.push_back(read_value());
      if (rows.size() - before != width) {
        scanner_.fail(fmt::format("tuple {} has {}, but the table has {}; separate tuples by '|'", tuple,
                                  counted(rows.size() - before, "value"), counted(width, "variable")));
      }
    }
    try {
      return make_table(std::move(rows), width);
    } catch (const InvalidArgument& error) {
      scanner_.fail(error.what());
    }
  }

  void close(Kind kind, std::uint32_t bound = 0, std::shared_ptr<const Payload> payload = nullptr) {
    scanner_.expect_end();
    if (variables_ != nullptr) builder_.check(scanner_, *variables_, kind, bound, payload.get());
    builder_.close(scanner_, kind, bound, std::move(payload));
  }

  const Header& header_;
  const Variables* variables_;
  Scanner& scanner_;
  PieceBuilder& builder_;
};

}  // namespace

// Domains may be declared after their use, so they are read in a pass of their own.
Parsed read_csp(Reading& reading, const Header& header, Layout& layout) {
  receive(reading);
  layout.catch_up(reading);
  Parsed parsed;
  std::optional<Fault> fault =
      fault_of([&] { parsed.system.variables = read_csp_variables(reading, header, layout.pieces(Cuts::by_lines)); });
  const Variables* variables = fault ? nullptr : &parsed.system.variables;
  const auto read_piece = [&](std::size_t /*index*/, Scanner& scanner, PieceBuilder& builder) {
    CspPiece(header, variables, scanner, builder).read();
  };
  parsed.body = read_body(reading, header, layout, Cuts::by_lines, read_piece);
  keep_first(fault, parsed.body.fault);
  if (fault) throw Fault(*fault);
  return parsed;
}

}  // namespace lllcount::io
