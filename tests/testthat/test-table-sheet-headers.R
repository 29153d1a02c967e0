both_sexes <- joined(sheet_ages, men[1:3], women[1:3])

test_that("a sex above its columns is read, whether merged, repeated or centred", {
  tops <- c(",Males,,,Females,,", ",Men,Men,Men,Women,Women,Women", ",,Males,,,Females,")
  for (top in c(tops, "Sex,M,,,F,,", "Males,,,,Females,,")) {
    expect_made(quietly_read(c("Life table", top, "Age,qx,lx,dx,qx,lx,dx", both_sexes)), sexes)
  }
  units <- c(",Men,,,Women", ",qx,lx,dx,q(x),l(x),d(x)", "Age,rate,no.,no.,rate,no.,no.")
  expect_made(quietly_read(c(units, both_sexes)), sexes)
  expect_made(quietly_read(c("Age,Males,,,Females", ",qx,lx,dx,qx,lx,dx", both_sexes)), sexes)
})

test_that("the sexes may be under the function, or in its name", {
  rows <- joined(sheet_ages, men$lx, women$lx, men$qx, women$qx)
  expect_made(quietly_read(c("Age,lx,,qx,", ",Men,Women,Men,Women", rows)), sexes)
  expect_made(quietly_read(c("Age,lx male,lx female,qx male,qx female", rows)), sexes)
})

test_that("descriptions, units, numbers and footnotes in a header are passed over", {
  rows <- joined(paste0(sheet_ages, "\u2013", sheet_ages + 1), made_life(big = ","), sep = ";")
  described <- c(
    "Table 2. Life table for males: Utopia, 2020",
    ";Probability of dying between ages x and x + 1;Number surviving to age x;Dying;Lived;Left",
    "Age (years);qx;lx;dx;Lx;ex", rows, "SOURCE: the office of statistics, 2021."
  )
  expect_made(quietly_read(described))
  rows <- joined(sheet_ages, men[1:2], women[1:2])
  broken <- c(
    ",Male,,Female", "Exact,Death,Number of,Death,Number of",
    "age,probability a,lives b,probability a,lives b", rows, "a Within one year."
  )
  expect_made(quietly_read(broken), sexes)
  units <- c(
    "Age*,qx (1),lx\u00b9,dx,Lx,ex", "years,rate,no.,no.,no.,years", "(1),(2),(3),(4),(5),(6)"
  )
  expect_made(quietly_read(c(units, joined(sheet_ages, men), "1,These are not smoothed.")))
  expect_made(quietly_read(c("x,qx,lx,dx,Lx,ex", "1,2,3,4,5,6", joined(sheet_ages, men))))
})

test_that("a scale is read from any row of the header", {
  rows <- joined(sheet_ages, 1e5 * made_q(), men$lx, 1e5 * made_q("female"), women$lx, sep = ";")
  french <- c(
    "Tableau 68 - Table de mortalit\u00e9 des ann\u00e9es 2019 - 2021", "Champ : France",
    "\u00c2ge x;Sexe masculin;;Sexe f\u00e9minin",
    paste0(strrep(";Quotient de mortalit\u00e9 Q(x, x+1) pour 100 000;Survivants S(x)", 2))
  )
  expect_made(quietly_read(c(french, rows)), sexes)
  units <- c(";Males;;Females", "Age;qx;lx;qx;lx", strrep(";per 100,000;number", 2))
  expect_made(quietly_read(c(units, rows)), sexes)
})

test_that("flags beside or after values, and a caption under the header, change nothing", {
  comma <- lapply(sexes, function(sex) made_life(sex, decimal = ",", big = "."))
  rows <- joined(
    paste(sheet_ages, "Jahre"), comma[[1]]$qx, "e", comma[[1]]$lx, "e", comma[[2]]$qx, "p",
    comma[[2]]$lx, "", sep = ";"
  )
  german <- c(
    "Sterbetafel: Jahre,", "Geschlecht, Alter", ";Geschlecht", ";m\u00e4nnlich;;;;weiblich",
    strrep(";Sterbewahrscheinlichkeit [q(x)];;\u00dcberlebende [l(x)];", 2), "2022/24", rows,
    "______", "Stand: 09.12.2025 / 13:47:06"
  )
  expect_made(quietly_read(german), sexes)
  flags <- rep_len(c("", " e", "*", " (p)", "r", "\u00b2", " bp"), 101)
  expect_made(quietly_read(c("age,qx", joined(sheet_ages, paste0(men$qx, flags)))))
})

test_that("years and sexes in columns give an axis and a stratum", {
  cells <- expand.grid(sex = c("both", sexes), year = c(2019, 2015), stringsAsFactors = FALSE)
  rows <- joined(sheet_ages, mapply(made_q, cells$sex, cells$year))
  lines <- c("Probability of dying", ",2019,,,2015", "Age,Total,M,F,Total,M,F", rows)
  expect_made(quietly_read(lines), c("both", sexes), c(2015, 2019))
})

test_that("other headings are a choice, which a new stratum spares", {
  rows <- joined(sheet_ages, men$qx, women$qx, made_q("male", 2010), made_q("female", 2010))
  lines <- c(",North,,South", ",Male,Female,Male,Female", "Age,qx,qx,qx,qx", rows)
  expect_equal(offered(read_lines_as_table(lines)), c("North", "South"))
  expect_made(quietly_read(lines, part = "north"), sexes)
  expect_made(quietly_read(lines, part = 2), sexes, 2010)
  all <- quietly_read(lines, strata = "region")
  expect_equal(all$q[all$region == "South" & all$sex == "male"], made_q("male", 2010))
  named <- c("Age,VBT 2008,VBT 2015", joined(sheet_ages, men$qx, women$qx))
  expect_equal(offered(read_lines_as_table(named)), c("VBT 2008", "VBT 2015"))
  twice <- c("Age,qx,qx", named[-1])
  expect_made(quietly_read(twice, part = "column 3"), "female")
  bounds <- c("Age,qx,,", ",Lower,Median,Upper", joined(sheet_ages, women$qx, men$qx, 1))
  expect_made(quietly_read(bounds, part = "Median"))
})

test_that("unused columns may have any name", {
  rows <- joined("a", sheet_ages, men$qx, 7, "b", 8, "c", "?")
  for (rest in c("note,note,note,,", "Age band,.place,value,Time,Period", "x,sex,Total,ex,Lx")) {
    expect_made(quietly_read(c(paste0("id,age,qx,", rest), rows)))
  }
})

test_that("select rates under a sex keep their durations", {
  lines <- c(",Males,,Females", paste0("Issue age", strrep(",Dur 0,Dur 1", 2)), "60,.1,.2,.3,.4")
  table <- quietly_read(lines, measure = "q")
  expect_equal(table$q[order(table$sex, table$duration)], c(0.3, 0.4, 0.1, 0.2))
  spanned <- quietly_read(c(",Duration", "Issue age,0,1", "60,.1,.2", "61,.3,.4"), measure = "q")
  expect_equal(spanned$q[order(spanned$entry_age, spanned$duration)], 1:4 / 10)
})
