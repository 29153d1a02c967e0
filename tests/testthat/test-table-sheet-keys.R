long <- expand.grid(age = sheet_ages, sex = sexes, year = 2019:2020, stringsAsFactors = FALSE)
long$q <- sprintf("%.6f", made_q(long$sex, long$year, long$age))

test_that("indicators in rows become columns", {
  rows <- function(name, j) joined(name, paste(sheet_ages, "years"), men[j], women[j])
  lines <- c(
    ",,2019,2019", "Indicator,Age Group, Male, Female", rows("ex - expectation of life", "ex"),
    rows("nqx - probability of dying", "qx"), rows("lx - number left alive", "lx")
  )
  expect_made(quietly_read(lines), sexes)
  coded <- c("code,age,M,F", rows("A1", "qx"), rows("B2", "lx"))
  expect_made(quietly_read(coded, columns = c(q = "A1")), sexes)
})

test_that("one column of values is read among codes, and other keys are a choice", {
  rows <- function(place, element, value) {
    joined(
      long$year, place, paste(long$age, "years"), long$sex, element, 223,
      paste0("v", nchar(place), nchar(element), long$sex, long$age), value, "", 5
    )
  }
  elements <- c("Death probability between age x and x+1 (qx)", "Margin of error (m.e.(qx))")
  lines <- c(
    "REF_DATE,GEO,Age group,Sex,Element,UOM_ID,VECTOR,VALUE,STATUS,DECIMALS",
    rows("Utopia", elements[2], 0.001), rows("Utopia", elements[1], long$q),
    rows("Oz", elements[1], 0.5)
  )
  expect_equal(offered(read_lines_as_table(lines)), c("Utopia", "Oz"))
  expect_made(quietly_read(lines, part = "Utopia"), sexes, 2019:2020)
  expect_equal(nrow(quietly_read(lines, strata = "GEO")), 2 * nrow(long))
  periods <- sub("^2020", "2018/2020", sub("^2019", "2017/2019", lines))
  expect_made(quietly_read(periods, part = "Utopia 2017-2019"), sexes, 2019)
})

test_that("keys packed in one field are unpacked, and missing marks are told", {
  rows <- function(code, sex, values) {
    ages <- c("Y_LT1", paste0("Y", 1:100))
    keys <- joined("A", code, sex, ages, "XX")
    joined(keys, paste(values[[1]], "e"), ": ", values[[2]], sep = "\t")
  }
  q <- function(sex) lapply(c(2018, 2020), made_q, sex = sex)
  lines <- c(
    "freq,indic_de,sex,age,geo\\TIME_PERIOD\t2018 \t2019 \t2020 ",
    sort(c(rows("LIFEXP", "F", list(80, 81)), rows("PROBDEATH", "F", q("female")))),
    rows("PROBDEATH", "M", q("male"))
  )
  expect_message(table <- read_lines_as_table(lines), "missing")
  expect_made(table, sexes, c(2018, 2020))
})

test_that("a long life table is told apart by words, not by their codes", {
  rows <- function(id, place) {
    with(long, joined(id, "", place, year, year + 0.5, match(sex, sexes), sex, age, 1, q))
  }
  header <- "LocID,Notes,Location,Time,MidPeriod,SexID,Sex,AgeGrp,Span,qx"
  lines <- c(header, rows(4, "Oz"), rows(8, "Mu"))
  expect_equal(offered(read_lines_as_table(lines)), c("Oz", "Mu"))
  expect_made(quietly_read(lines, part = "Oz"), sexes, 2019:2020)
})

test_that("a key that is given once serves the rows under it", {
  once <- function(x, at) ifelse(at, x, "")
  first <- long$age == 0
  rows <- with(long, joined(once(year, first & sex == "male"), once(sex, first), age, q))
  expect_made(quietly_read(c("year,sex,age,qx", rows)), sexes, 2019:2020)
  by_age <- long[long$year == 2020, ]
  by_age <- by_age[order(by_age$age), ]
  rows <- joined(once(paste(by_age$age, "years"), by_age$sex == "male"), by_age$sex, by_age$q)
  expect_made(quietly_read(c(",,Probability of dying", rows)), sexes)
})

test_that("a stratum that the user names keeps its labels, and a repeated row is refused", {
  lines <- c("sex,age,q", "F,60,0.1", "F,61,0.2", "M,60,0.3", "M,61,0.4")
  expect_equal(quietly_read(lines, strata = "sex")$sex, c("F", "F", "M", "M"))
  expect_equal(quietly_read(lines)$sex, rep(c("female", "male"), each = 2))
  expect_refusal(read_lines_as_table(c(lines, "M,61,0.5")), "data", "repeated: line 6")
  held <- c("what,age,value", "qx,60,0.1", "qx,61,0.2", "qx,61,0.3")
  expect_refusal(read_lines_as_table(held), "data", "repeated: line 4")
})
