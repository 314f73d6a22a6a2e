# Writes the Stata and SPSS files of testdata/inputs/formats, with haven 2.5 and foreign 0.8.
# Run it from the project's root, and formats.py after it.
library(haven)
path <- function(name) file.path("testdata/inputs/formats", name)

# Four people, with every kind of cell. The tests' expected values are read from here.
people <- data.frame(
  id = c("007", "Åsa", "x y", ""),
  born = as.Date(c("1914-06-24", "1960-01-02", NA, "2001-01-31")),
  seen = as.POSIXct(c("1999-12-31 23:59:59", "1950-03-01 06:00:00", "2020-02-29 00:00:00", NA), tz = "UTC"),
  kg = c(46.23, -0.5, 1e6, NA),
  visits = c(0L, -127L, 100L, 70000L),
  status = labelled(c(1, 2, 2, 3), c("Alive" = 1, "Død" = 2, "Emigrated" = 3, "Never used" = 4))
)
long <- paste0(strrep("abcdefghij", 300), "ø")

stata <- people
stata$kg[4] <- tagged_na("z")
for (version in c(8, 10, 12, 13, 14, 15)) {
  if (version >= 13) stata$note <- c(long, "", "short", long)
  write_dta(stata, path(sprintf("people-%d.dta", version)), version = version)
}
old <- data.frame(id = c("007", "Asa", "x y", "z"), born = people$born, kg = people$kg, visits = people$visits,
                  status = factor(c("Alive", "Dead", "Dead", "Emigrated")))
for (version in c(6, 7)) foreign::write.dta(old, path(sprintf("foreign-%d.dta", version)), version = version)

spss <- people
spss$note <- c(long, "", "short", long)
spss$a_name_of_more_than_eight <- labelled_spss(c(1, 97, 99, -9), c(Refused = 99), na_values = -9, na_range = c(97, 99))
spss$smoker <- labelled_spss(c("y", "n", "?", "y"), c(Smokes = "y", "Does not" = "n"), na_values = "?")
spss$town <- labelled_spss(c("København N", "unknown", "Aarhus", "Aarhus"), c(Capital = "København N"), na_values = "unknown")
write_sav(spss, path("people.sav"), compress = "byte")
write_sav(spss, path("people-plain.sav"), compress = "none")
write_sav(spss, path("people.zsav"), compress = "zsav")

# The kidney data, as a registry would give them out.
kidney <- read.csv("testdata/kidney.csv")
kidney$status <- labelled(kidney$status + 1, c(Removed = 1, Infected = 2))
kidney$disease <- labelled(match(kidney$disease, c("Other", "GN", "AN", "PKD")), c(Other = 1, GN = 2, AN = 3, PKD = 4))
write_dta(kidney, path("kidney.dta"))
write_sav(kidney, path("kidney.sav"))
write_sav(kidney, path("kidney.zsav"), compress = "zsav")

# More than one block of a .zsav file: a block holds about 4 MB.
write_sav(data.frame(x = rep(c(0.5, 1.5), 300000)), path("blocks.zsav"), compress = "zsav")
