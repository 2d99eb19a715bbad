/// Counting.
#pragma once

#include <cstddef>
#include <lllcount/instance.hpp>
#include <lllcount/options.hpp>
#include <lllcount/result.hpp>
#include <string_view>
#include <vector>

namespace lllcount {

/// Counts the solutions of `instance`.
///
/// A stop request, the time limit or a failed allocation ends it with the best valid result so far. Options that are
/// out of range throw InvalidArgument.
///
/// Under assumptions, here and below, the count is of the assignments that agree with them, and every probability is
/// one given them. If they contradict each other, the count and the probability of what is counted are 0.
[[nodiscard]] Result count(const Instance& instance, const Options& options = {});

/// The probability that constraint number `constraint` (from 0) is violated, given that all the others hold. Epsilon is
/// relative to that probability. It ends and throws as count() does.
[[nodiscard]] Marginal marginal(const Instance& instance, std::size_t constraint, const Options& options = {});

/// The marginal of every constraint, in the order in which they were added, from one analysis of the instance.
/// Epsilon and delta hold for each of them separately.
[[nodiscard]] std::vector<Marginal> marginals(const Instance& instance, const Options& options = {});

/// Measures `instance` and says which methods apply, without counting it. Throws Interrupted if it is stopped.
[[nodiscard]] Inspection inspect(const Instance& instance, const Resources& resources = {});

/// The same for the assignments that agree with `assumptions`.
[[nodiscard]] Inspection inspect(const Instance& instance, const Resources& resources,
                                 const std::vector<Setting>& assumptions);

/// The library's version, as MAJOR.MINOR.PATCH.
[[nodiscard]] std::string_view version();

}  // namespace lllcount
