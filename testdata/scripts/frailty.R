# Writes shared.tsv, hierarchical.tsv, twins.tsv and multistate.tsv in testdata/reference, from pairs.csv and eyes.csv there.
# Each likelihood is the model's joint survival function, which R differentiates symbolically.
source("testdata/scripts/common.R")

d <- read.csv("testdata/reference/pairs.csv")
wide <- function(column) matrix(column, ncol = 2, byrow = TRUE)
x <- wide(d$x)
time <- wide(d$time)
dead <- wide(d$dead)
mz <- wide(d$zygosity)[, 1] == "MZ"
weight <- wide(d$weight)[, 1]

# The terms of pairs under a constant baseline. more gives what S needs beyond the parameters.
pair_terms <- function(S, more = function(p) list()) {
  function(p) {
    rate <- exp(p$log_rate + p$x * x)
    rowSums(dead * log(rate)) + log_joint(S, c(p, more(p)), `colnames<-`(rate * time, c("h1", "h2")), dead)
  }
}
# S for two people with x = 0, by the times t1 and t2.
at <- function(S, p, t1, t2 = 0) eval(S, c(p, h1 = exp(p$log_rate) * t1, h2 = exp(p$log_rate) * t2))
population <- function(S, p, t) sum(c(1 - mean(x), mean(x)) * c(at(S, p, t), at(S, p, t * exp(p$x))))
basics <- function(fit, rate = "baseline.rate") {
  loglik(fit$loglik)
  coefficients_of(fit$x, fit$V, "x")
  estimate(rate, delta(fit, function(p) exp(p$log_rate), "log"))
}
# The risk from 5 to 20 with x = 0, given a relative's event at 10, and then with nothing known.
risk_row <- function(fit, S, more = list()) {
  risk <- function(S) band(fit, function(p) 1 - at(S, c(p, more), 20, 10) / at(S, c(p, more), 5, 10), "risk")
  given <- risk(D(S, "h2"))
  row("risk", 1, c(20, given, 1 - given[1], risk(do.call(substitute, list(S, list(h2 = 0))))))
}
# A figure that is a monotone function of one parameter has the image of its interval.
follows <- function(interval, f) c(f(interval[1]), abs(grad(f, interval[1])) * interval[2], sort(f(interval[3:4])))
start <- c(x = 0.5, log_rate = -2.3)

figures("shared")
case("gamma")
S <- quote((1 + v * (h1 + h2))^(-1 / v))
fit <- maximise(pair_terms(S), c(start, v = 1))
basics(fit)
v <- profile(fit, "v", c(0.3, 3))
estimate("frailty.variance", v)
estimate("kendall_tau", follows(v, function(v) v / (v + 2)))
no_frailty(fit$loglik, maximise(pair_terms(quote(exp(-h1 - h2))), start)$loglik)
test("all-covariates", 2 * (fit$loglik - maximise(fit$terms, fit$x, c(x = 0))$loglik), 1)
point("survival", 1, 40, band(fit, function(p) population(S, p, 40), "survival"))
point("hazard", 1, 40, band(fit, function(p) 1 / (exp(-p$log_rate) + p$v * 40), "log"))
case("gamma risk")
risk_row(fit, S)

case("weights")
fit <- maximise(fit$terms, fit$x, weights = weight)
fit$V <- fit$V %*% crossprod(weight * fit$scores) %*% fit$V
basics(fit)
estimate("frailty.variance", delta(fit, function(p) p$v, "log"))

# The exponent of the power variance family with index −½ is 3/v·(1 − (1 + v·s/1.5)^−½).
case("compound Poisson")
fit <- maximise(pair_terms(quote(exp(-3 / v * (1 - (1 + v * (h1 + h2) / 1.5)^-0.5)))), c(start, v = 1))
basics(fit)
estimate("non_susceptible", delta(fit, function(p) exp(-3 / p$v), "logit"))

# Given its events and its exposure, a gamma frailty is gamma again. The parameters are those that the test fixes.
case("clusters")
eyes <- read.csv("testdata/reference/eyes.csv")
exposure <- with(eyes, rowsum(ifelse(laser == "argon", 0.03, 0.05) * exp(-0.7 * trt) * (exit^1.2 - entry^1.2), id))
events <- rowsum(eyes$status, eyes$id)
for (k in 1:6) row("clusters", k, c(2, events[k], c(2 + events[k], sqrt(2 + events[k])) / (2 + exposure[k])))

figures("hierarchical")
case("compound Poisson and gamma")
S <- quote((1 + v2 * 3 / v1 * (2 - (1 + v1 * h1 / 1.5)^-0.5 - (1 + v1 * h2 / 1.5)^-0.5))^(-1 / v2))
fit <- maximise(pair_terms(S), c(start, v1 = 0.7, v2 = 1))
basics(fit)
estimate("individual.variance", profile(fit, "v1", c(0.1, 3)))
v2 <- profile(fit, "v2", c(0.2, 3))
estimate("pair.variance", v2)
estimate("rho2", follows(v2, function(v) 1 / v))
estimate("total_variance", delta(fit, function(p) p$v1 + p$v2, "log"))
share <- delta(fit, function(p) p$v2 / (p$v1 + p$v2), "logit")
estimate("pair.share", share)
row("levels", 2, c(v2[1], share[-2]))
estimate("non_susceptible", delta(fit, function(p) at(S, p, Inf), "survival"))
# A Poisson number, of mean ρ, of gamma jumps of shape η and rate ν has mean ρη/ν and variance ρη(η + 1)/ν².
estimate("eta", c(0.5, NA))
estimate("nu", delta(fit, function(p) 1.5 / p$v1 / exp(p$log_rate), "log"))
estimate("delta", delta(fit, function(p) (1 / p$v2) / (3 / p$v1), "log"))
after_none <- function(p, t = 20) 1 - at(S, p, t, 20) / at(S, p, 20)
after_event <- function(p, t = 20) 1 - (at(S, p, t) - at(S, p, t, 20)) / (1 - at(S, p, 20))
estimate("frailty_relative_risk", delta(fit, function(p) after_event(p) / after_none(p), "log"))
for (t in 20 * (c(18, 50) / 50)^1.5) {
  point("sibling_risk", 1, t, band(fit, function(p) after_event(p, t), "risk"))
  point("sibling_risk", 2, t, band(fit, function(p) after_none(p, t), "risk"))
  point("sibling_risk", 3, t, 1 - at(S, as.list(fit$x), t))
}
point("survival", 1, 40, band(fit, function(p) population(S, p, 40), "survival"))
# Without a level, which is on the edge of the model.
for (level_name in c("individual", "pair")) {
  simpler <- list(
    individual = quote((1 + v * (h1 + h2))^(-1 / v)),
    pair = quote(exp(-3 / v * (2 - (1 + v * h1 / 1.5)^-0.5 - (1 + v * h2 / 1.5)^-0.5)))
  )[[level_name]]
  no_frailty(fit$loglik, maximise(pair_terms(simpler), c(start, v = 1))$loglik, paste0("no-", level_name, "-frailty"))
}
case("risk")
risk_row(fit, S)

# Each pair was sampled with the chance 1/weight. The variance is Moger's A⁻¹ + A⁻¹·Σ (1 − p)/p²·ssᵀ·A⁻¹.
case("case-cohort")
chance <- ifelse(rowSums(dead) > 0, 1, 1 / weight)
fit <- maximise(fit$terms, fit$x, weights = 1 / chance)
fit$V <- fit$V + fit$V %*% crossprod(sqrt(1 - chance) / chance * fit$scores) %*% fit$V
basics(fit)
estimate("pair.variance", delta(fit, function(p) p$v2, "log"))

figures("twins")
case("ACE")
S <- quote((1 + v * (h1 + h2))^(-rho / v) * ((1 + v * h1) * (1 + v * h2))^((rho - 1) / v))
fit <- maximise(pair_terms(S, function(p) list(rho = ifelse(mz, p$A, p$A / 2) + p$C)), c(start, v = 2, A = 0.4, C = 0.3))
basics(fit)
estimate("frailty.variance", profile(fit, "v", c(1, 3)))
A <- profile(fit, "A", c(0, 0.6))
estimate("share.A", A)
estimate("heritability", A)
# The same model, by its two correlations.
free <- maximise(pair_terms(S, function(p) list(rho = ifelse(mz, p$MZ, p$DZ))), c(start, v = 2, MZ = 0.7, DZ = 0.5))
MZ <- profile(free, "MZ", c(0.4, 0.9))
estimate("correlation.MZ", MZ)
estimate("share.E", follows(MZ, function(r) 1 - r))
estimate("correlation.DZ", delta(free, function(p) p$DZ, "identity"))
estimate("lifespan_correlation.DZ", delta(free, function(p) p$DZ * p$v / (1 + p$v), "identity"))
for (rho in 0:1) {
  statistic <- 2 * (free$loglik - maximise(free$terms, free$x, c(MZ = rho, DZ = rho))$loglik)
  test(c("no-dependence", "shared-frailty")[rho + 1], statistic, 2, mean(pchisq(statistic, 1:2, lower.tail = FALSE)))
}
case("risk")
risk_row(free, do.call(substitute, list(S, list(rho = quote(DZ)))))

figures("multistate")
case("AE and ACE")
ill <- wide(!is.na(d$onset))
healthy <- wide(ifelse(is.na(d$onset), d$time, d$onset))
S <- quote((1 + v0 * (g1 + g2) + v * (h1 + h2))^-k0 * ((1 + v0 * g1 + v * h1) * (1 + v0 * g2 + v * h2))^-k1 *
  (1 + v0 * (g1 + g2))^-k3 * (1 + v * (h1 + h2))^-k4 * ((1 + v0 * g1) * (1 + v0 * g2))^-k10 * ((1 + v * h1) * (1 + v * h2))^-k11)
fit <- maximise(function(p) {
  genes <- ifelse(mz, 1, 0.5)
  k0 <- genes * p$common / sqrt(p$v0 * p$v)
  k1 <- p$person / sqrt(p$v0 * p$v) - k0
  rho0 <- genes * p$A0
  rho1 <- genes * p$A + p$C
  shapes <- list(k0 = k0, k1 = k1, k3 = rho0 / p$v0 - k0, k4 = rho1 / p$v - k0, k10 = (1 - rho0) / p$v0 - k1,
    k11 = (1 - rho1) / p$v - k1)
  rate <- cbind(exp(p$log_rate0 + p$x0 * x), exp(p$log_rate + p$x * x))
  hazards <- `colnames<-`(rate * cbind(healthy, time), c("g1", "g2", "h1", "h2"))
  rowSums(cbind(ill, dead) * log(rate)) + log_joint(S, c(p, shapes), hazards, cbind(ill, dead))
}, c(x0 = -0.3, start, log_rate0 = -1.9, v0 = 2, v = 2, A0 = 0.6, A = 0.4, C = 0.3, common = 0.2, person = 0.35))
loglik(fit$loglik)
coefficients_of(fit$x, fit$V, c("illness.x", "death.x"))
estimate("illness.variance", delta(fit, function(p) p$v0, "log"))
estimate("correlation.person", delta(fit, function(p) p$person, "logit"))
A0 <- delta(fit, function(p) p$A0, "logit")
estimate("illness.heritability", A0)
estimate("illness.share.E", follows(A0, function(a) 1 - a))
estimate("correlation.illness.DZ", follows(A0, function(a) a / 2))
fraction <- function(name, f) estimate(name, pmin(pmax(delta(fit, f, "identity"), 0), 1))
fraction("death.share.E", function(p) 1 - p$A - p$C)
fraction("correlation.death.DZ", function(p) p$A / 2 + p$C)
estimate("correlation.cross.DZ", follows(delta(fit, function(p) p$common, "logit"), function(a) a / 2))
fraction("correlation.A", function(p) p$common / sqrt(p$A0 * p$A))
fraction("common.E", function(p) p$person - p$common)
fraction("correlation.E", function(p) (p$person - p$common) / sqrt((1 - p$A0) * (1 - p$A - p$C)))
