// From the cut sets in a report of SCRAM's to a DNF.
#pragma once

#include "formats/psa/xml.hpp"

namespace lllcount::formats::psa {

Instance read_report(Reading& reading, Element root);

}  // namespace lllcount::formats::psa
