# Writes testdata/reference/cox.tsv and its data, eyes.csv, with survival 3.5.
source("testdata/scripts/common.R")
library(splines)

# The retinopathy trial with tied times, late entry and invented columns.
d <- read.csv("testdata/diabetic.csv")
d$exit <- ceiling(d$time / 3)
d$entry <- pmin(d$exit - 1, d$id %% 5)
d$weight <- 0.5 + d$id %% 7 / 2
d$site <- ifelse(d$status == 0 & d$id %% 11 == 0, "c", c("a", "b")[1 + d$id %% 2]) # c has no events
d$exposed <- as.numeric(d$site != "c")
# One late entrant, who fails at once, has a score of about exp(60).
d$outlier <- d$risk
d$outlier[which(d$status == 1 & d$entry == 4 & d$exit == 5)[1]] <- 450
d$eye <- seq_len(nrow(d))
d <- d[c("id", "eye", "laser", "age", "trt", "risk", "entry", "exit", "status", "weight", "site", "exposed", "outlier")]
write.csv(d, "testdata/reference/eyes.csv", row.names = FALSE, quote = FALSE)
figures("cox")

concordance_of <- function(fit, ...) {
  C <- concordance(fit, ...)
  estimate("concordance", delta(list(x = C$concordance, V = C$var), function(p) p[[1]], "logit"))
}
# At trt = 0 and the mean risk.
survival_of <- function(fit, risk = mean(d$risk), columns = 1:3) {
  for (s in 1:2) {
    person <- data.frame(trt = 0, risk = risk, laser = c("argon", "xenon")[s])
    curve <- summary(survfit(fit, person, conf.int = level, conf.type = "log-log"), times = c(2, 9))
    for (k in 1:2) point("survival", s, curve$time[k], c(curve$surv[k], curve$lower[k], curve$upper[k])[columns])
  }
}
quadratic <- function(fit, j) drop(coef(fit)[j] %*% solve(vcov(fit)[j, j], coef(fit)[j]))
ratio_test <- function(name, full, null) test(name, 2 * (full$loglik[2] - tail(null$loglik, 1)), length(coef(full)) -
  length(coef(null)))
stratified <- Surv(entry, exit, status) ~ trt + risk + strata(laser)
both <- c("trt", "risk")

for (ties in c("efron", "breslow")) {
  case(ties)
  fit <- coxph(stratified, d, ties = ties)
  loglik(fit$loglik[2])
  coefficients_of(coef(fit), vcov(fit), both)
  test("all-covariates", 2 * diff(fit$loglik), 2)
  zph <- cox.zph(fit)$table
  for (k in 1:3) test(paste0("proportional-hazards", c(".trt", ".risk", "")[k]), zph[k, 1], zph[k, 2], zph[k, 3])
  concordance_of(fit)
  survival_of(fit)
}

case("cluster")
fit <- coxph(stratified, d, cluster = id)
coefficients_of(coef(fit), vcov(fit), both)
test("all-covariates", quadratic(fit, 1:2), 2)
concordance_of(fit, cluster = d$id)

case("jackknife")
left_out <- t(sapply(unique(d$id), function(i) coef(coxph(stratified, d[d$id != i, ]))))
n <- nrow(left_out)
coefficients_of(coef(fit), cov(left_out) * (n - 1)^2 / n, both)

case("weights as counts")
fit <- coxph(stratified, d, weights = weight, robust = FALSE)
loglik(fit$loglik[2])
coefficients_of(coef(fit), vcov(fit), both)
survival_of(fit, risk = 10)

case("weights")
fit <- coxph(stratified, d, weights = weight, cluster = d$eye)
coefficients_of(coef(fit), vcov(fit), both)
concordance_of(fit, cluster = d$eye)
survival_of(fit, risk = 10, columns = 1)

case("weights and cluster")
fit <- coxph(stratified, d, weights = weight, cluster = id, ties = "breslow")
coefficients_of(coef(fit), vcov(fit), both)
concordance_of(fit, cluster = d$id)

# With no covariate, the band is the infinitesimal jackknife of the weighted Nelson-Aalen estimate.
case("weighted curve")
curve <- survfit(Surv(entry, exit, status) ~ 1, d, weights = weight, id = eye, robust = TRUE)
for (k in match(c(2, 9), curve$time)) {
  hazard <- list(x = curve$cumhaz[k], V = curve$std.chaz[k]^2)
  point("survival", 1, curve$time[k], band(hazard, function(p) exp(-p[[1]]), "survival"))
}

# Running sums of the risk sets lose every digit here, so each set is summed afresh.
case("huge score")
risk_set <- function(t) d$entry < t & d$exit >= t
fit <- maximise(function(p) {
  eta <- p$trt * d$trt + 0.14 * d$outlier
  sapply(which(d$status == 1), function(i) eta[i] - log(sum(exp(eta[risk_set(d$exit[i])]))))
}, c(trt = 0))
loglik(fit$loglik)
coefficients_of(fit$x, fit$V, "trt")
score <- exp(fit$x * d$trt + 0.14 * (d$outlier - 10))
steps <- sapply(1:9, function(t) sum(d$status[d$exit == t]) / sum(score[risk_set(t)]))
for (t in c(2, 9)) point("survival", 1, t, exp(-sum(steps[1:t])))

# The group with no events drops out of the fit, and its one end is where the profile falls by z²/2.
rest <- d[d$site != "c", ]
one_end <- function(formula, top) {
  uniroot(function(b) {
    d$held <- b * (d$site == "c")
    2 * (top$loglik[2] - coxph(formula, d)$loglik[2]) - z^2
  }, c(-9, 2), tol = 1e-9)$root
}
case("level with no events")
fit <- coxph(Surv(entry, exit, status) ~ trt + I(site == "b"), rest)
loglik(fit$loglik[2])
coefficients_of(coef(fit), vcov(fit), c("trt", "site=b"))
estimate("site=c", c(NA, NA, NA, one_end(Surv(entry, exit, status) ~ trt + I(site == "b") + offset(held), fit), NA))
test("term.site", 2 * (fit$loglik[2] - coxph(Surv(entry, exit, status) ~ trt, d)$loglik[2]), 2)

case("all events in one group")
fit <- coxph(Surv(entry, exit, status) ~ trt, rest)
coefficients_of(coef(fit), vcov(fit), "trt")
estimate("exposed", c(NA, NA, -one_end(Surv(entry, exit, status) ~ trt + offset(held), fit), NA, NA))

case("spline and interaction")
fit <- coxph(Surv(entry, exit, status) ~ ns(age, 3) + trt * laser, d)
loglik(fit$loglik[2])
ratio_test("term.age", fit, coxph(Surv(entry, exit, status) ~ trt * laser, d))
ratio <- function(contrast) {
  w <- wald(sum(contrast * coef(fit)), sqrt(drop(contrast %*% vcov(fit) %*% contrast)))
  c(exp(w[c(1, 3, 4)]), w[5])
}
contrasts <- list(c(1, 0, 0), c(1, 0, 1), c(0, 1, 0), c(0, 1, 1))
for (k in 1:4) row("interactions", k, ratio(c(0, 0, 0, contrasts[[k]])))
basis <- function(age) drop(predict(ns(d$age, 3), age))
typical <- signif(mean(d$age), 4) # as the curve's note gives it
for (age in seq(min(d$age), max(d$age), length.out = 4)) point("ratio.age", 1, age,
  ratio(c(basis(age) - basis(typical), 0, 0, 0))[1:3])
zph <- cox.zph(fit)$table
test("proportional-hazards.age", zph[1, 1], 3)

case("spline by Wald")
test("term.age", quadratic(coxph(Surv(entry, exit, status) ~ ns(age, 3) + trt * laser, d, cluster = id), 1:3), 3)
