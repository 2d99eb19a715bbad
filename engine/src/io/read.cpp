#include "io/read.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/bytes/input.hpp"
#include "io/psa/psa.hpp"
#include "io/quote.hpp"
#include "io/readers.hpp"
#include "runtime/callbacks.hpp"

namespace lllcount {
namespace io {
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

void report_warnings(Reading& reading) {
  if (!reading.options.on_warning) return;
  std::ranges::stable_sort(reading.warnings, {}, &Fault::offset);
  for (const Fault& warning : reading.warnings) {
    call_back(reading.options.on_warning, fmt::format("{}:{}: {}", file_at(reading, warning.offset()).name,
                                                      line_at(reading, warning.offset()), warning.what()));
  }
}

Instance read_model(Reading& reading) {
  Instance instance = read_open_psa(reading);
  report_warnings(reading);
  return instance;
}

Instance read_instance(Reading& reading) {
  unpack(reading);
  decode(reading);
  if (reading.options.format == Format::open_psa || looks_like_xml(reading.text)) {
    receive(reading);
    return read_model(reading);
  }
  Parsed parsed = parse(reading);
  report_warnings(reading);
  reading.text = Text();  // Text that is held in memory makes room for the instance.

  Instance instance;
  System& system = InstanceAccess::system(instance);
  system = std::move(parsed.system);
  assemble(std::move(parsed.body), reading.runtime, system);
  if (parsed.finish != nullptr) parsed.finish(reading, system);
  return instance;
}

// Runs `step`, and turns its Fault into an InputError with a file and a line.
template <class Step>
auto placing_faults(const Reading& reading, const Step& step) {
  try {
    return unwrapping_callbacks(step);
  } catch (const Fault& fault) {
    std::uint64_t line = 0;
    const std::optional<Fault> unreadable = fault_of([&] { line = line_at(reading, fault.offset()); });
    throw InputError(file_at(reading, fault.offset()).name, line, unreadable.value_or(fault).what());
  }
}

std::string name_of(const std::filesystem::path& path) {
  return path == "-" ? "<stdin>" : printable(path.string(), kLongestName);
}

// `open` sets the text.
Instance read_source(Reading reading, std::string name, const std::function<void(Reading&)>& open) {
  check_options(reading.options);
  reading.files = {{std::move(name)}};
  return placing_faults(reading, [&] {
    open(reading);
    return read_instance(reading);
  });
}

// Adds the file's text to that of `model`. False if it is not XML.
bool append_file(const std::filesystem::path& path, Reading& model) {
  Reading part{model.options, model.runtime, model.sizes, {}, {}};
  part.files = {{name_of(path)}};
  return placing_faults(part, [&] {
    open_input(path, part);
    unpack(part);
    decode(part);
    if (!looks_like_xml(part.text)) return false;
    receive(part);
    const Offset first = model.text.size();
    check_held_size(first + part.text.size(), model.sizes);
    for (Offset done = 0; done < part.text.size(); done += model.sizes.piece) {
      model.runtime.check_stop();
      model.text.append(part.text.excerpt(done, model.sizes.piece));
    }
    model.files.push_back({name_of(path), first, model.text.size()});
    for (const Fault& warning : part.warnings) model.warnings.emplace_back(first + warning.offset(), warning.what());
    return true;
  });
}

Instance read_sources(Reading model, const std::vector<std::filesystem::path>& paths) {
  check_options(model.options);
  for (const std::filesystem::path& path : paths) {
    if (append_file(path, model)) continue;
    throw InvalidArgument(
        fmt::format("'{}' is not Open-PSA XML, so it cannot be read together with '{}'; other formats take one file",
                    name_of(path), name_of(paths[model.files.empty() ? 1 : 0])));
  }
  return placing_faults(model, [&] { return read_model(model); });
}

}  // namespace
}  // namespace io

Instance read_file(const std::filesystem::path& path, const ReadOptions& options, Runtime& runtime,
                   const ReadSizes& sizes) {
  return io::read_source({options, runtime, sizes, {}, {}}, io::name_of(path),
                         [&](io::Reading& reading) { io::open_input(path, reading); });
}

Instance read_text(std::string_view content, const std::string& name, const ReadOptions& options, Runtime& runtime,
                   const ReadSizes& sizes) {
  return io::read_source({options, runtime, sizes, {}, {}}, io::printable(name, io::kLongestName),
                         [&](io::Reading& reading) { reading.text = io::Text(content); });
}

Instance read_files(const std::vector<std::filesystem::path>& paths, const ReadOptions& options) {
  if (paths.empty()) throw InvalidArgument("there is no file to read");
  if (paths.size() == 1) return read_file(paths.front(), options);
  Runtime runtime(options.resources);
  return io::read_sources({options, runtime, {}, {}, {}}, paths);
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
