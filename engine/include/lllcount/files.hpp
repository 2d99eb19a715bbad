/// Reading instances, and writing generated ones.
#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <lllcount/instance.hpp>
#include <lllcount/options.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lllcount {

/// An input format. Compression and text encoding are always told from the content.
enum class Format {
  automatic,  ///< Told from the content.
  cnf,        ///< DIMACS CNF, with weights in any supported form.
  dnf,        ///< DIMACS DNF; the instance counts failures.
  knf,        ///< CNF with cardinality constraints.
  pace,       ///< A hypergraph with a `p hs` header.
  hmetis,     ///< A hypergraph in the hMETIS format.
  csp,        ///< lllcount's own format for general constraints.
  edge,       ///< A graph with a `p edge`, `p col` or `p td` header: its independent sets.
  ds,         ///< A graph with a `p ds` header: its dominating sets.
  open_psa    ///< A fault tree in Open-PSA XML, or the cut sets in a report of SCRAM's; the instance counts failures.
};

/// How to read an instance.
struct ReadOptions {
  Format format = Format::automatic;    ///< The format to expect.
  std::optional<unsigned> colors = {};  ///< Count the colourings of a hypergraph or a `p edge` graph.
  bool ignore_projection = false;       ///< Count over all variables even if the file asks for a projection.
  std::function<void(const std::string&)> on_warning = {};  ///< Gets each warning, as "SOURCE:LINE: text".
  Resources resources = {};                                 ///< Threads, limits and progress.
  bool ignore_header = false;           ///< Read the constraints that are there, whatever number the header declares.
  std::optional<std::string> top = {};  ///< A fault tree's top gate, as GATE or TREE.GATE; needed if it has several.
  std::optional<double> mission_time = {};  ///< In hours, for a fault tree's failure rates; 8760 if not set.
};

/// Reads the file at `path`, or standard input if it is "-". Throws InputError, or Interrupted if it is stopped.
[[nodiscard]] Instance read_file(const std::filesystem::path& path, const ReadOptions& options = {});

/// Reads one model from several Open-PSA files, in which a name may be used in one file and defined in another.
/// One path is read as by read_file(). Throws InvalidArgument if there is none, or if one of several is not XML.
[[nodiscard]] Instance read_files(const std::vector<std::filesystem::path>& paths, const ReadOptions& options = {});

/// Reads `content` as read_file() reads a file. Messages call it `name`.
[[nodiscard]] Instance read_text(std::string_view content, const std::string& name = "<text>",
                                 const ReadOptions& options = {});

/// A family of instances that generate() writes.
struct Family {
  std::string name;                     ///< What generate() calls it.
  std::vector<std::string> parameters;  ///< The names of its arguments, in order.
  std::string description;              ///< One sentence for people.
};

/// Every family that generate() knows.
[[nodiscard]] std::vector<Family> families();

/// Writes an instance of `family` to `out`. The text depends on the arguments alone. Random families shuffle their
/// variables and constraints unless `plain` is set. Throws InvalidArgument before it writes anything; a failed write
/// ends it early and is left in the state of `out`.
void generate(std::ostream& out, std::string_view family, const std::vector<std::string>& arguments,
              bool plain = false);

}  // namespace lllcount
