# Cumulative incidence of illness in the ageing twins, where death comes first for many.
source("testdata/scripts/common.R")
figures("competing")

d <- read.csv("testdata/ageing-twins.csv")
d$time <- ifelse(is.na(d$onset), d$age, d$onset)
d$status <- factor(ifelse(is.na(d$onset), 2 * d$dead, 1))
d$id <- seq_len(nrow(d))
d$odd <- d$pair %% 2
ages <- c(70, 80, 90)

# With no covariate, Aalen and Johansen's estimate and its error. Age, risk, lower and upper end.
case("plain")
s <- summary(survfit(Surv(time, status) ~ 1, d), times = ages)
for (k in seq_along(ages)) {
  risk <- s$pstate[k, 2]
  half <- z * s$std.err[k, 2] / (-(1 - risk) * log1p(-risk))
  row("risk", k, c(ages[k], risk, links$risk[[2]](links$risk[[1]](risk) + c(-half, half))))
}

# A multi-state Cox model, for someone who is well at 65.
case("covariates")
fit <- coxph(Surv(time, status) ~ zygosity + odd, d, id = id, ties = "breslow")
s <- summary(survfit(fit, data.frame(zygosity = "MZ", odd = 1)), times = c(65, ages))
p <- s$pstate[, 1, ]
for (k in seq_along(ages)) row("risk", k, c(ages[k], (p[k + 1, 2] - p[1, 2]) / p[1, 1]))
