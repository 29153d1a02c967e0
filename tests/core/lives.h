#ifndef LEXIGRAD_TESTS_LIVES_H
#define LEXIGRAD_TESTS_LIVES_H

#include <vector>

#include "checks.h"
#include "core/study.h"

inline constexpr int kLapse = 1, kDeath = 2;

// Records whose durations count from entry.
template <typename Time>
struct Lives {
  std::vector<Time> birth, entry, exit;
  std::vector<int> status;

  // A study of deaths, which points into these records.
  lexigrad::Study<Time> study(int threads = 1) const {
    lexigrad::Study<Time> study;
    study.size = entry.size();
    study.birth = birth.data();
    study.entry = study.origin = entry.data();
    study.exit = exit.data();
    study.status = status.data();
    study.is_event = {0, 0, 1};
    study.from = study.earliest = std::is_integral_v<Time> ? lexigrad::kFirstDay : -10000;
    study.to = study.latest = std::is_integral_v<Time> ? lexigrad::kLastDay : 10000;
    study.threads = threads;
    study.poll = no_poll;
    return study;
  }
};

// Enough to be shared among threads.
inline Lives<int> many_lives() {
  Dice dice;
  Lives<int> lives;
  for (int row = 0; row < 100003; ++row) {
    lives.birth.push_back(day_of(1930, 1, 1) + dice.below(20000));
    lives.entry.push_back(day_of(2005, 1, 1) + dice.below(3000));
    lives.exit.push_back(lives.entry.back() + dice.below(2000));
    lives.status.push_back(dice.below(10) == 0 ? kDeath : kLapse);
  }
  return lives;
}

#endif
