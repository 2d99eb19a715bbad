#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <lllcount/errors.hpp>

#include "io/generate/families.hpp"
#include "io/quote.hpp"
#include "model/validation.hpp"

namespace lllcount::generators {
namespace {

// With more, some binomial probability is always too small for a weight.
constexpr std::uint64_t kMaxTrials = 1000;

// The number of places for a pattern of `length` in a line of `size`.
std::uint64_t places(std::uint64_t size, std::uint64_t length) { return size < length ? 0 : size - length + 1; }

// A window of `height` by `width` in every place of a grid whose cells are numbered from 1, row by row.
struct Windows {
  std::uint64_t rows;
  std::uint64_t columns;
  std::uint64_t height;
  std::uint64_t width;

  [[nodiscard]] std::uint64_t cells() const { return rows * columns; }
  [[nodiscard]] std::uint64_t count() const { return places(rows, height) * places(columns, width); }
  [[nodiscard]] Size size() const {
    return {static_cast<double>(cells()), static_cast<double>(count()), static_cast<double>(height * width)};
  }
};

// A window's line is `opening`, then each cell between `before` and `after`, then `closing`.
struct LineShape {
  std::string_view opening;
  std::string_view before;
  std::string_view after;
  std::string_view closing;
};

void write_windows(const Windows& windows, const LineShape& shape, Writer& out) {
  const std::uint64_t across = places(windows.columns, windows.width);
  for (std::uint64_t index = 0; index < windows.count(); ++index) {
    const std::uint64_t corner = index / across * windows.columns + index % across + 1;
    out.write(shape.opening);
    for (std::uint64_t row = 0; row < windows.height; ++row) {
      for (std::uint64_t column = 0; column < windows.width; ++column) {
        out.write(shape.before, corner + row * windows.columns + column, shape.after);
      }
    }
    out.write(shape.closing);
  }
}

void write_failed_windows(const Windows& windows, const Arguments& arguments, Writer& out) {
  const io::Weight fail = arguments.probability("FAIL");
  arguments.check_size(windows.size());
  out.begin_cnf(windows.cells(), windows.count(), fail);
  write_windows(windows, {"", "-", " ", "0\n"}, out);
}

// The bound on each window's total, checked as the reader will check it.
std::uint32_t bound_for(const Windows& windows, Kind kind, std::size_t domain_size, const Arguments& arguments) {
  arguments.check_size(windows.size());
  const auto most = static_cast<std::uint32_t>(arguments.integer("MOST", 0));
  Variables variables;
  variables.add(windows.height * windows.width, variables.intern(std::vector<double>(domain_size, 1)));
  std::vector<Literal> scope;
  for (Variable cell = 0; cell < variables.size(); ++cell) {
    scope.push_back({cell, kind == Kind::sum ? kRisingPolarity : Polarity{1}});
  }
  try {
    check_constraint({kind, scope, most}, variables);
  } catch (const InvalidArgument& error) {
    arguments.refuse(error.what());
  }
  return most;
}

std::vector<double> binomial_probabilities(std::uint64_t trials, const Arguments& arguments) {
  const io::Weight probability = arguments.probability("CHANCE");
  const bool certain = probability.value == 0 || probability.complement == 0;
  std::vector<double> probabilities;
  long double ways = 1;
  for (std::uint64_t hits = 0; hits <= trials; ++hits) {
    const auto successes = static_cast<long double>(hits);
    const auto failures = static_cast<long double>(trials - hits);
    probabilities.push_back(static_cast<double>(ways * std::pow(probability.value, successes) *
                                                std::pow(probability.complement, failures)));
    if (!certain && probabilities.back() < 2 * kMinWeightShare) {
      arguments.refuse(fmt::format("the chance of {} hits is too small for a weight; use fewer TRIALS", hits));
    }
    ways = ways * failures / (successes + 1);
  }
  return probabilities;
}

// Each word as a string of values.
std::vector<std::string> dna_words(const Arguments& arguments) {
  constexpr std::string_view kBases = "ACGTacgt";
  const std::string& text = arguments.text("WORDS");
  std::vector<std::string> words(1);
  bool valid = true;
  for (const char letter : text) {
    if (letter == ',') {
      words.emplace_back();
    } else {
      valid = valid && kBases.find(letter) != std::string_view::npos;
      words.back() += static_cast<char>('0' + kBases.find(letter) % 4);
    }
  }
  if (!valid || std::ranges::any_of(words, &std::string::empty)) {
    arguments.refuse(
        fmt::format("WORDS must be words over A, C, G and T with commas between them, not {}", io::quote(text)));
  }
  return words;
}

}  // namespace

void write_runs(const Arguments& arguments, Writer& out) {
  write_failed_windows({arguments.integer("N"), 1, arguments.integer("K"), 1}, arguments, out);
}

void write_lattice(const Arguments& arguments, Writer& out) {
  write_failed_windows(
      {arguments.integer("ROWS"), arguments.integer("COLUMNS"), arguments.integer("R"), arguments.integer("S")},
      arguments, out);
}

void write_motifs(const Arguments& arguments, Writer& out) {
  const std::uint64_t length = arguments.integer("N");
  const std::vector<std::string> words = dna_words(arguments);
  std::uint64_t count = 0;
  double literals = 0;
  for (const std::string& word : words) {
    arguments.check_size({0, 0, static_cast<double>(word.size())});
    count += places(length, word.size());
    literals += static_cast<double>(places(length, word.size()) * word.size());
  }
  arguments.check_size({0, static_cast<double>(count), literals / std::max(static_cast<double>(count), 1.0)});

  out.begin_csp(length, count, 4);
  for (std::uint64_t start = 1; start <= length; ++start) {
    for (const std::string& word : words) {
      if (start > places(length, word.size())) continue;
      out.write("forbid");
      for (std::size_t i = 0; i < word.size(); ++i) out.write(' ', start + i, '=', word[i]);
      out.write('\n');
    }
  }
}

void write_scan(const Arguments& arguments, Writer& out) {
  const Windows windows{1, arguments.integer("N"), 1, arguments.integer("WINDOW")};
  const std::string opening = fmt::format("atmost {}", bound_for(windows, Kind::at_most, 2, arguments));
  const io::Weight fail = arguments.probability("FAIL");
  out.begin_csp(windows.cells(), windows.count(), 2);
  out.write("weights ", fail.complement, ' ', fail.value, '\n');
  write_windows(windows, {opening, " ", "=1", "\n"}, out);
}

void write_scan2d(const Arguments& arguments, Writer& out) {
  const std::uint64_t side = arguments.integer("SIDE");
  const std::uint64_t window = arguments.integer("WINDOW");
  const Windows windows{side, side, window, window};
  const std::vector<double> probabilities =
      binomial_probabilities(arguments.integer("TRIALS", 1, kMaxTrials), arguments);
  const std::string opening = fmt::format("sum {}", bound_for(windows, Kind::sum, probabilities.size(), arguments));
  out.begin_csp(windows.cells(), windows.count(), probabilities.size());
  out.write("weights");
  for (const double probability : probabilities) out.write(fmt::format(" {:.15g}", probability));
  out.write('\n');
  write_windows(windows, {opening, " ", "", "\n"}, out);
}

}  // namespace lllcount::generators
