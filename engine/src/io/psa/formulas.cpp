#include "io/psa/stages.hpp"

#include <fmt/format.h>

#include <array>

namespace lllcount::io::psa {
namespace {

using Signal = Circuit::Signal;
using Inputs = const std::vector<Signal>&;

Signal between(Circuit& circuit, Element formula, Inputs inputs) {
  const std::size_t least = natural_of(formula, "min");
  const std::size_t most = natural_of(formula, "max");
  if (least > most) fail(formula, fmt::format("<cardinality> has min {} above max {}", least, most));
  const Signal enough = circuit.at_least(least, inputs);
  return circuit.all_of({enough, !circuit.at_least(most + 1, inputs)});
}

// The format calls iff associative, so a chain of it holds if an even number of its inputs are false.
Signal chained_iff(Circuit& circuit, Element /*formula*/, Inputs inputs) {
  return inputs.size() % 2 == 0 ? !circuit.odd(inputs) : circuit.odd(inputs);
}

struct Connective {
  std::string_view tag;
  std::size_t least;  // Arguments.
  std::size_t most;
  Signal (*build)(Circuit&, Element, Inputs);
  bool counts = false;  // Repeating an argument changes it.
  std::array<std::string_view, 2> attributes{};
};

constexpr auto kConnectives = std::to_array<Connective>({
    {"and", 1, kAnyNumber, [](Circuit& to, Element, Inputs in) { return to.all_of(in); }},
    {"or", 1, kAnyNumber, [](Circuit& to, Element, Inputs in) { return to.any_of(in); }},
    {"nand", 1, kAnyNumber, [](Circuit& to, Element, Inputs in) { return !to.all_of(in); }},
    {"nor", 1, kAnyNumber, [](Circuit& to, Element, Inputs in) { return !to.any_of(in); }},
    {"not", 1, 1, [](Circuit&, Element, Inputs in) { return !in[0]; }},
    {"imply", 2, 2,
     [](Circuit& to, Element, Inputs in) {
       return to.any_of({!in[0], in[1]});
     }},
    {"xor", 1, kAnyNumber, [](Circuit& to, Element, Inputs in) { return to.odd(in); }, true},
    {"iff", 1, kAnyNumber, chained_iff, true},
    {"atleast",
     1,
     kAnyNumber,
     [](Circuit& to, Element of, Inputs in) { return to.at_least(natural_of(of, "min"), in); },
     true,
     {"min"}},
    {"cardinality", 1, kAnyNumber, between, true, {"min", "max"}},
});

// Both of these have a meaning, but are more often slips.
void warn_of_oddities(const Formulas& formulas, Element formula, std::span<const Element> arguments,
                      const Definition& gate) {
  std::vector<DefinitionId> events;
  for (const Element argument : arguments) {
    formulas.model.check_stop();
    if (names_event(argument)) events.push_back(formulas.model.resolve(argument, gate));
  }
  std::ranges::sort(events);
  if (const auto twice = std::ranges::adjacent_find(events); twice != events.end()) {
    warn(formulas.reading, formula,
         fmt::format("{} repeats {} in {}, where it counts each time", gate.shown(), formulas.model[*twice].shown(),
                     show_tag(formula)));
  }
  if (find_attribute(formula, "min") && natural_of(formula, "min") > arguments.size()) {
    warn(formulas.reading, formula,
         fmt::format("{} asks for {} of {} in {}, which never holds", gate.shown(), natural_of(formula, "min"),
                     counted(arguments.size(), "argument"), show_tag(formula)));
  }
}

}  // namespace

Signal Formulas::signal_of(Element formula, const Definition& gate) const {
  model.check_stop();
  if (tag_of(formula) == "constant") return Circuit::constant(truth_of(formula));
  if (names_event(formula)) {
    allow_attributes(formula, {"name", tag_of(formula) == "event" ? "type" : ""});
    contents_of(formula, 0, 0);
    return signals[model.resolve(formula, gate)];
  }
  const auto* connective = std::ranges::find(kConnectives, tag_of(formula), &Connective::tag);
  if (connective == kConnectives.end()) refuse_element(formula);
  allow_attributes(formula, {connective->attributes[0], connective->attributes[1]});
  const std::vector<Element> arguments = contents_of(formula, connective->least, connective->most);
  std::vector<Signal> inputs;
  inputs.reserve(arguments.size());
  for (const Element argument : arguments) inputs.push_back(signal_of(argument, gate));
  if (connective->counts) warn_of_oddities(*this, formula, arguments, gate);
  return connective->build(circuit, formula, inputs);
}

}  // namespace lllcount::io::psa
