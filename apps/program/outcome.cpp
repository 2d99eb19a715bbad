#include "program/outcome.hpp"

#include <fmt/format.h>
#include <poll.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <system_error>

namespace lllcount::cli {

ExitCode deliver(const Outcome& outcome) {
  if (!outcome.complaint.empty()) tell(outcome.complaint + '\n');
  if (outcome.output.empty() && std::ferror(stdout) == 0 && outcome.code != ExitCode::answered) return outcome.code;
  const bool written = std::fwrite(outcome.output.data(), 1, outcome.output.size(), stdout) == outcome.output.size();
  // Some file systems report a full disk only when the file is closed.
  if (written && std::ferror(stdout) == 0 && std::fclose(stdout) == 0) return outcome.code;
  tell(fmt::format("lllcount: cannot write the output: {}\n", std::generic_category().message(errno)));
  return ExitCode::failed;
}

void spill(std::string& output) {
  constexpr std::size_t kLong = std::size_t{64} << 10U;
  if (output.size() < kLong) return;
  static_cast<void>(std::fwrite(output.data(), 1, output.size(), stdout));
  output.clear();
}

void tell(std::string_view text) { static_cast<void>(std::fwrite(text.data(), 1, text.size(), stderr)); }

bool would_block(int descriptor) {
  pollfd request{descriptor, POLLOUT, 0};
  return poll(&request, 1, 0) == 0;
}

void end_process(ExitCode code) { std::_Exit(static_cast<int>(code)); }

}  // namespace lllcount::cli
