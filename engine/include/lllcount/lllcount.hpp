/// The whole public API of lllcount.
///
///     lllcount::Instance instance;
///     instance.add_variables(3);
///     instance.add_clause({1, -2, 3});
///     const lllcount::Result result = lllcount::count(instance);
///
/// The library keeps no global state, never prints and never exits.
#pragma once

#include <lllcount/circuit.hpp>
#include <lllcount/count.hpp>
#include <lllcount/errors.hpp>
#include <lllcount/files.hpp>
#include <lllcount/instance.hpp>
#include <lllcount/marginals.hpp>
#include <lllcount/options.hpp>
#include <lllcount/result.hpp>
#include <lllcount/sample.hpp>
