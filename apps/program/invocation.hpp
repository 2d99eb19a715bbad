// What the user asked for.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <lllcount/files.hpp>
#include <lllcount/options.hpp>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace lllcount::cli {

// `text` with escapes for whatever a terminal would act on, and for bytes that are not UTF-8.
std::string escaped(std::string_view text);

// The command line is wrong.
class UsageError : public std::runtime_error {
 public:
  // Escapes `cause`, since it may quote the arguments.
  explicit UsageError(std::string_view cause);
};

enum class Command { count, inspect, marginal, sample, generate };

struct Invocation {
  Command command = Command::count;
  bool command_is_named = false;
  std::vector<std::string> operands;  // The files, or a family and its arguments.
  Options options;
  ReadOptions reading;
  std::vector<std::string> assumptions;     // As written; they may need the file's names.
  std::optional<std::string> variable;      // Likewise, or "all".
  std::optional<std::size_t> constraint;    // From 1.
  std::optional<std::size_t> memory_limit;  // In bytes.
  std::uint64_t draws = 1;
  bool approximate = false;
  bool json = false;
  bool quiet = false;
  bool progress = false;
  bool verbose = false;
  bool plain = false;
  bool help = false;
  bool version = false;
};

// The word for a value, on the command line and in results.
template <class Value>
struct Name {
  std::string_view word;
  Value value;
};

inline constexpr auto kCommands = std::to_array<Name<Command>>({{"count", Command::count},
                                                                {"inspect", Command::inspect},
                                                                {"marginal", Command::marginal},
                                                                {"sample", Command::sample},
                                                                {"generate", Command::generate}});

inline constexpr auto kMethods = std::to_array<Name<Method>>({{"auto", Method::automatic},
                                                              {"randomized", Method::randomized},
                                                              {"deterministic", Method::deterministic},
                                                              {"exact", Method::exact},
                                                              {"annealing", Method::annealing},
                                                              {"plain", Method::plain},
                                                              {"paper-randomized", Method::paper_randomized},
                                                              {"paper-deterministic", Method::paper_deterministic}});

inline constexpr auto kFormats = std::to_array<Name<Format>>({{"auto", Format::automatic},
                                                              {"cnf", Format::cnf},
                                                              {"dnf", Format::dnf},
                                                              {"knf", Format::knf},
                                                              {"pace", Format::pace},
                                                              {"hmetis", Format::hmetis},
                                                              {"csp", Format::csp},
                                                              {"edge", Format::edge},
                                                              {"ds", Format::ds},
                                                              {"open-psa", Format::open_psa}});

inline constexpr auto kQuantities =
    std::to_array<Name<Quantity>>({{"solutions", Quantity::solutions}, {"failure", Quantity::failure}});

template <class Value, std::size_t Size>
constexpr std::string_view word_for(Value value, const std::array<Name<Value>, Size>& names) {
  for (const Name<Value>& name : names) {
    if (name.value == value) return name.word;
  }
  throw std::logic_error("a value has no name");
}

template <class Value, std::size_t Size>
constexpr std::optional<Value> value_for(std::string_view word, const std::array<Name<Value>, Size>& names) {
  for (const Name<Value>& name : names) {
    if (name.word == word) return name.value;
  }
  return std::nullopt;
}

// Reads the arguments that follow the program's name. Throws UsageError.
Invocation parse_command_line(const std::vector<std::string>& arguments);

// What --help prints.
std::string help_text(const Invocation& invocation);

}  // namespace lllcount::cli
