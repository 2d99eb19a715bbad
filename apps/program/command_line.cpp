#include <fmt/format.h>

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <filesystem>

#include "program/invocation.hpp"
#include "program/option_table.hpp"

namespace lllcount::cli {
namespace {

namespace po = boost::program_options;

// The word after one of these options is its value even if it looks like a short option, as in --assume -d.
std::vector<po::option> take_names(std::vector<std::string>& words) {
  const bool takes_names = words[0] == "--assume" || words[0] == "--variable" || words[0] == "--top";
  if (!takes_names || words.size() < 2 || words[1].starts_with("--")) return {};
  const po::option option(words[0].substr(2), {words[1]});
  words.erase(words.begin(), words.begin() + 2);
  return {option};
}

bool has_decimal_comma(std::string_view word) {
  return std::ranges::count(word, ',') == 1 && word.find_first_not_of("0123456789,eE-") == std::string_view::npos;
}

std::vector<po::option> split_into_options(const std::vector<std::string>& arguments) {
  po::options_description known;
  for (const OptionRow& row : option_table()) {
    const std::string names = row.letter == 0 ? std::string(row.name) : fmt::format("{},{}", row.name, row.letter);
    known.add_options()(names.c_str(), new po::untyped_value(row.value_name.empty()));
  }
  // If prefixes were accepted, each new option could break somebody's script.
  const int style = po::command_line_style::unix_style & ~po::command_line_style::allow_guessing;
  try {
    return po::command_line_parser(arguments).options(known).style(style).extra_style_parser(take_names).run().options;
  } catch (const po::error& error) {
    throw UsageError(error.what());
  }
}

void take_operand(Invocation& invocation, const std::string& word) {
  const auto command = value_for(word, kCommands);
  if (command && !invocation.command_is_named && invocation.operands.empty()) {
    invocation.command = *command;
    invocation.command_is_named = true;
  } else {
    invocation.operands.push_back(word);
  }
}

void take_option(Invocation& invocation, const po::option& option) {
  const auto table = option_table();
  const auto row = std::ranges::find(table, option.string_key, &OptionRow::name);
  if (row == table.end()) throw UsageError(fmt::format("unrecognised option '{}'", option.string_key));
  if (!row->fits(invocation.command)) {
    throw UsageError(fmt::format("--{} is not an option of {}", row->name, word_for(invocation.command, kCommands)));
  }
  const std::string value = option.value.empty() ? "" : option.value.front();
  try {
    row->apply(invocation, value);
  } catch (const UsageError& expected) {
    const bool blames_comma = row->name != "assume" && has_decimal_comma(value);
    throw UsageError(fmt::format("--{} must be {}, not '{}'{}", row->name, expected.what(), value,
                                 blames_comma ? "; write a number with no comma" : ""));
  }
}

void check_operands(const Invocation& invocation) {
  const std::vector<std::string>& operands = invocation.operands;
  if (invocation.command == Command::generate) {
    if (operands.empty()) throw UsageError("generate needs a FAMILY and its arguments");
    return;
  }
  if (operands.empty()) throw UsageError("no FILE given; use - for standard input");
  if (std::ranges::count(operands, "-") > 1) throw UsageError("standard input (-) can be read only once");
  if (operands.size() == 1 || invocation.command_is_named || operands[0] == "-") return;
  if (std::error_code error; std::filesystem::exists(operands[0], error) || error) return;
  throw UsageError(
      fmt::format("'{}' is not a command (count, inspect, marginal, sample, generate), nor a file", operands[0]));
}

void check_combinations(const Invocation& invocation) {
  const Options& options = invocation.options;
  if (invocation.command == Command::marginal && !invocation.constraint && !invocation.variable) {
    throw UsageError("marginal needs --variable V, --variable all or --constraint I");
  }
  if (invocation.constraint && invocation.variable) throw UsageError("give --variable or --constraint, not both");
  if (options.paper_samples && options.method != Method::paper_randomized) {
    throw UsageError("--samples needs --method paper-randomized");
  }
  if (options.paper_budget && options.method != Method::paper_deterministic) {
    throw UsageError("--budget needs --method paper-deterministic");
  }
}

}  // namespace

std::string escaped(std::string_view text) {
  const std::string quoted = fmt::format("{:?}", text);
  return quoted.substr(1, quoted.size() - 2);
}

UsageError::UsageError(std::string_view cause) : std::runtime_error(escaped(cause)) {}

Invocation parse_command_line(const std::vector<std::string>& arguments) {
  const std::vector<po::option> parts = split_into_options(arguments);
  Invocation invocation;
  // Operands come first, because the command decides which options fit.
  for (const po::option& part : parts) {
    if (part.position_key >= 0) take_operand(invocation, part.value.front());
  }
  for (const po::option& part : parts) {
    if (part.position_key < 0) take_option(invocation, part);
  }
  if (invocation.help || invocation.version) return invocation;
  check_operands(invocation);
  check_combinations(invocation);
  return invocation;
}

}  // namespace lllcount::cli
