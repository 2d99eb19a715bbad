// From the library's answer, or the lack of one, to what is printed and the exit code.
#pragma once

#include "program/outcome.hpp"
#include "program/output.hpp"

namespace lllcount::cli {

inline ExitCode code_of(const Report& report) {
  return report.status == Status::ok ? ExitCode::answered : ExitCode::not_reached;
}
inline ExitCode code_of(const Inspection& /*inspection*/) { return ExitCode::answered; }
// That there is nothing to draw is an answer, as a count of zero is.
inline ExitCode code_of(const SampleReport& report) {
  const bool is_answer = report.status == SampleStatus::ok || report.status == SampleStatus::no_solution;
  return is_answer ? ExitCode::answered : ExitCode::not_reached;
}

template <class Answer>
Outcome outcome_of(const Answer& answer, const Context& context) {
  return {code_of(answer), context.invocation.json ? as_json(answer, context) : as_text(answer, context)};
}

// For count, marginal or inspect: a result that says nothing but the reason.
Outcome outcome_without_answer(const std::string& reason, const Context& context);

}  // namespace lllcount::cli
