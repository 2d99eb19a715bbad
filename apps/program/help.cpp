#include <fmt/format.h>
#include <fmt/ranges.h>

#include "program/invocation.hpp"
#include "program/layout.hpp"
#include "program/option_table.hpp"

namespace lllcount::cli {
namespace {

constexpr std::string_view kOverview = R"(Usage: lllcount [count] FILE... [options]        count the solutions
       lllcount inspect FILE...                  say which methods apply, and why
       lllcount marginal FILE... --variable V    each value's chance in a solution; V may be all
       lllcount marginal FILE... --constraint I  the chance that I is violated if the others hold
       lllcount sample FILE... -n N              draw N solutions at random
       lllcount generate FAMILY ARGUMENT...      write an instance to try

Counts the solutions of a large system of constraints, each of which is rarely violated and shares
variables with few others. 'lllcount COMMAND --help' describes one command. To see it work:

  lllcount generate runs 100000 13 0.5 | lllcount - --epsilon 0.01
)";

constexpr std::string_view kCount = R"(Usage: lllcount [count] FILE... [options]

Prints the number (or total weight) of the solutions and the chance that a random assignment is one,
with bounds, and says how far they can be trusted.
)";

constexpr std::string_view kInspect = R"(Usage: lllcount inspect FILE... [options]

Measures an instance without counting it. Says which methods apply and which constraints stand in
their way.
)";

constexpr std::string_view kMarginal = R"(Usage: lllcount marginal FILE... --variable V|all [options]
       lllcount marginal FILE... --constraint I [options]

The first prints the chance of each of V's values among the solutions, with bounds. For a fault tree
or a DNF it ranks the events by their chance given the failure. Epsilon is absolute, and delta covers
all the values together.

The second prints the chance that constraint I is violated, given that all the others hold. Epsilon
is relative to that chance.
)";

constexpr std::string_view kSample = R"(Usage: lllcount sample FILE... [-n N] [options]

Draws solutions independently, exactly in proportion to their weights; for a fault tree or a DNF it
draws failures. Each is printed as it is found: 'v LITERAL... 0' if all variables are Boolean, and
else 'v VALUE...'.
)";

constexpr std::string_view kGenerate = R"(Usage: lllcount generate FAMILY ARGUMENT... [--plain]

Writes an instance to standard output. The same arguments always give the same text.
)";

constexpr std::string_view kFile = R"(
FILE is a CNF, DNF, KNF, graph, hypergraph or csp file, or a fault tree in Open-PSA XML; plain or
packed with gzip, xz, lzma, bzip2 or zstd; or - for standard input. Several Open-PSA files are read
as one model.
)";

constexpr std::string_view kExitCodes = R"(
Exit codes: 0 answered; 1 bad input or failed output; 2 wrong usage; 3 accuracy not reached, or
not all draws made (what is printed is still valid).
)";

std::string option_list(Command command) {
  std::string text;
  for (const OptionRow& row : option_table()) {
    if (!row.fits(command)) continue;
    const std::string letter = row.letter == 0 ? "" : fmt::format("-{},", row.letter);
    text += labelled(fmt::format("  {:3} --{} {}", letter, row.name, row.value_name), 29, row.help);
  }
  return text;
}

std::string family_list() {
  std::string text = "\nFamilies:\n";
  for (const Family& family : families()) {
    text +=
        fmt::format("  {} {}\n{}", family.name, fmt::join(family.parameters, " "), labelled("", 6, family.description));
  }
  return text;
}

std::string_view introduction(const Invocation& invocation) {
  if (!invocation.command_is_named) return kOverview;
  if (invocation.command == Command::inspect) return kInspect;
  if (invocation.command == Command::sample) return kSample;
  return invocation.command == Command::marginal ? kMarginal : kCount;
}

}  // namespace

std::string help_text(const Invocation& invocation) {
  const std::string options = option_list(invocation.command);
  if (invocation.command == Command::generate) {
    return fmt::format("{}{}\nOptions:\n{}", kGenerate, family_list(), options);
  }
  return fmt::format("{}{}\nOptions of {}:\n{}{}", introduction(invocation), kFile,
                     word_for(invocation.command, kCommands), options, kExitCodes);
}

}  // namespace lllcount::cli
