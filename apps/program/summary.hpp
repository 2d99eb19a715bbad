// The lines for people that the text of every command shares.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "program/layout.hpp"
#include "program/output.hpp"

namespace lllcount::cli {

// Lines of a label and a text.
struct Summary {
  std::string_view margin;
  std::string text{};

  void add(std::string_view label, std::string_view words) { text += labelled(label, 15, words, margin); }
};

// Such as "1,200 variables".
std::string counted(std::uint64_t number, std::string_view noun);
std::string size_of(const Figures& figures);
// Three digits of a figure, rounded up and marked if it is a bound.
std::string figure(double value, bool is_bound);
std::string degree_of(const Figures& figures);

// `accuracy` is a clause such as ", and the count is within 1% of the truth", or nothing.
std::string guarantee_of(const Report& report, const Options& options, std::string_view accuracy);

void add_instance(Summary& summary, const Figures& figures, const Context& context);
void add_effort(Summary& summary, const Report& report, const Context& context);
// What nobody should miss, even with --quiet.
void add_caveats(Summary& summary, const Report& report, bool quiet);

}  // namespace lllcount::cli
