# Writes ascertained.tsv in testdata/reference, and its simulated data trios.csv: probands, events between visits
# and the spline baseline, in shared and hierarchical. It needs flexsurv too.
source("testdata/scripts/common.R")

# Trios with two frailties. A trio is kept if all reach entry, and the first has the event. Visits are 3 years apart.
set.seed(16)
trio <- function(family) {
  repeat {
    x <- rbinom(3, 1, 0.5)
    onset <- (rexp(3) / (0.02 * exp(0.6 * x) * rgamma(3, 2 * rgamma(1, 1.2, 1.2), 2)))^(1 / 1.5)
    entry <- round(runif(3, 0, 4), 1)
    end <- entry + 3 * sample(4:7, 3, replace = TRUE)
    if (all(onset > entry + 0.01) && onset[1] < end[1]) break
  }
  dead <- as.integer(onset < end)
  exact <- runif(3) < 0.3
  time <- round(pmin(onset, end), 2)
  visit <- round(entry + 3 * ceiling((time - entry) / 3 - 1e-9), 2)
  data.frame(family, proband = c(1, 0, 0), x, entry, time, dead, weight = 1 + family %% 3,
    found = ifelse(dead & !exact, visit, time), well = ifelse(dead & !exact, round(visit - 3, 2), NA))
}
d <- do.call(rbind, lapply(1:300, trio))
write.csv(d, "testdata/reference/trios.csv", row.names = FALSE, na = "")
wide <- function(column) matrix(column, ncol = 3, byrow = TRUE, dimnames = list(NULL, c("h1", "h2", "h3")))
x <- wide(d$x)
entry <- wide(d$entry)
time <- wide(d$time)
dead <- wide(d$dead)
proband <- wide(d$proband)
H <- function(p, t) exp(p$log_rate + p$x * x) * t^p$shape
h <- function(p, t) H(p, t) * p$shape / t
start <- c(x = 0.5, log_rate = -4, shape = 1.4)
report <- function(fit, variances) {
  loglik(fit$loglik)
  coefficients_of(fit$x, fit$V, "x")
  for (v in names(variances)) estimate(variances[[v]], delta(fit, function(p) p[[v]], "identity")[1:2])
}

# The relatives' data, given the proband's and that the relatives reached their entries.
conditional <- function(S) {
  function(p) {
    rowSums(dead * (1 - proband) * log(h(p, time))) + log_joint(S, p, H(p, time), dead) -
      log_joint(S, p, H(p, ifelse(proband == 1, time, entry)), dead * proband)
  }
}
shared <- quote((1 + v * (h1 + h2 + h3))^(-1 / v))

figures("ascertained")
case("probands")
fit <- maximise(conditional(shared), c(start, v = 0.5))
report(fit, c(v = "frailty.variance"))

case("weighted probands")
weight <- wide(d$weight)[, 1]
fit <- maximise(fit$terms, fit$x, weights = weight)
fit$V <- fit$V %*% crossprod(weight * fit$scores) %*% fit$V
report(fit, c(v = "frailty.variance"))

case("nested probands")
S <- quote((1 + v2 / v1 * (log(1 + v1 * h1) + log(1 + v1 * h2) + log(1 + v1 * h3)))^(-1 / v2))
report(maximise(conditional(S), c(start, v2 = 0.8), c(v1 = 0.5)), c(v2 = "family.variance"))

# Times are rounded up to multiples of 3, and the baseline has a jump at each of those that has a relative's event.
case("nonparametric probands")
coarse <- 3 * ceiling(time / 3)
counts <- table(coarse[dead == 1 & proband == 0])
at <- as.numeric(names(counts))
stepwise <- function(p) {
  jumps <- exp(unlist(p[paste0("j", seq_along(at))]))
  H <- function(t) exp(p$x * x) * c(0, cumsum(jumps))[findInterval(t, at) + 1]
  own <- ifelse(dead == 1 & proband == 0, p$x * x + log(jumps[match(coarse, at)]), 0)
  rowSums(own) + log_joint(shared, p["v"], H(coarse), dead) -
    log_joint(shared, p["v"], H(ifelse(proband == 1, coarse, entry)), dead * proband)
}
fit <- maximise(stepwise, c(x = 0.5, v = 0.5, setNames(rep(-2, length(at)), paste0("j", seq_along(at)))))
fit$loglik <- fit$loglik - sum(counts * (log(counts) - 1))
report(fit, c(v = "frailty.variance"))

# Each event between visits is a difference of the joint survival. known marks the people whose whole follow-up counts.
found <- wide(d$found)
between <- wide(!is.na(d$well))
well <- ifelse(between, wide(d$well), found)
chance <- function(S, p, known) {
  total <- 0
  for (later in split(as.matrix(expand.grid(0:1, 0:1, 0:1)), 1:8)) {
    later <- wide(rep(later, nrow(x)))
    counts <- rowSums(later > between * known) == 0
    times <- ifelse(known == 0, entry, ifelse(later == 1, found, well))
    total <- total + counts * (-1)^rowSums(later) * exp(log_joint(S, p, H(p, times), dead * known * !between))
  }
  log(total) + rowSums(dead * known * (!between) * log(h(p, found)))
}
case("visits and probands")
report(maximise(function(p) chance(shared, p, 1 + 0 * x) - chance(shared, p, proband), c(start, v = 0.5)), c(v = "frailty.variance"))

case("visits without frailty")
lower <- ifelse(is.na(d$well), d$found, ifelse(d$well == 0, NA, d$well))
fit <- survreg(Surv(lower, ifelse(d$dead == 1, d$found, NA), type = "interval2") ~ x, d)
loglik(fit$loglik[2])
fit <- list(x = c(mu = coef(fit)[[1]], b = coef(fit)[[2]], log_scale = log(fit$scale)), V = vcov(fit))
estimate("x", delta(fit, function(p) -p$b / exp(p$log_scale), "identity"))
estimate("baseline.shape", delta(fit, function(p) exp(-p$log_scale), "identity")[1:2])

case("spline without frailty")
fit <- flexsurv::flexsurvspline(Surv(entry, time, dead) ~ x, data = d, k = 2, control = list(reltol = 1e-15, maxit = 5000))
loglik(fit$loglik)
estimate("x", fit$res["x", c("est", "se")])
case("spline risk")
row("risk", 1, c(15, 1 - summary(fit, data.frame(x = 1), t = 15, start = 5, ci = FALSE)[[1]]$est))
