# Writes testdata/reference/pairs.csv: simulated twins, with correlated gamma frailties for illness and for death.
set.seed(1)
n <- 1200
mz <- rep(c(TRUE, FALSE), n / 2)
# A part that gives a correlation, for frailties of variance 2. One that a pair shares has a value a pair.
part <- function(correlation) 2 * rgamma(n, correlation / 2)
cross <- ifelse(mz, 0.2, 0.1)
illness <- ifelse(mz, 0.6, 0.3)
death <- ifelse(mz, 0.7, 0.5)
all_four <- part(cross)
both_ill <- part(illness - cross)
both_die <- part(death - cross)
weight <- sample(1:3, n, replace = TRUE)
twin <- function() {
  own <- 0.35 - cross
  common <- all_four + part(own)
  x <- rbinom(n, 1, 0.4)
  onset <- rexp(n) / ((common + both_ill + part(1 - illness - own)) * 0.15 * exp(-0.3 * x))
  life <- rexp(n) / ((common + both_die + part(1 - death - own)) * 0.1 * exp(0.5 * x))
  exit <- round(pmin(life + 0.01, 40), 2)
  onset <- round(onset + 0.01, 2)
  data.frame(
    pair = 1:n, zygosity = ifelse(mz, "MZ", "DZ"), weight, x, dose = sample(0:8, n, replace = TRUE) / 4,
    time = exit, dead = as.numeric(exit < 40), onset = ifelse(onset < exit, onset, NA)
  )
}
d <- rbind(twin(), twin())
write.csv(d[order(d$pair), ], "testdata/reference/pairs.csv", row.names = FALSE, quote = FALSE, na = "")
