#include <algorithm>

#include "checks.h"
#include "core/calendar.h"
#include "core/chronology.h"

using namespace lexigrad;

namespace {

int months_after(int year, int month, int day, int months) {
  year += (month - 1 + months) / 12;
  month = (month - 1 + months) % 12 + 1;
  return day_of(year, month, std::min(day, month_length(year, month)));
}

}  // namespace

TEST_CASE("calendar: every day lies between two anniversaries, which keep to the month's end") {
  for (const auto& [step, months] :
       {std::pair{Step::year, 12}, std::pair{Step::quarter, 3}, std::pair{Step::month, 1}}) {
    const Ruler ruler = Ruler::for_dates(step);
    for (const auto& [year, month, day] : {std::array{1896, 2, 29}, std::array{1965, 1, 31},
                                           std::array{2000, 2, 29}, std::array{2095, 8, 30}}) {
      const Anchor anchor = ruler.anchor(day_of(year, month, day));
      int wrong = 0;
      for (int number = 0; number < 120 / months; ++number) {
        const int start = months_after(year, month, day, number * months);
        const int end = months_after(year, month, day, (number + 1) * months);
        for (int tick = start; tick < end; ++tick) {
          const Period found = ruler.locate(anchor, tick);
          wrong += found.number != number || found.start != start || found.end != end ||
                   ruler.tick_weight(found) * (end - start) != ruler.unit();
        }
      }
      CHECK(wrong == 0);
    }
  }
}

TEST_CASE("calendar: the age nearest birthday changes six months early") {
  const Ruler ruler = Ruler::for_dates(Step::year, 6);
  const Anchor birth = ruler.anchor(day_of(1950, 3, 10));
  CHECK(ruler.number(birth, day_of(2010, 9, 9)) == 60);
  CHECK(ruler.number(birth, day_of(2010, 9, 10)) == 61);
}

TEST_CASE("calendar: numeric times are cut exactly, on both sides of the origin") {
  const Ruler ruler = Ruler::for_numbers(Step::month);
  const Anchor origin = ruler.anchor(0);
  CHECK(ruler.number(origin, 100 * kTicksPerYear) == 1200);
  CHECK(ruler.number(origin, 100 * kTicksPerYear - 1) == 1199);
  CHECK(ruler.number(origin, -1) == -1);
}

TEST_CASE("calendar: impossible records are told apart") {
  CHECK(check_chronology(10, 10, 0, 5, true) == Impossible::no);
  CHECK(check_chronology(10, 9, 0, 5, true) == Impossible::exit_before_entry);
  CHECK(check_chronology(10, 20, 11, 5, true) == Impossible::entry_before_birth);
  CHECK(check_chronology(10.0, 10.0, 0.0, 5.0, true) == Impossible::no_length);
  CHECK(check_chronology(kNaN, 10.0, 0.0, 5.0, true) == Impossible::no_entry);
}
