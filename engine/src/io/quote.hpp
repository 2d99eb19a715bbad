// Users' bytes in messages.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace lllcount::io {

// Valid UTF-8 with control, invisible and invalid bytes escaped, cut after `most` characters, or sooner if
// escapes make it long.
std::string printable(std::string_view bytes, std::size_t most);

// The printable start of `bytes`, in quotation marks.
std::string quote(std::string_view bytes);

// Whether `bytes` has a control character that no text file has.
bool looks_binary(std::string_view bytes);

}  // namespace lllcount::io
