# Writes testdata/life-tables/popmort.dta, with the hazard of life-tables.py. Run it from the repository's root.
rows <- expand.grid(age = 0:60, sex = 1:2)
hazard <- c(1, 1.5)[rows$sex] * (0.001 + 0.00005 * exp(0.09 * rows$age))
haven::write_dta(data.frame(
  `_year` = 2018, sex = haven::labelled(rows$sex, c(Female = 1L, Male = 2L)), `_age` = rows$age,
  prob = exp(-hazard), per1000 = 1000 * exp(-hazard), check.names = FALSE
), "testdata/life-tables/popmort.dta")
