#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <lllcount/errors.hpp>
#include <lllcount/files.hpp>

#include "base/float_mode.hpp"
#include "io/generate/families.hpp"
#include "io/quote.hpp"

namespace lllcount {
namespace {

using namespace generators;

struct Entry {
  Family family;
  void (*write)(const Arguments&, Writer&);
};

std::vector<Entry> entries() {
  return {
      {{"runs", {"N", "K", "FAIL"}, "N parts in a line, each failing with chance FAIL; no K neighbours all fail."},
       write_runs},
      {{"lattice",
        {"ROWS", "COLUMNS", "R", "S", "FAIL"},
        "A grid of parts, each failing with chance FAIL; no R by S window fails whole."},
       write_lattice},
      {{"banded",
        {"M", "K", "WINDOW", "STEP", "NEGATIVE", "SEED"},
        "M clauses, each on K random variables of a window that moves by STEP."},
       write_banded},
      {{"regular",
        {"M", "K", "DEGREE", "NEGATIVE", "SEED"},
        "M random clauses of K literals, with each variable in about DEGREE of them."},
       write_regular},
      {{"blocks",
        {"ROWS", "COLUMNS", "HALF", "SEED"},
        "A grid with HALF variables at each vertex and a positive clause on each edge."},
       write_blocks},
      {{"coloring",
        {"M", "K", "WINDOW", "STEP", "COLORS", "SEED"},
        "Colourings in which none of M edges, drawn as for banded, has one colour."},
       write_coloring},
      {{"motifs", {"N", "WORDS"}, "Strings of N DNA bases that avoid each of the WORDS, given as ACGT,TTAA."},
       write_motifs},
      {{"scan",
        {"N", "WINDOW", "MOST", "FAIL"},
        "N parts in a line, each failing with chance FAIL; at most MOST fail in any window."},
       write_scan},
      {{"scan2d",
        {"SIDE", "WINDOW", "TRIALS", "CHANCE", "MOST"},
        "A square grid of binomial counts; every square window adds up to at most MOST."},
       write_scan2d},
      {{"uneven",
        {"N", "K", "SEED"},
        "N parts in a line, each failing with its own chance near 1/2; no K neighbours all fail."},
       write_uneven},
      {{"islands",
        {"PAIRS", "K", "SHARED", "SEED"},
        "Unconnected pairs of clauses of K literals that have SHARED in common."},
       write_islands},
  };
}

[[noreturn]] void refuse_family(std::string_view name) {
  std::vector<std::string> names;
  for (const Family& family : families()) names.push_back(family.name);
  throw InvalidArgument(
      fmt::format("there is no family {}; the families are {}", io::quote(name), fmt::join(names, ", ")));
}

}  // namespace

std::vector<Family> families() {
  std::vector<Family> result;
  for (Entry& entry : entries()) result.push_back(std::move(entry.family));
  return result;
}

void generate(std::ostream& out, std::string_view family, const std::vector<std::string>& arguments, bool plain) {
  const StandardFloats floats;
  const std::vector<Entry> known = entries();
  const auto entry = std::ranges::find_if(known, [&](const Entry& each) { return each.family.name == family; });
  if (entry == known.end()) refuse_family(family);
  Writer writer(out);
  try {
    entry->write(Arguments(entry->family, arguments, plain), writer);
    writer.flush();
  } catch (const WriteFailed&) {
    return;
  }
}

}  // namespace lllcount
