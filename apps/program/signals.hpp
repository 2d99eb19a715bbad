// SIGINT, SIGTERM and SIGUSR1, which stop a count and keep its result.
#pragma once

#include <stop_token>

namespace lllcount::cli {

// Holds those signals back, in this thread and in those that it starts from now on.
void hold_stop_signals();

// Lets them end the process again, when there is no partial result to save.
void release_stop_signals();

// From now until the process ends, the first of them requests a stop. After that, the process is ended by a signal
// that comes more than a second later, and by a write that nobody takes for a second.
void listen_for_stop_signals(std::stop_source stop);

}  // namespace lllcount::cli
