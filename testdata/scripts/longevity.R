# Writes testdata/reference/longevity.tsv, with survreg of survival 3.5.
source("testdata/scripts/common.R")

d <- read.csv("testdata/kindreds.csv")
figures("longevity")
for (distribution in c("lognormal", "weibull")) {
  case(distribution)
  robust <- distribution == "weibull"
  formula <- Surv(age, dead) ~ sex + church
  model <- if (robust) survreg(formula, d, dist = distribution, cluster = family) else survreg(formula, d, dist = distribution)
  fit <- list(x = setNames(c(coef(model), log(model$scale)), c("intercept", "male", "church", "log_scale")), V = vcov(model))
  coefficients_of(fit$x, fit$V, c("(intercept)", "sex=M", "church"))
  estimate("scale", delta(fit, function(p) exp(p$log_scale), "log"))
  test("all-covariates", if (robust) drop(fit$x[2:3] %*% solve(fit$V[2:3, 2:3], fit$x[2:3])) else 2 * diff(model$loglik), 2)

  # A man of the church, from 65 to 80.
  case(paste(distribution, "risk"))
  row("risk", 1, c(80, band(fit, function(p) {
    alive <- 1 - psurvreg(c(65, 80), p$intercept + p$male + p$church, exp(p$log_scale), distribution)
    1 - alive[2] / alive[1]
  }, "risk")))
}
