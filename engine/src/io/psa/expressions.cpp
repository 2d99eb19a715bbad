#include "io/psa/expressions.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/quote.hpp"
#include "io/weight.hpp"

namespace lllcount::io::psa {
namespace {

constexpr double kHoursInYear = 8760;

// The format names other units, but says of no conversion. With or without one, some models would be misread.
void check_unit(Element element) {
  const auto unit = find_attribute(element, "unit");
  if (!unit || is_one_of(*unit, {"bool", "int", "float", "demands", "hours", "hours-1"})) return;
  fail(element, fmt::format("the unit {} is not supported; give times in hours, and rates in hours-1", quote(*unit)));
}

std::string listed(std::span<const Number> numbers) {
  constexpr std::size_t kMostShown = 11;
  std::string text;
  for (const Number number : numbers.first(std::min(numbers.size(), kMostShown))) {
    text += fmt::format("{}{}", text.empty() ? "" : ", ", number.value);
  }
  return numbers.size() > kMostShown ? text + ", ..." : text;
}

// A histogram's are its lower end, and then each bin's upper end and weight.
std::vector<Element> arguments_of(Element expression, const Operation& operation) {
  std::vector<Element> contents = contents_of(expression, operation.least, operation.most);
  if (operation.tag == "periodic-test" && contents.size() > 5 && contents.size() < operation.most) {
    fail(expression, fmt::format("<periodic-test> must hold 4, 5 or 11 elements, not {}", contents.size()));
  }
  if (operation.tag != "histogram") return contents;
  std::vector<Element> arguments{contents.front()};
  for (const Element bin : std::span(contents).subspan(1)) {
    if (tag_of(bin) != "bin") refuse_element(bin);
    allow_attributes(bin, {});
    for (const Element part : contents_of(bin, 2, 2)) arguments.push_back(part);
  }
  return arguments;
}

}  // namespace

Number number_of(Element element, const char* name) {
  const std::string_view text = attribute_of(element, name);
  const bool negative = text.starts_with('-');
  std::optional<Weight> size;
  try {
    size = parse_weight(text.substr(negative ? 1 : 0));
  } catch (const InvalidArgument&) {
    size.reset();  // Its message would speak of weights.
  }
  if (text.find(',') != std::string_view::npos) {
    fail(element, fmt::format("{} has a comma; write a decimal point, and no separators", quote(text)));
  }
  if (!size) fail(element, fmt::format("{} is not a number in the range of a double", quote(text)));
  if (negative) return {-size->value};
  return size->complement < 0 ? Number{size->value} : Number{size->value, size->complement};
}

Number as_probability(Number number, Element element, const Definition& owner) {
  if (number.value < 0 || number.value > 1) {
    fail(element, fmt::format("{} has the probability {}; it must be from 0 to 1", owner.shown(), number.value));
  }
  if (number.value > 0 && number.value < kLeastProbability) {
    fail(element, fmt::format("{} has the probability {}, below the limit of {}", owner.shown(), number.value,
                              kLeastProbability));
  }
  if (number.value <= 0.5) return {std::abs(number.value)};
  // A rate of 0.1 an hour is enough to come this near to 1 within a year, so it is no error.
  return number.complement < kLeastProbability ? Number{1} : number;
}

void Expressions::settle_parameter(DefinitionId id) {
  const Definition& parameter = model_[id];
  check_unit(parameter.element);
  parameters_[id] = value_of(content_of(parameter.element), parameter);
}

Number Expressions::value_of(Element expression, const Definition& owner) {
  model_.check_stop();
  const std::string_view tag = tag_of(expression);
  if (tag == "bool") return {truth_of(expression) ? 1.0 : 0.0};
  if (is_one_of(tag, {"float", "int", "parameter", "system-mission-time", "mission-time"})) {
    return value_of_leaf(expression, owner);
  }
  if (is_one_of(tag, {"ite", "switch"})) return value_of(chosen_by(expression, owner), owner);
  return value_of_operation(expression, owner);
}

Number Expressions::value_of_leaf(Element leaf, const Definition& owner) {
  const std::string_view tag = tag_of(leaf);
  contents_of(leaf, 0, 0);
  if (tag == "float" || tag == "int") {
    allow_attributes(leaf, {"value"});
    const Number number = number_of(leaf, "value");
    if (tag == "int" && number.value != std::floor(number.value)) fail(leaf, "an <int> must be whole; use <float>");
    return number;
  }
  allow_attributes(leaf, {"unit", tag == "parameter" ? "name" : ""});
  check_unit(leaf);
  if (tag == "parameter") return parameters_[model_.resolve(leaf, owner)];
  used_mission_time_ = true;
  return {reading_.options.mission_time.value_or(kHoursInYear)};
}

Number Expressions::value_of_operation(Element expression, const Definition& owner) {
  const Operation* operation = operation_tagged(tag_of(expression));
  if (operation == nullptr) refuse_element(expression);
  allow_attributes(expression, {});
  std::vector<Number> arguments;
  for (const Element argument : arguments_of(expression, *operation)) {
    arguments.push_back(value_of(argument, owner));
  }
  const Number result = operation->apply(arguments);
  if (!std::isfinite(result.value) || !std::isfinite(result.complement)) {
    fail(expression, fmt::format("in {}, {} of {} is undefined, or out of the range of a double", owner.shown(),
                                 show_tag(expression), listed(arguments)));
  }
  const bool is_deviate = operation->tag.ends_with("-deviate") || operation->tag == "histogram";
  if (is_deviate && !std::exchange(used_deviate_, true)) {
    warn(reading_, expression,
         show_tag(expression) + " and any other deviate stand for their means; the bounds leave out their spread");
  }
  return result;
}

// Only the branch that is taken is evaluated, since the condition may be there to guard the other.
Element Expressions::chosen_by(Element choice, const Definition& owner) {
  allow_attributes(choice, {});
  if (tag_of(choice) == "ite") {
    const std::vector<Element> parts = contents_of(choice, 3, 3);
    return value_of(parts[0], owner).value != 0 ? parts[1] : parts[2];
  }
  const std::vector<Element> cases = contents_of(choice, 1);
  for (const Element each : std::span(cases).first(cases.size() - 1)) {
    if (tag_of(each) != "case") refuse_element(each);
    const std::vector<Element> parts = contents_of(each, 2, 2);
    if (value_of(parts[0], owner).value != 0) return parts[1];
  }
  if (tag_of(cases.back()) == "case") fail(choice, "no <case> holds, and this <switch> does not end with a default");
  return cases.back();
}

}  // namespace lllcount::io::psa
