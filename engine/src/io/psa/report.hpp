// From the cut sets in a report of SCRAM's to a DNF.
#pragma once

#include "io/psa/xml.hpp"

namespace lllcount::io::psa {

Instance read_report(Reading& reading, Element root);

}  // namespace lllcount::io::psa
