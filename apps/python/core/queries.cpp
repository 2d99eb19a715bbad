// The calls that can take long. They run without the GIL, and answer with the program's JSON.
#include <fmt/format.h>
#include <gmpxx.h>

#include <lllcount/lllcount.hpp>

#include "program/output.hpp"
#include "python/core/core.hpp"

namespace lllcount::python {
namespace {

template <class Named, std::size_t Size>
Named choice(std::string_view what, std::string_view word, const std::array<cli::Name<Named>, Size>& names) {
  if (const std::optional<Named> value = cli::value_for(word, names)) return *value;
  std::string words;
  for (const cli::Name<Named>& name : names) words += fmt::format("{}'{}'", words.empty() ? "" : ", ", name.word);
  throw InvalidArgument(fmt::format("{} must be one of {}, not '{}'", what, words, word));
}

// The resources of one call, and the means to stop it.
class Call {
 public:
  Call(unsigned threads, std::optional<double> seconds, py::object on_progress, py::object on_decision)
      : on_progress_(std::move(on_progress)),
        on_decision_(std::move(on_decision)),
        resources_{.threads = threads, .stop = stop_.get_token()} {
    if (seconds) resources_.time_limit = std::chrono::duration<double>(*seconds);
    if (!on_decision_.is_none()) {
      resources_.on_decision = [listener = py::handle(on_decision_)](std::string_view line) {
        const py::gil_scoped_acquire gil;
        listener(text_of(line));
      };
    }
    if (on_progress_.is_none()) return;
    resources_.on_progress = [listener = py::handle(on_progress_)](const Progress& progress) {
      const py::gil_scoped_acquire gil;
      listener(py::make_tuple(text_of(progress.stage), progress.fraction));
    };
  }

  void stop() { stop_.request_stop(); }
  [[nodiscard]] bool is_stopped() const { return stop_.stop_requested(); }
  [[nodiscard]] const Resources& resources() const { return resources_; }

 private:
  py::object on_progress_;
  py::object on_decision_;
  std::stop_source stop_;
  Resources resources_;
};

ReadOptions make_reader(const std::string& format, std::optional<unsigned> colors, std::optional<std::string> top,
                        std::optional<double> mission_time, bool ignore_projection, bool ignore_header) {
  return {.format = choice("format", format, cli::kFormats),
          .colors = colors,
          .ignore_projection = ignore_projection,
          .ignore_header = ignore_header,
          .top = std::move(top),
          .mission_time = mission_time};
}

// The instance and its warnings.
py::tuple read_with(ReadOptions options, const Call& call, const std::function<Instance(const ReadOptions&)>& read) {
  std::vector<std::string> warnings;
  options.resources = call.resources();
  options.on_warning = [&](const std::string& warning) { warnings.push_back(warning); };
  Model model = [&] {
    const py::gil_scoped_release released;
    return Model(read(options));
  }();
  py::list texts;
  for (const std::string& warning : warnings) texts.append(text_of(warning));
  return py::make_tuple(std::move(model), texts);
}

// An instance that nobody changes, and the options to ask about it with.
class Question {
 public:
  Question(Model model, const Pairs& assumptions, std::uint64_t seed) : model_(std::move(model)) {
    options_.assumptions = settings_of(assumptions);
    options_.seed = seed;
  }

  void set_method(double epsilon, double delta, const std::string& method, const std::optional<std::string>& quantity,
                  std::size_t cache_bytes, std::optional<std::uint64_t> paper_samples,
                  std::optional<unsigned> paper_budget) {
    options_.epsilon = epsilon;
    options_.delta = delta;
    options_.method = choice("method", method, cli::kMethods);
    if (quantity) options_.quantity = choice("quantity", *quantity, cli::kQuantities);
    options_.cache_bytes = cache_bytes;
    options_.paper_samples = paper_samples;
    options_.paper_budget = paper_budget;
  }

  [[nodiscard]] std::string count(const Call& call) const {
    return as_json(lllcount::count(model_.read(), options(call)));
  }

  [[nodiscard]] std::string constraint_marginal(const Call& call, std::size_t constraint) const {
    return as_json(marginal(model_.read(), constraint, options(call)), constraint + 1);
  }

  // Of one variable, or of all: the report with an empty list of variables, and the columns of that list. As JSON, a
  // long list would take seconds to write and to parse.
  [[nodiscard]] py::tuple variable_marginal(const Call& call, std::optional<Variable> variable) const {
    VariableMarginals report;
    std::vector<std::uint32_t> numbers;
    std::vector<std::uint32_t> sizes;
    std::vector<double> ranges;
    {
      const py::gil_scoped_release released;
      report = variable ? lllcount::variable_marginal(model_.read(), *variable, options(call))
                        : variable_marginals(model_.read(), options(call));
      for (const VariableMarginal& marginal : std::exchange(report.variables, {})) {
        if (call.is_stopped()) break;  // Nobody waits for the answer.
        numbers.push_back(marginal.variable + 1);
        sizes.push_back(static_cast<std::uint32_t>(marginal.values.size()));
        for (const Estimate& value : marginal.values)
          ranges.insert(ranges.end(), {value.estimate, value.lower, value.upper});
      }
    }
    py::list names;
    if (!model_.read().top_event().empty()) {
      for (const std::uint32_t number : numbers) names.append(text_of(model_.read().variable_name(number - 1)));
    }
    return py::make_tuple(as_json(report), py::make_tuple(bytes_of(numbers), names, bytes_of(sizes), bytes_of(ranges)));
  }

  [[nodiscard]] std::string inspect(const Call& call) const {
    return as_json(lllcount::inspect(model_.read(), call.resources(), options_.assumptions));
  }

  // The report with an empty list of samples, and the values of all draws in 16 bits each.
  [[nodiscard]] py::tuple sample(const Call& call, std::uint64_t draws, bool approximate) const {
    std::vector<std::uint16_t> values;
    const auto take = [&](const Draw& draw) { values.insert(values.end(), draw.values.begin(), draw.values.end()); };
    const SampleReport report = [&] {
      const py::gil_scoped_release released;
      return lllcount::sample(model_.read(), draws, take,
                              {options_.seed, approximate, options_.assumptions, call.resources()});
    }();
    return py::make_tuple(std::string(report.drawn > 0 ? cli::kBeforeJsonDraws : "") + as_json(report),
                          bytes_of(values));
  }

 private:
  [[nodiscard]] Options options(const Call& call) const {
    Options options = options_;
    options.resources = call.resources();
    return options;
  }

  // The Python half fills in the assumptions, and what is known about the file.
  template <class Answer>
  [[nodiscard]] std::string as_json(const Answer& answer, std::optional<std::size_t> constraint = {}) const {
    cli::Invocation invocation;
    invocation.operands = {""};
    invocation.options = options_;
    invocation.constraint = constraint;
    return cli::as_json(answer, {.invocation = invocation, .instance = &model_.read()});
  }

  Model model_;
  Options options_;
};

// Python reads long decimals in quadratic time, or refuses to.
std::string as_hexadecimal(const std::string& decimal) { return mpz_class(decimal, 10).get_str(16); }

}  // namespace

void bind_queries(py::module_& module) {
  const py::call_guard<py::gil_scoped_release> released;
  module.def("as_hexadecimal", as_hexadecimal, released);
  py::class_<Call>(module, "Call", py::module_local())
      .def(py::init<unsigned, std::optional<double>, py::object, py::object>())
      .def("stop", &Call::stop)
      .def("is_stopped", &Call::is_stopped);
  py::class_<ReadOptions>(module, "Reader", py::module_local())
      .def(py::init(&make_reader))
      .def("read_files",
           [](const ReadOptions& reader, const Call& call, const std::vector<std::string>& names) {
             const std::vector<std::filesystem::path> paths(names.begin(), names.end());
             return read_with(reader, call, [&](const ReadOptions& options) { return read_files(paths, options); });
           })
      .def("read_text",
           [](const ReadOptions& reader, const Call& call, std::string_view text, const std::string& name) {
             return read_with(reader, call, [&](const ReadOptions& options) { return read_text(text, name, options); });
           });
  py::class_<Question>(module, "Question", py::module_local())
      .def(py::init<Model, const Pairs&, std::uint64_t>())
      .def("set_method", &Question::set_method)
      .def("count", &Question::count, released)
      .def("constraint_marginal", &Question::constraint_marginal, released)
      .def("variable_marginal", &Question::variable_marginal)
      .def("inspect", &Question::inspect, released)
      .def("sample", &Question::sample);
}

}  // namespace lllcount::python
