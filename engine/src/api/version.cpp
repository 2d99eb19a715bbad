// The only file that is told the version, so that a new one recompiles nothing else.
#include <lllcount/count.hpp>

namespace lllcount {

std::string_view version() { return LLLCOUNT_VERSION; }

}  // namespace lllcount
