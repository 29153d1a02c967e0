#include <algorithm>

#include "checks.h"
#include "core/banded.h"

using namespace lexigrad;

TEST_CASE("banded: the matrix of second differences has a known determinant and inverse") {
  constexpr int size = 50;
  BandMatrix matrix(size, 1);
  for (int i = 0; i < size; ++i) matrix(i, i) = 2;
  for (int i = 1; i < size; ++i) matrix(i, i - 1) = -1;
  REQUIRE(matrix.factorise());
  CHECK(matrix.log_determinant() == about(std::log(size + 1)));
  matrix.invert();
  CHECK(matrix(9, 9) == about(10.0 * 41 / 51));
  CHECK(matrix(10, 9) == about(10.0 * 40 / 51));
}

TEST_CASE("banded: narrow and blocked bands solve and invert what was multiplied") {
  for (const int bandwidth : {0, 3, 17, 40, 101}) {
    CAPTURE(bandwidth);
    constexpr int size = 203, chosen = 60;
    Dice dice;
    BandMatrix matrix(size, bandwidth);
    Vector truth(size), product(size), column(size);
    for (double& value : truth) value = dice.fraction();
    for (int j = 0; j < size; ++j) {
      for (int i = j; i <= std::min(j + bandwidth, size - 1); ++i) {
        matrix(i, j) = i == j ? bandwidth + 1 : dice.fraction() - 0.5;
        product[i] += matrix(i, j) * truth[j];
        if (i != j) product[j] += matrix(i, j) * truth[i];
      }
    }
    REQUIRE(matrix.factorise());
    show("log determinant", {matrix.log_determinant()});
    matrix.solve(product);
    CHECK(largest_gap(product, truth) < 1e-13);
    column[chosen] = 1;
    matrix.solve(column);
    matrix.invert();
    CHECK(largest_gap({&matrix(chosen, chosen), &matrix(chosen + bandwidth, chosen) + 1},
                      {&column[chosen], &column[chosen + bandwidth] + 1}) < 1e-14);
  }
}

TEST_CASE("banded: a matrix that is not positive definite is refused") {
  for (const int bandwidth : {1, 40}) {
    BandMatrix matrix(100, bandwidth);
    for (int i = 0; i < 100; ++i) matrix(i, i) = 1;
    matrix(71, 70) = 2;
    CHECK(!matrix.factorise());
  }
}
