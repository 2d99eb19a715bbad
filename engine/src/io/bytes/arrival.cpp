#include <fmt/format.h>

#include "io/bytes/input.hpp"

namespace lllcount::io {

void check_held_size(Offset size, const ReadSizes& sizes) {
  if (size <= sizes.max_unpacked) return;
  throw Fault(kNowhere, fmt::format("the text is past the limit of {} bytes for piped, compressed or UTF-16 input; "
                                    "save it as a plain file",
                                    sizes.max_unpacked));
}

void receive(Reading& reading, Offset size) {
  while (reading.source && reading.text.size() < size) {
    const std::string_view bytes = reading.source();
    check_held_size(reading.text.size() + bytes.size(), reading.sizes);
    reading.text.append(bytes);
    check_opening(reading.text);
    if (bytes.empty()) reading.source = nullptr;
  }
}

void receive_beside(Reading& reading, const std::function<void()>& work) {
  bool has_ended = false;
  const auto fetch = [&] {
    for (Offset fetched = 0; fetched < reading.sizes.arrival && !has_ended;) {
      const std::string_view bytes = reading.source();
      fetched += bytes.size();
      check_held_size(reading.text.size() + fetched, reading.sizes);
      reading.text.stage(bytes);
      has_ended = bytes.empty();
    }
  };
  reading.runtime.overlap(fetch, work);
  reading.text.publish();
  if (has_ended) reading.source = nullptr;
}

}  // namespace lllcount::io
