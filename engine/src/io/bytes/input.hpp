// From a path to plain text. Each step replaces reading.text, and leaves at least its opening there.
#pragma once

#include <filesystem>

#include "io/reading.hpp"

namespace lllcount::io {

// Opens a file or a pipe. "-" is standard input.
void open_input(const std::filesystem::path& path, Reading& reading);

// Unpacks gzip, xz, lzma, bzip2 and zstd, and refuses other archives by name.
void unpack(Reading& reading);

// Turns UTF-16 and UTF-32 into UTF-8, and drops a byte-order mark. Other encodings matter in XML only.
void decode(Reading& reading);

// If the text begins with an XML declaration that names an encoding, turns it from that into UTF-8.
void decode_as_declared(Reading& reading);

// Waits until the text has `size` bytes, or is complete.
void receive(Reading& reading, Offset size = kNowhere);

// Receives some more of an incomplete text while `work` runs, which sees only the text as it was.
void receive_beside(Reading& reading, const std::function<void()>& work);

// Refuses text that is to be held in memory and has grown to `size` bytes, if that is past the limit.
void check_held_size(Offset size, const ReadSizes& sizes);

// Refuses a stream by its first bytes if they can begin no input, which saves reading the rest.
void check_opening(const Text& text);

}  // namespace lllcount::io
