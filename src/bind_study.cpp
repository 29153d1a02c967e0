#include <Rcpp/Lightest>
#include <algorithm>
#include <vector>

#include "core/anniversaries.h"
#include "core/exposure.h"
#include "core/kaplan_meier.h"
#include "core/passages.h"
#include "core/profile.h"

namespace {

using Rcpp::Named;

// The values of a column, which stay R's own.
template <typename Value>
const Value* values_of(SEXP column, std::size_t size) {
  constexpr bool whole = std::is_integral_v<Value>;
  if (TYPEOF(column) != (whole ? INTSXP : REALSXP) ||
      static_cast<std::size_t>(Rf_xlength(column)) != size) {
    Rcpp::stop("A column has the wrong type or length.");
  }
  if constexpr (whole) {
    return INTEGER_RO(column);
  } else {
    return REAL_RO(column);
  }
}

// R keeps one copy of each string, so a string's address serves as its value.
lexigrad::Labels labels_of(SEXP column, std::size_t size) {
  if (static_cast<std::size_t>(Rf_xlength(column)) != size) Rcpp::stop("A stratum is too short.");
  if (TYPEOF(column) == STRSXP) return {STRING_PTR_RO(column), sizeof(SEXP) == 8};
  if (TYPEOF(column) == LGLSXP) return {LOGICAL_RO(column), false};
  if (TYPEOF(column) == INTSXP) return {INTEGER_RO(column), false};
  return {values_of<double>(column, size), true};
}

// `records` is the list that study_records() makes.
template <typename Time>
lexigrad::Study<Time> as_study(const Rcpp::List& records) {
  lexigrad::Study<Time> study;
  study.size = Rf_xlength(records["entry"]);
  study.entry = values_of<Time>(records["entry"], study.size);
  study.exit = values_of<Time>(records["exit"], study.size);
  study.birth = values_of<Time>(records["birth"], study.size);
  study.origin = values_of<Time>(records["origin"], study.size);
  study.status = values_of<int>(records["status"], study.size);
  const Rcpp::LogicalVector is_event = records["is_event"];
  study.is_event.push_back(0);
  study.is_event.insert(study.is_event.end(), is_event.begin(), is_event.end());
  const Rcpp::List strata = records["strata"];
  for (SEXP column : strata) study.strata.push_back(labels_of(column, study.size));
  const Time* bounds = values_of<Time>(records["bounds"], 4);
  study.from = bounds[0];
  study.to = bounds[1];
  study.earliest = bounds[2];
  study.latest = bounds[3];
  study.closed = Rcpp::as<bool>(records["closed"]);
  study.exit_day_at_risk = Rcpp::as<bool>(records["exit_day_at_risk"]);
  const Rcpp::IntegerVector complete = records["complete"];
  if (complete.size() == 2) {
    study.complete_axis = static_cast<lexigrad::Axis>(complete[0]);
    study.complete_step = static_cast<lexigrad::Step>(complete[1]);
  }
  study.by_entry_age = Rcpp::as<bool>(records["by_entry_age"]);
  study.months_early = Rcpp::as<int>(records["months_early"]);
  study.threads = Rcpp::as<int>(records["threads"]);
  study.poll = Rcpp::checkUserInterrupt;
  return study;
}

template <typename Work>
auto with_study(const Rcpp::List& records, const Work& work) {
  const bool dated = TYPEOF(records["entry"]) == INTSXP;
  return dated ? work(as_study<int>(records)) : work(as_study<double>(records));
}

Rcpp::List as_result(const lexigrad::StudyNotes& notes, const lexigrad::Lines& lines,
                     const Rcpp::List& columns) {
  const std::vector<bool> seen(notes.status_seen.begin(), notes.status_seen.end());
  return Rcpp::List::create(Named("unsound") = notes.unsound,
                            Named("too_many_cells") = notes.too_many_cells, Named("seen") = seen,
                            Named("emptied_records") = static_cast<double>(notes.emptied_records),
                            Named("emptied_events") = static_cast<double>(notes.emptied_events),
                            Named("entrants") = static_cast<double>(notes.entrants),
                            Named("entry_positions") = static_cast<double>(notes.entry_positions),
                            Named("cut_events") = static_cast<double>(notes.cut_events),
                            Named("cut_time") = static_cast<double>(notes.cut_time),
                            Named("shortest_stay") = notes.shortest_stay, Named("row") = lines.row,
                            Named("entry_age") = lines.entry_age, Named("columns") = columns);
}

// Puts a numeric vector in a list, and returns its values to be filled.
double* new_column(SEXP columns, int index, std::size_t length) {
  return REAL(
      SET_VECTOR_ELT(columns, index, Rf_allocVector(REALSXP, static_cast<R_xlen_t>(length))));
}

}  // namespace

// Axes and steps are numbered from 0, as in their enumerations.
// [[Rcpp::export(rng = false)]]
Rcpp::List exposure_cpp(const Rcpp::List& records, const Rcpp::IntegerVector& axes, int step,
                        SEXP amount, double max_cells) {
  const lexigrad::Exposure cells = with_study(records, [&](const auto& study) {
    lexigrad::ExposureTerms terms;
    for (const int axis : axes) terms.axes.push_back(static_cast<lexigrad::Axis>(axis));
    terms.step = static_cast<lexigrad::Step>(step);
    if (!Rf_isNull(amount)) terms.amount = values_of<double>(amount, study.size);
    terms.max_cells = static_cast<std::size_t>(max_cells);
    return lexigrad::measure_exposure(study, terms);
  });
  Rcpp::List columns;
  for (const std::vector<int>& axis : cells.axes) columns.push_back(axis);
  for (const lexigrad::Measures* measures : {&cells.counts, &cells.amounts}) {
    columns.push_back(measures->events);
    columns.push_back(measures->central);
    columns.push_back(measures->initial);
    if (Rf_isNull(amount)) break;
  }
  return as_result(cells.notes, cells.lines, columns);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List passages_cpp(const Rcpp::List& records, int axis, int step, SEXP planned) {
  const lexigrad::Passages found = with_study(records, [&](const auto& study) {
    using Time = decltype(study.from);
    return lexigrad::trace_passages(
        study, static_cast<lexigrad::Axis>(axis), static_cast<lexigrad::Step>(step),
        Rf_isNull(planned) ? nullptr : values_of<Time>(planned, study.size));
  });
  return as_result(
      found.notes, found.lines,
      Rcpp::List::create(Named("first") = found.first, Named("last") = found.last,
                         Named("entry") = found.entry, Named("exit") = found.exit,
                         Named("planned") = found.planned, Named("event") = found.event));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List profile_cpp(const Rcpp::List& records, int axis, int step, int days, double max_cells) {
  const lexigrad::Profile found = with_study(records, [&](const auto& study) {
    return lexigrad::trace_profile(study, static_cast<lexigrad::Axis>(axis),
                                   static_cast<lexigrad::Step>(step), days,
                                   static_cast<std::size_t>(max_cells));
  });
  return as_result(
      found.notes, found.lines,
      Rcpp::List::create(Named(".period") = found.period, Named(".day") = found.day,
                         Named(".enter") = found.enter, Named(".censor") = found.censor,
                         Named(".event") = found.event, Named(".closing") = found.closing,
                         Named(".closing_event") = found.closing_event,
                         Named(".mid_month") = found.mid_month));
}

// Tables are numbered from 0, as in their enumeration.
// [[Rcpp::export(rng = false)]]
Rcpp::List anniversaries_cpp(SEXP anchor, SEXP exit, SEXP status, bool monthly) {
  const auto size = static_cast<std::size_t>(Rf_xlength(exit));
  const auto count = [&](auto time) {
    using Time = decltype(time);
    return lexigrad::count_anniversaries(values_of<Time>(anchor, size), values_of<Time>(exit, size),
                                         values_of<int>(status, size), size, monthly,
                                         Rcpp::checkUserInterrupt);
  };
  const lexigrad::Anniversaries found = TYPEOF(exit) == INTSXP ? count(0) : count(0.0);
  return Rcpp::List::create(Named("status") = found.status, Named("table") = found.table,
                            Named("day") = found.day, Named("n") = found.count,
                            Named("example") = found.example);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List movements_cpp(const Rcpp::List& records, bool by_age) {
  Rcpp::List columns(4);
  const auto make = [&](std::size_t length) {
    const auto fresh = [&](int i) { return new_column(columns, i, length); };
    return lexigrad::MovementColumns{fresh(0), fresh(1), fresh(2), fresh(3)};
  };
  const lexigrad::Movements found = with_study(records, [&](const auto& study) {
    return lexigrad::count_movements(study, by_age ? study.birth : study.origin, make);
  });
  columns.names() = Rcpp::CharacterVector{"time", "n_enter", "n_censor", "n_event"};
  return as_result(found.notes, found.lines, columns);
}

// Intervals are numbered from 0, as in their enumeration.
// [[Rcpp::export(rng = false)]]
Rcpp::List survival_curves_cpp(const Rcpp::List& movements, SEXP curve, bool entrants_at_risk,
                               double start, int interval, double quantile) {
  const auto size = static_cast<std::size_t>(Rf_xlength(curve));
  const auto column = [&](const char* name) { return values_of<double>(movements[name], size); };
  const lexigrad::SortedMovements sorted{size,
                                         values_of<int>(curve, size),
                                         column("time"),
                                         column("n_enter"),
                                         column("n_censor"),
                                         column("n_event")};
  const auto count = static_cast<R_xlen_t>(lexigrad::count_exit_times(sorted, start));
  Rcpp::IntegerVector row = Rcpp::no_init(count);
  Rcpp::List columns(10);
  const auto fresh = [&](int i) { return new_column(columns, i, count); };
  const std::vector<int> gaps = lexigrad::estimate_curves(
      sorted,
      {entrants_at_risk, start, static_cast<lexigrad::Interval>(interval), quantile, NA_REAL},
      {row.begin(), fresh(0), fresh(1), fresh(2), fresh(3), fresh(4), fresh(5), fresh(6), fresh(7),
       fresh(8), fresh(9)});
  return Rcpp::List::create(Named("row") = row, Named("columns") = columns, Named("gaps") = gaps);
}
