#include <algorithm>
#include <array>
#include <boost/random/uniform_int_distribution.hpp>
#include <numeric>
#include <span>

#include "base/buffer.hpp"
#include "io/generate/families.hpp"
#include "runtime/stream.hpp"

namespace lllcount::generators {
namespace {

// Each use of a seed has its own stream, so that shuffling changes no constraint.
enum class Use : std::uint64_t { constraint, names, order, weights };

Stream stream_for(std::uint64_t seed, Use use, std::uint64_t index = 0) {
  return Stream(seed, static_cast<std::uint64_t>(use), index);
}

std::size_t draw_index(std::size_t first, std::size_t last, Stream& stream) {
  return boost::random::uniform_int_distribution<std::size_t>(first, last - 1)(stream);
}

// std::shuffle's result differs between standard libraries. Drawing a batch ahead lets its cache misses overlap.
void shuffle(std::span<std::uint32_t> items, Stream stream) {
  std::array<std::size_t, 256> partners{};
  for (std::size_t first = 0; first < items.size(); first += partners.size()) {
    const std::size_t count = std::min(partners.size(), items.size() - first);
    for (std::size_t i = 0; i < count; ++i) partners[i] = draw_index(0, first + i + 1, stream);
    for (std::size_t i = 0; i < count; ++i) std::swap(items[first + i], items[partners[i]]);
  }
}

// The numbers from 0 to size - 1, shuffled unless the instance is to be plain.
Buffer<std::uint32_t> permutation(std::size_t size, Use use, const Arguments& arguments) {
  const Stream stream = stream_for(arguments.seed(), use);
  Buffer<std::uint32_t> numbers(size);
  std::iota(numbers.begin(), numbers.end(), 0);
  if (!arguments.plain()) shuffle(numbers, stream);
  return numbers;
}

// Negates each variable with the probability `negative`.
void write_clause(std::span<const std::uint32_t> variables, double negative, Stream& stream, Writer& out) {
  for (const std::uint32_t variable : variables) {
    out.write(negative > 0 && stream.happens(negative) ? "-" : "", variable + 1, ' ');
  }
  out.write("0\n");
}

// M scopes, of which the i-th takes K of the WINDOW variables from i * STEP on.
class Band {
 public:
  explicit Band(const Arguments& arguments)
      : count_(arguments.integer("M")),
        window_(arguments.integer("WINDOW")),
        width_(arguments.integer("K", 1, window_)),
        step_(arguments.integer("STEP", 0)),
        seed_(arguments.seed()) {
    arguments.check_size({static_cast<double>(variables()), static_cast<double>(count_), static_cast<double>(width_)});
    names_ = permutation(variables(), Use::names, arguments);
    order_ = permutation(count_, Use::order, arguments);
    deck_.resize(window_);
    std::iota(deck_.begin(), deck_.end(), 0);
  }

  [[nodiscard]] std::uint64_t count() const { return count_; }
  [[nodiscard]] std::uint64_t variables() const { return (count_ - 1) * step_ + window_; }

  // Calls visit(scope, stream) for each scope, with a stream that is the scope's own.
  template <class Visit>
  void for_each(const Visit& visit) {
    std::vector<std::uint32_t> scope(width_);
    for (const std::uint32_t index : order_) {
      Stream stream = stream_for(seed_, Use::constraint, index);
      deal(scope, stream);
      for (std::uint32_t& variable : scope) variable = names_[index * step_ + variable];
      visit(scope, stream);
    }
  }

 private:
  // Draws distinct places of the window, in rising order, and leaves the deck as it was.
  void deal(std::span<std::uint32_t> hand, Stream& stream) {
    for (std::size_t i = 0; i < hand.size(); ++i) {
      hand[i] = std::exchange(deck_[draw_index(i, window_, stream)], deck_[i]);
    }
    // A place beyond the hand has changed only if its own card was dealt.
    for (std::uint32_t i = 0; i < hand.size(); ++i) {
      deck_[i] = i;
      deck_[hand[i]] = hand[i];
    }
    std::ranges::sort(hand);
  }

  std::uint64_t count_;
  std::uint64_t window_;
  std::uint64_t width_;
  std::uint64_t step_;
  std::uint64_t seed_;
  Buffer<std::uint32_t> names_;
  Buffer<std::uint32_t> order_;
  std::vector<std::uint32_t> deck_;
};

// The edges of a grid as pairs of vertices, in rising order.
std::vector<std::pair<std::uint32_t, std::uint32_t>> grid_edges(std::uint32_t rows, std::uint32_t columns) {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> edges;
  for (std::uint32_t vertex = 0; vertex < rows * columns; ++vertex) {
    if (vertex % columns + 1 < columns) edges.emplace_back(vertex, vertex + 1);
    if (vertex / columns + 1 < rows) edges.emplace_back(vertex, vertex + columns);
  }
  return edges;
}

}  // namespace

void write_banded(const Arguments& arguments, Writer& out) {
  const double negative = arguments.probability("NEGATIVE").value;
  Band band(arguments);
  out.begin_cnf(band.variables(), band.count());
  band.for_each(
      [&](std::span<const std::uint32_t> scope, Stream& stream) { write_clause(scope, negative, stream, out); });
}

void write_coloring(const Arguments& arguments, Writer& out) {
  const std::uint64_t colors = arguments.integer("COLORS", 1, kMaxDomainSize);
  Band band(arguments);
  out.begin_csp(band.variables(), band.count(), colors);
  band.for_each([&](std::span<const std::uint32_t> scope, Stream& /*stream*/) {
    out.write("nae");
    for (const std::uint32_t variable : scope) out.write(' ', variable + 1);
    out.write('\n');
  });
}

// The configuration model: DEGREE copies of each variable are dealt to the clauses.
void write_regular(const Arguments& arguments, Writer& out) {
  const std::uint64_t count = arguments.integer("M");
  const std::uint64_t width = arguments.integer("K");
  const std::uint64_t variables = count * width / arguments.integer("DEGREE", 1, count * width);
  const double negative = arguments.probability("NEGATIVE").value;
  Stream signs = stream_for(arguments.seed(), Use::constraint);
  arguments.check_size({static_cast<double>(variables), static_cast<double>(count), static_cast<double>(width)});

  Buffer<std::uint32_t> slots(count * width);
  for (std::size_t i = 0; i < slots.size(); ++i) slots[i] = static_cast<std::uint32_t>(i % variables);
  shuffle(slots, stream_for(arguments.seed(), Use::order));
  out.begin_cnf(variables, count);
  for (std::size_t first = 0; first < slots.size(); first += width) {
    const auto scope = std::span(slots).subspan(first, width);
    std::ranges::sort(scope);
    write_clause({scope.begin(), std::unique(scope.begin(), scope.end())}, negative, signs, out);
  }
}

void write_blocks(const Arguments& arguments, Writer& out) {
  const auto rows = static_cast<std::uint32_t>(arguments.integer("ROWS"));
  const auto columns = static_cast<std::uint32_t>(arguments.integer("COLUMNS"));
  const std::uint64_t half = arguments.integer("HALF");
  const double vertices = static_cast<double>(rows) * columns;
  arguments.check_size(
      {vertices * static_cast<double>(half), 2 * vertices - rows - columns, 2 * static_cast<double>(half)});

  const Buffer<std::uint32_t> names = permutation(half * rows * columns, Use::names, arguments);
  const auto edges = grid_edges(rows, columns);
  out.begin_cnf(names.size(), edges.size());
  for (const std::uint32_t index : permutation(edges.size(), Use::order, arguments)) {
    for (const std::uint32_t vertex : {edges[index].first, edges[index].second}) {
      for (const std::uint32_t name : std::span(names).subspan(vertex * half, half)) out.write(name + 1, ' ');
    }
    out.write("0\n");
  }
}

void write_uneven(const Arguments& arguments, Writer& out) {
  constexpr std::size_t kBillion = 1'000'000'000;
  const std::uint64_t parts = arguments.integer("N");
  const std::uint64_t width = arguments.integer("K", 1, parts);
  const std::uint64_t count = parts - width + 1;
  Stream stream = stream_for(arguments.seed(), Use::weights);
  arguments.check_size({static_cast<double>(parts), static_cast<double>(count), static_cast<double>(width)});

  out.write("c t wmc\np cnf ", parts, ' ', count, '\n');
  for (std::uint64_t part = 1; part <= parts; ++part) {
    const std::size_t fails = draw_index(kBillion / 5 * 2, kBillion / 5 * 3, stream);  // Nine digits, as is the rest.
    out.write("c p weight ", part, " 0.", fails, " 0\nc p weight -", part, " 0.", kBillion - fails, " 0\n");
  }
  for (std::uint64_t first = 1; first <= count; ++first) {
    for (std::uint64_t part = first; part < first + width; ++part) out.write('-', part, ' ');
    out.write("0\n");
  }
}

void write_islands(const Arguments& arguments, Writer& out) {
  const std::uint64_t pairs = arguments.integer("PAIRS");
  const std::uint64_t width = arguments.integer("K");
  const std::uint64_t own = width - arguments.integer("SHARED", 0, width);
  arguments.check_size({static_cast<double>(pairs) * static_cast<double>(width + own), 2 * static_cast<double>(pairs),
                        static_cast<double>(width)});

  const Buffer<std::uint32_t> names = permutation(pairs * (width + own), Use::names, arguments);
  const Buffer<std::uint32_t> order = permutation(2 * pairs, Use::order, arguments);
  out.begin_cnf(names.size(), order.size());
  for (const std::uint32_t clause : order) {
    const std::size_t first = clause / 2 * (width + own) + clause % 2 * own;
    for (const std::uint32_t name : std::span(names).subspan(first, width)) out.write(name + 1, ' ');
    out.write("0\n");
  }
}

}  // namespace lllcount::generators
