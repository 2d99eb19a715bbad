#include "program/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <iostream>
#include <lllcount/errors.hpp>

#include "program/invocation.hpp"
#include "program/job.hpp"
#include "program/memory_limit.hpp"
#include "program/signals.hpp"

namespace lllcount::cli {
namespace {

Outcome write_instance(const Invocation& invocation) {
  const std::vector<std::string> arguments(invocation.operands.begin() + 1, invocation.operands.end());
  generate(std::cout, invocation.operands.front(), arguments, invocation.plain);
  return {};  // std::cout writes through stdout, where deliver() finds a failure.
}

Outcome carry_out(const Invocation& invocation, Machine& machine) {
  const bool is_job = !invocation.help && !invocation.version && invocation.command != Command::generate;
  if (is_job) {
    listen_for_stop_signals(machine.stop_source());
  } else {
    release_stop_signals();
  }
  if (invocation.help) return {ExitCode::answered, help_text(invocation)};
  if (invocation.version) return {ExitCode::answered, fmt::format("lllcount {}\n", version())};
  // The ranks of a cluster share counts. All else is done by the one that speaks.
  const bool counts = invocation.command == Command::count || invocation.constraint;
  if (!counts && !machine.speaks()) return {};
  if (invocation.command == Command::generate) return write_instance(invocation);
  if (counts && std::ranges::count(invocation.operands, "-") > 0 && !machine.has_standard_input()) {
    throw UsageError("standard input reaches only one rank; name a file that every rank can read");
  }
  return run_job(invocation, machine);
}

Outcome wrong_usage(const std::exception& error, const std::vector<std::string>& arguments) {
  const std::string command = !arguments.empty() && value_for(arguments[0], kCommands) ? arguments[0] + " " : "";
  return {ExitCode::usage, "", fmt::format("lllcount: {}\nTry 'lllcount {}--help'.", error.what(), command)};
}

// Call it while an exception is being handled.
Outcome outcome_of_error(const std::vector<std::string>& arguments) {
  try {
    throw;
  } catch (const UsageError& error) {
    return wrong_usage(error, arguments);
  } catch (const InvalidArgument& error) {
    return wrong_usage(error, arguments);
  } catch (const InputError& error) {
    return {ExitCode::failed, "", error.what()};
  } catch (const std::bad_alloc&) {
    return {ExitCode::failed, "", "lllcount: out of memory"};
  } catch (const std::exception& error) {
    return {ExitCode::failed, "", fmt::format("lllcount: {}", error.what())};
  }
}

}  // namespace

void prepare_process() {
  hold_stop_signals();
  prepare_memory();
  // A closed pipe and a file size limit then show as failed writes, which get a message.
  for (const int number : {SIGPIPE, SIGXFSZ}) static_cast<void>(std::signal(number, SIG_IGN));
}

Outcome run(const std::vector<std::string>& arguments, Machine& machine) {
  try {
    return carry_out(parse_command_line(arguments), machine);
  } catch (const std::exception&) {
    release_stop_signals();
    return outcome_of_error(arguments);
  }
}

}  // namespace lllcount::cli
