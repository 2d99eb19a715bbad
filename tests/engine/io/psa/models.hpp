// Writing small Open-PSA models, and seeing what they come to.
#pragma once

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <lllcount/errors.hpp>
#include <lllcount/files.hpp>
#include <string>

#include "model/system.hpp"
#include "support/brute_force.hpp"

namespace lllcount::testing::psa {

inline std::string tagged(std::string_view tag, std::string_view content, std::string_view attributes = "") {
  return fmt::format("<{0} {2}>{1}</{0}>", tag, content, attributes);
}

// On a line of its own.
inline std::string defined(std::string_view sort, std::string_view name, std::string_view content,
                           std::string_view attributes = "") {
  return fmt::format("<define-{0} name='{1}' {3}>{2}</define-{0}>\n", sort, name, content, attributes);
}

inline std::string number(std::string_view digits) { return fmt::format("<float value='{}'/>", digits); }
inline std::string use(std::string_view name, std::string_view sort = "event") {
  return fmt::format("<{} name='{}'/>", sort, name);
}
inline std::string gate(std::string_view name, std::string_view formula) { return defined("gate", name, formula); }
inline std::string event(std::string_view name, std::string_view digits, std::string_view attributes = "") {
  return defined("basic-event", name, number(digits), attributes);
}

// The content begins on line 2.
inline std::string model(std::string_view content) { return fmt::format("<opsa-mef>\n{}</opsa-mef>\n", content); }
inline std::string tree(std::string_view content) { return model(defined("fault-tree", "T", content)); }

inline ReadOptions with_top(std::string name) {
  ReadOptions options;
  options.top = std::move(name);
  return options;
}

// `fails` is the top event's probability.
inline Truth truth_of(std::string_view text, const ReadOptions& options = {}) {
  const Instance instance = read_text(text, "f", options);
  EXPECT_TRUE(instance.counts_failures());
  return brute_force(InstanceAccess::system(instance));
}

inline void expect_close(long double found, long double truth) {
  EXPECT_NEAR(static_cast<double>(found), static_cast<double>(truth), 1e-13 * static_cast<double>(truth));
}

inline void expect_probability(std::string_view text, long double truth, const ReadOptions& options = {}) {
  SCOPED_TRACE(text.substr(0, 2000));
  expect_close(truth_of(text, options).fails, truth);
}

inline std::string warnings_of(std::string_view text, ReadOptions options = {}) {
  std::string warnings;
  options.on_warning = [&](const std::string& warning) { warnings += warning + '\n'; };
  static_cast<void>(read_text(text, "f", options));
  return warnings;
}

// The message must begin with `start`.
inline void expect_refusal(std::string_view text, std::string_view start, const ReadOptions& options = {}) {
  try {
    static_cast<void>(read_text(text, "f", options));
    ADD_FAILURE() << "not refused: " << text.substr(0, 2000);
  } catch (const InputError& error) {
    EXPECT_TRUE(std::string_view(error.what()).starts_with(start)) << error.what() << "\ndoes not begin with\n"
                                                                   << start;
  }
}

}  // namespace lllcount::testing::psa
