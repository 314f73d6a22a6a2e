# Prints the values that estimators/internal/infer/nonparametric/turnbull_test.go holds inline.
library(survival)

# The test makes the same 60 people. Every fifth event is exact, and every fourth person is censored.
i <- 1:60
well <- (7 * i) %% 23
found <- well + ifelse(i %% 5 == 0, 0, 1 + (3 * i) %% 7)
found[i %% 4 == 0] <- NA
weight <- 1 + i %% 3

# survfit stops its EM at a change of 5e-5, which leaves errors near 1e-3.
fit <- survfit(Surv(well, found, type = "interval2") ~ 1, weights = weight)
cat(sprintf("%.5f", summary(fit, times = seq(2, 20, 3))$surv), sep = ", ")
cat("\n")
