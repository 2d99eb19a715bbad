// How a run ends.
#pragma once

#include <string>
#include <string_view>

namespace lllcount::cli {

enum class ExitCode { answered = 0, failed = 1, usage = 2, not_reached = 3 };

struct Outcome {
  ExitCode code = ExitCode::answered;
  std::string output{};     // For standard output.
  std::string complaint{};  // For standard error, without its last line break.
};

// Prints the outcome and returns its code, or `failed` if any of the standard output was lost.
ExitCode deliver(const Outcome& outcome);

// Prints the start of an output early, and empties it, once it is long. deliver() finds out if that has failed.
void spill(std::string& output);

// Writes to standard error, without allocating. If that fails, there is nobody left to tell.
void tell(std::string_view text);

// Whether a write would have to wait for a reader.
bool would_block(int descriptor);

// Ends the process at once: tearing down the thread pool would only keep the user waiting.
[[noreturn]] void end_process(ExitCode code);

}  // namespace lllcount::cli
