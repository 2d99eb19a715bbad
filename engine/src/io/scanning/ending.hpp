// Whether a file that does not end as its header says can be read all the same.
#pragma once

#include "io/scanning/body.hpp"

namespace lllcount::io {

// Throws a Fault if the file may be cut short or mistyped, unless the options ignore the header. Otherwise warns of
// each way in which it departs from its header, and of text that was not read.
void judge_ending(Reading& reading, const Header& header, const Body& body);

}  // namespace lllcount::io
