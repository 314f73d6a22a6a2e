# The expected values of estimators/relative/weights_test.go. Run it from the project's root.
d <- read.csv("testdata/siblings-gamma.csv")
d$w <- 1 + (seq_len(nrow(d)) - 1) %% 3 + 0.5 * (1 - d$dead)
d$expected <- 0.03 * (d$age - d$entry)
sandwich <- function(fit, cluster) {
  x <- model.matrix(fit)
  bread <- solve(crossprod(x, x * d$w * fitted(fit)))
  scores <- rowsum(x * d$w * (d$dead - fitted(fit)), cluster)
  sqrt(diag(bread %*% crossprod(scores) %*% bread))
}
options(digits = 10)
for (formula in c(dead ~ 1, dead ~ smoker)) {
  fit <- glm(formula, quasipoisson, d, weights = w, offset = log(expected), epsilon = 1e-13)
  print(cbind(estimate = coef(fit), by_person = sandwich(fit, seq_len(nrow(d))), by_family = sandwich(fit, d$family)))
}
print(c(expected = sum(d$w * d$expected), years = sum(d$w * (d$age - d$entry))))
