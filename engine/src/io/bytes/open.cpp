#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <memory>

#include "io/bytes/input.hpp"

namespace lllcount::io {
namespace {

constexpr std::size_t kReadSize = std::size_t{64} << 10U;
constexpr int kPollMilliseconds = 50;

Descriptor open_descriptor(const std::filesystem::path& path) {
  // Without O_NONBLOCK, opening a named pipe waits for a writer and cannot be stopped.
  Descriptor file(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                              : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK));
  if (file.number() < 0) throw system_fault("open the file");
  return file;
}

// Waits for some bytes, in slices short enough to notice a stop. Returns 0 at the end of the stream.
std::size_t read_some(const Descriptor& file, std::span<char> target, const Runtime& runtime) {
  while (true) {
    runtime.check_stop();
    pollfd request{file.number(), POLLIN, 0};
    const int ready = poll(&request, 1, kPollMilliseconds);
    if (ready == 0) continue;
    const ssize_t count = ready < 0 ? -1 : read(file.number(), target.data(), target.size());
    if (count >= 0) return static_cast<std::size_t>(count);
    if (errno != EINTR && errno != EAGAIN) throw system_fault("read the file");
  }
}

void read_stream(Descriptor file, Reading& reading) {
  reading.source = [file = std::make_shared<const Descriptor>(std::move(file)), buffer = Buffer<char>(kReadSize),
                    &runtime = reading.runtime]() mutable {
    return std::string_view(buffer.data(), read_some(*file, buffer, runtime));
  };
  receive(reading, reading.sizes.arrival);
}

}  // namespace

void open_input(const std::filesystem::path& path, Reading& reading) {
  Descriptor file = open_descriptor(path);
  struct stat status {};
  if (fstat(file.number(), &status) != 0) throw system_fault("read the file");
  if (S_ISDIR(status.st_mode)) throw Fault(kNowhere, "this is a directory; name a file in it");

  // Standard input may be a file of which some has been read. Small files may be virtual and misstate their size.
  const off_t first = S_ISREG(status.st_mode) ? lseek(file.number(), 0, SEEK_CUR) : -1;
  if (first >= 0 && status.st_size - first > static_cast<off_t>(kReadSize)) {
    reading.text = Text(std::move(file), static_cast<Offset>(first), static_cast<Offset>(status.st_size));
  } else {
    read_stream(std::move(file), reading);
  }
}

}  // namespace lllcount::io
