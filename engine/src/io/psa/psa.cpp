#include "io/psa/psa.hpp"

#include <deque>

#include "io/psa/stages.hpp"

namespace lllcount::io {

bool looks_like_xml(const Text& text) {
  constexpr std::size_t kPrologueSize = 4096;
  const std::string opening = text.excerpt(0, kPrologueSize);
  const std::size_t first = opening.find_first_not_of(" \t\r\n");
  return first != std::string::npos && opening[first] == '<';
}

Instance read_open_psa(Reading& reading) {
  const ReadOptions& options = reading.options;
  if (options.format == Format::open_psa && !looks_like_xml(reading.text)) {
    throw Fault(kNowhere, "expected Open-PSA XML, which begins with '<'; leave out --format to go by the content");
  }
  std::deque<psa::Document> documents;  // Growing moves none.
  std::vector<psa::Element> roots;
  for (const File& file : reading.files) {
    roots.push_back(documents.emplace_back(reading, file, psa::Words{"opsa-mef", "open-psa", "report"}).root());
    if (reading.files.size() > 1 && psa::tag_of(roots.back()) == "report") {
      psa::fail(roots.back(), "a <report> is no part of a model; read it alone");
    }
  }
  const psa::Element root = roots.front();
  if (options.format != Format::automatic && options.format != Format::open_psa) {
    psa::fail(root, "this is Open-PSA XML; leave out --format to go by the content");
  }
  if (options.colors) psa::fail(root, "--colors does not apply to a fault tree; leave it out");
  return psa::tag_of(root) == "report" ? psa::read_report(reading, root) : psa::read_tree(reading, roots);
}

}  // namespace lllcount::io
