#include "core/projection.h"
#include "shapes.h"

using namespace lexigrad;

TEST_CASE("projection: values out of order are pooled at their weighted mean") {
  const Vector rising = project({1, 3, 2, 4, 6, 5}, {1, 1, 1, 1, 1, 3}, shape(6, {-1, 1}),
                                {0, 1, 2, 3, 4, 5}, no_poll);
  CHECK(largest_gap(rising, {1, 2.5, 2.5, 4, 5.25, 5.25}) < 1e-7);
}

TEST_CASE("projection: the convex values nearest to a hump are its straight line") {
  const Vector convex =
      project({0, 3, 4, 3}, {1, 1, 1, 1}, shape(4, {1, -2, 1}), {0, 1, 4, 9}, no_poll);
  CHECK(largest_gap(convex, {1, 2, 3, 4}) < 1e-7);
}
