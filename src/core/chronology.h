#ifndef LEXIGRAD_CORE_CHRONOLOGY_H
#define LEXIGRAD_CORE_CHRONOLOGY_H

#include <cmath>
#include <cstdint>
#include <limits>
#include <type_traits>

namespace lexigrad {

// Why a record is impossible. R names these in the same order.
enum class Impossible : std::uint8_t {
  no,
  no_entry,
  no_birth,
  no_origin,
  exit_before_entry,
  entry_before_birth,
  entry_before_origin,
  origin_before_birth,
  no_length
};

inline bool is_unknown(int day) { return day == std::numeric_limits<int>::min(); }
inline bool is_unknown(double time) { return !std::isfinite(time); }

// Time is int for days, of which the exit day is at risk, or double for years.
template <typename Time>
Impossible check_chronology(Time entry, Time exit, Time birth, Time origin, bool has_birth) {
  if (is_unknown(entry)) return Impossible::no_entry;
  if (has_birth && is_unknown(birth)) return Impossible::no_birth;
  if (is_unknown(origin)) return Impossible::no_origin;
  if constexpr (std::is_integral_v<Time>) {
    if (!is_unknown(exit) && exit < entry) return Impossible::exit_before_entry;
  } else {
    if (exit < entry) return Impossible::exit_before_entry;
    if (exit == entry) return Impossible::no_length;
  }
  if (has_birth && entry < birth) return Impossible::entry_before_birth;
  if (entry < origin) return Impossible::entry_before_origin;
  if (has_birth && origin < birth) return Impossible::origin_before_birth;
  return Impossible::no;
}

}  // namespace lexigrad

#endif
