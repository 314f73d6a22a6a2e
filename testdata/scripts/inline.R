# Works out the values from R that tests hold inline, and stops if one is not reproduced. It writes no file.
source("testdata/scripts/common.R")

# Each value must agree with the test's to the tolerance.
check <- function(what, got, held, tolerance) {
  cat(what, ":", format(unname(got), digits = 10), "\n")
  stopifnot(length(got) == length(held), all(abs(got - held) <= tolerance))
}

# estimators/cox, TestAgainstSurvival ----
d <- read.csv("testdata/diabetic.csv")
d$exit <- ceiling(d$time / 3)
d$entry <- pmin(d$exit - 1, d$id %% 5)
formula <- Surv(entry, exit, status) ~ trt + risk + strata(laser)
fit <- coxph(formula, d, cluster = id)
check("coxph", c(fit$loglik[2], coef(fit), sqrt(diag(vcov(fit)))),
  c(-700.587783066, -0.754594417, 0.136606527, 0.150472215, 0.059160130), 1e-8)
fit <- coxph(formula, d)
check("cox.zph", cox.zph(fit)$table[, 1], c(0.81218443, 0.90412077, 1.85095649), 1e-7)
curve <- summary(survfit(fit, data.frame(trt = 1, risk = 10, laser = "xenon"), conf.type = "log-log"), times = c(4, 12))
check("survfit", c(curve$surv, curve$upper, curve$lower),
  c(0.77285117, 0.65988509, 0.84310923, 0.74278579, 0.67770667, 0.55926564), 1e-7)

# estimators/longevity, TestAgainstSurvreg ----
d <- read.csv("testdata/kindreds.csv")
survreg_figures <- function(fit) c(fit$loglik[2], fit$scale, coef(fit)[2], sqrt(vcov(fit)[2, 2]))
formula <- Surv(age, dead) ~ sex + born + church
precision <- c(1e-6, 1e-9, 1e-9, 1e-9)
check("Weibull", survreg_figures(survreg(formula, d)), c(-10621.665944, 0.1367916588, -0.02692494735, 0.00525958945), precision)
fit <- survreg(formula, d, dist = "lognormal", cluster = family)
check("lognormal", survreg_figures(fit), c(-10565.013850, 0.1557352074, -0.02606604645, 0.00547803025), precision)

# estimators/shared, TestKidney; ExampleFit; cmd/kinfrail, TestFitPrintsTablesAndNothingElse ----
# The tests' values are parfm's and frailtyEM's. Here the likelihoods are written out, and the tolerances are the tests' own.
d <- read.csv("testdata/kidney.csv")
wide <- function(column) matrix(column, ncol = 2, byrow = TRUE)
weibull <- function(S, start) {
  maximise(function(p) {
    H <- exp(p$log_rate + p$female * d$female + p$age * d$age / 10) * d$time^p$shape
    rowSums(wide(d$status * log(p$shape * H / d$time))) + log_joint(S, p, `colnames<-`(wide(H), c("h1", "h2")), wide(d$status))
  }, c(v = start, female = -1, age = 0.05, log_rate = -4, shape = 1.1))
}
kidney_figures <- function(fit) c(fit$x[1:2], sqrt(fit$V[2, 2]))
precision <- c(1e-3, 1e-3, 2e-3)
fit <- weibull(quote((1 + v * (h1 + h2))^(-1 / v)), 0.5)
check("gamma", kidney_figures(fit), c(0.51019, -1.91165, 0.53945), precision)
check("its log-likelihood", fit$loglik, -332.1878, 5e-5)
fit <- weibull(quote(exp((1 - sqrt(1 + 2 * v * (h1 + h2))) / v)), 0.5)
check("inverse Gaussian", kidney_figures(fit), c(0.67737, -1.48088, 0.43185), precision)
check("stable", kidney_figures(weibull(quote(exp(-(h1 + h2)^v)), 0.8)), c(0.86106, -0.97337, 0.37866), precision)

# A jump at each event time, maximised out by EM.
times <- sort(unique(d$time[d$status == 1]))
at_risk <- outer(d$time, times, ">=")
deaths <- colSums(outer(d$time, times, "==") * d$status)
events <- drop(rowsum(d$status, d$id))
fit <- maximise(function(p) {
  risk <- exp(p$female * d$female + p$age * d$age / 10)
  frailty <- rep(1, length(events))
  for (step in 1:300) {
    jumps <- deaths / drop((rep(frailty, each = 2) * risk) %*% at_risk)
    exposure <- rowSums(wide(risk * drop(at_risk %*% jumps)))
    frailty <- (1 + p$v * events) / (1 + p$v * exposure)
  }
  sum(deaths * log(jumps)) + sum(d$status * log(risk)) +
    sum((events == 2) * log1p(p$v) - (1 / p$v + events) * log1p(p$v * exposure))
}, c(v = 0.4, female = -1.5, age = 0.05))
check("nonparametric", kidney_figures(fit), c(0.39731, -1.55636, 0.50026), precision)

# cmd/kinfrail/terms_test.go and browsertest/terms_test.go ----
fit <- coxph(Surv(time, status) ~ female * disease + splines::ns(age, df = 3), d)
check("spline and interaction", fit$loglik[2], -172.490, 1e-3)
fit <- coxph(Surv(time, status) ~ age + female + disease, d)
terms_tested <- c(2 * diff(fit$loglik), drop1(fit, test = "Chisq")["disease", "LRT"])
check("concordance and tests", c(concordance(fit)$concordance, terms_tested), c(0.697, 17.6, 10.5), c(5e-4, 0.05, 0.05))

# browsertest, psychSMR ----
d <- read.csv("testdata/psych.csv")
expected <- mapply(function(sex, from, to) {
  ages <- 0:109
  sum(365.25 * survexp.us[, sex, "1960"] * pmax(0, pmin(to, ages + 1) - pmax(from, ages)))
}, d$sex, d$admitted, d$admitted + d$years)
check("SMR", sum(d$dead) / sum(expected), 2.46, 0.005)

# estimators/internal/frame/derive ----
check("round, and, or", c(round(0.15, 1) + round(1250, -2), NA & FALSE, NA | TRUE), c(1200.1, 0, 1), 1e-9)
