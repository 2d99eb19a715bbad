// Open-PSA models and reports.
#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <lllcount/errors.hpp>
#include <pugixml.hpp>
#include <random>
#include <sstream>

#include "fuzz/check.hpp"

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t max_size);

namespace {

namespace fuzz = lllcount::fuzz;

void check_names(const lllcount::Instance& instance) {
  fuzz::require(!instance.top_event().empty() && instance.counts_failures(), "a tree has a top event", "");
  for (lllcount::Variable variable = 0; variable < instance.variable_count(); ++variable) {
    fuzz::require(!instance.variable_name(variable).empty(), "every event has a name", fmt::to_string(variable));
  }
}

// Copies, removes or renames one element, or gives it an attribute of another.
void rearrange(pugi::xml_document& document, std::minstd_rand& random) {
  const pugi::xpath_node_set elements = document.select_nodes("/*//*");
  if (elements.empty()) return;
  pugi::xml_node target = elements[random() % elements.size()].node();
  const pugi::xml_node source = elements[random() % elements.size()].node();
  switch (random() % 5) {
    case 0:
      target.append_copy(source);
      break;
    case 1:
      target.parent().insert_copy_after(source, target);
      [[fallthrough]];
    case 2:
      target.parent().remove_child(target);
      break;
    case 3:
      target.set_name(source.name());
      break;
    default:
      if (source == target) break;
      target.remove_attribute(source.last_attribute().name());
      target.append_copy(source.last_attribute());
  }
}

}  // namespace

// Most changes to the bytes break the XML, and never reach what lies behind the parser.
extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t max_size,
                                               unsigned seed) {
  std::minstd_rand random(seed);
  pugi::xml_document document;
  if (random() % 3 == 0 || !document.load_buffer(data, size)) return LLVMFuzzerMutate(data, size, max_size);
  rearrange(document, random);
  std::ostringstream out;
  document.save(out, "", pugi::format_raw | pugi::format_no_declaration);
  const std::string text = out.str().substr(0, max_size);
  std::ranges::copy(text, data);
  return text.size();
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto check_message = [](const std::string& message) {
    fuzz::require(fuzz::is_safe_to_print(message), "a message is safe to print", message);
  };
  lllcount::ReadOptions options{.format = lllcount::Format::open_psa, .on_warning = check_message};
  if (size % 2 == 0) options.top = "top";
  if (size % 7 == 0) options.mission_time = 24;
  options.ignore_header = size % 5 != 0;
  try {
    const lllcount::Instance instance = lllcount::read_text({reinterpret_cast<const char*>(data), size}, "f", options);
    fuzz::check_instance(instance);
    check_names(instance);
  } catch (const lllcount::InputError& error) {
    check_message(error.what());
  }
  return 0;
}
