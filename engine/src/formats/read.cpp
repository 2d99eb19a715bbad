#include "formats/read.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "formats/bytes/input.hpp"
#include "formats/psa/psa.hpp"
#include "formats/quote.hpp"
#include "formats/readers.hpp"
#include "runtime/callbacks.hpp"

namespace lllcount {
namespace formats {
namespace {

constexpr std::size_t kLongestName = 4096;

void check_options(const ReadOptions& options) {
  if (options.colors && (*options.colors == 0 || *options.colors > kMaxDomainSize)) {
    throw InvalidArgument(fmt::format("the number of colours must be from 1 to {}", kMaxDomainSize));
  }
  if (options.mission_time && !(*options.mission_time >= 0 && std::isfinite(*options.mission_time))) {
    throw InvalidArgument("the mission time must be finite and not negative");
  }
}

// What seems wrong in the text's opening is judged again with all of it.
Header await_header(Reading& reading, Layout& layout) {
  Header header;
  const auto read = [&] { header = read_header(reading, layout.pieces(Cuts::by_lines)); };
  if (reading.source && !fault_of(read)) return header;
  receive(reading);
  layout.catch_up(reading);
  read();
  return header;
}

// The formats that are made of a header and lines.
Parsed parse(Reading& reading) {
  Layout layout(reading);
  const Header header = await_header(reading, layout);
  if (reading.options.top || reading.options.mission_time) {
    throw Fault(kNowhere, fmt::format("{} applies to Open-PSA fault trees only, and this file is none; leave it out",
                                      reading.options.top ? "--top" : "--mission-time"));
  }
  switch (header.format) {
    case Format::pace:
    case Format::hmetis:
      return read_hypergraph(reading, header, layout);
    case Format::edge:
    case Format::ds:
      return read_graph(reading, header, layout);
    case Format::csp:
      return read_csp(reading, header, layout);
    default:
      return read_dimacs(reading, header, layout);
  }
}

void report_warnings(Reading& reading, const std::string& name) {
  if (!reading.options.on_warning) return;
  std::ranges::stable_sort(reading.warnings, {}, &Fault::offset);
  for (const Fault& warning : reading.warnings) {
    call_back(reading.options.on_warning,
              fmt::format("{}:{}: {}", name, line_at(reading, warning.offset()), warning.what()));
  }
}

Instance read_instance(Reading& reading, const std::string& name) {
  unpack(reading);
  decode(reading);
  if (reading.options.format == Format::open_psa || looks_like_xml(reading.text)) {
    receive(reading);
    Instance instance = read_open_psa(reading);
    report_warnings(reading, name);
    return instance;
  }
  Parsed parsed = parse(reading);
  report_warnings(reading, name);
  reading.text = Text();  // Text that is held in memory makes room for the instance.

  Instance instance;
  System& system = InstanceAccess::system(instance);
  system = std::move(parsed.system);
  assemble(std::move(parsed.body), reading.runtime, system);
  if (parsed.finish != nullptr) parsed.finish(reading, system);
  return instance;
}

[[noreturn]] void refuse(const Fault& fault, const Reading& reading, const std::string& name) {
  std::uint64_t line = 0;
  const std::optional<Fault> unreadable = fault_of([&] { line = line_at(reading, fault.offset()); });
  throw InputError(name, line, unreadable.value_or(fault).what());
}

// `open` sets the text.
Instance read_source(Reading reading, std::string_view source, const std::function<void(Reading&)>& open) {
  check_options(reading.options);
  const std::string name = printable(source, kLongestName);
  try {
    return unwrapping_callbacks([&] {
      open(reading);
      return read_instance(reading, name);
    });
  } catch (const Fault& fault) {
    refuse(fault, reading, name);
  }
}

}  // namespace
}  // namespace formats

Instance read_file(const std::filesystem::path& path, const ReadOptions& options, Runtime& runtime,
                   const ReadSizes& sizes) {
  return formats::read_source({options, runtime, sizes, {}, {}}, path == "-" ? "<stdin>" : path.string(),
                              [&](formats::Reading& reading) { formats::open_input(path, reading); });
}

Instance read_text(std::string_view content, const std::string& name, const ReadOptions& options, Runtime& runtime,
                   const ReadSizes& sizes) {
  return formats::read_source({options, runtime, sizes, {}, {}}, name,
                              [&](formats::Reading& reading) { reading.text = formats::Text(content); });
}

Instance read_file(const std::filesystem::path& path, const ReadOptions& options) {
  Runtime runtime(options.resources);
  return read_file(path, options, runtime);
}

Instance read_text(std::string_view content, const std::string& name, const ReadOptions& options) {
  Runtime runtime(options.resources);
  return read_text(content, name, options, runtime);
}

}  // namespace lllcount
