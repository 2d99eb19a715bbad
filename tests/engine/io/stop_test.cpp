// Each kind of loop that a file can make long, begun when the stop is already set.

#include <gtest/gtest.h>

#include <lllcount/errors.hpp>

#include "io/bytes/input.hpp"
#include "io/dimacs/cardinality.hpp"
#include "io/dimacs/repeats.hpp"
#include "io/graphs/edges.hpp"
#include "io/psa/expressions.hpp"
#include "io/psa/stages.hpp"
#include "model/circuit_access.hpp"

namespace lllcount::io {
namespace {

class StoppedReading : public ::testing::Test {
 public:
  void set_text(std::string content) {
    text = std::move(content);
    reading.text = Text(text);
  }

  std::stop_source source;
  ReadOptions options;
  Runtime runtime{{.stop = source.get_token()}};
  std::string text;
  Reading reading{options, runtime, {}, {}, {}};
};

TEST_F(StoppedReading, ALongLineEnds) {
  std::string line;
  for (int i = 0; i < 1000; ++i) line += "1 ";
  set_text(line);
  const Header header{.format = Format::knf, .variables = 1};
  Buffer<char> storage;
  const Scanner start(reading, {0, text.size()}, storage);
  source.request_stop();

  Scanner scanner = start;
  EXPECT_THROW(scanner.skip_statement(), Interrupted);
  scanner = start;
  EXPECT_THROW(while (!scanner.at_end()) read_vertex(scanner, header), Interrupted);
  scanner = start;
  PieceBuilder builder;
  builder.start(header, reading.sizes, {});
  const Variables booleans;
  EXPECT_THROW(CardinalityReader(header, booleans, runtime, scanner, builder).read_bound(), Interrupted);
  EXPECT_THROW(restate_at_most(builder.open_literals(), 1, runtime), Interrupted);
}

TEST_F(StoppedReading, TheGatesOfOneFormulaEnd) {
  Circuit circuit;
  CircuitAccess::heed_stops(circuit, runtime);
  const std::vector inputs{circuit.add_event(0.5), circuit.add_event(0.5), circuit.add_event(0.5)};
  source.request_stop();
  EXPECT_THROW(circuit.at_least(2, inputs), Interrupted);
  EXPECT_THROW(circuit.odd(inputs), Interrupted);
}

TEST_F(StoppedReading, TheWalksOfAModelEnd) {
  set_text(
      "<?xml version='1.0' encoding='latin1'?><opsa-mef><define-gate name='g'><event name='a'/></define-gate>"
      "<define-basic-event name='a'><float value='0.5'/></define-basic-event></opsa-mef>");
  const psa::Document document(reading, {}, {"opsa-mef"});
  const psa::Model model(reading, std::vector{document.root()});
  source.request_stop();
  EXPECT_THROW(decode_as_declared(reading), Interrupted);
  EXPECT_THROW(psa::refuse_cycles(model), Interrupted);
  EXPECT_THROW(psa::choose_top(model, {}), Interrupted);
  EXPECT_THROW(psa::Expressions(reading, model).value_of(psa::content_of(model[1].element), model[1]), Interrupted);
}

}  // namespace
}  // namespace lllcount::io
