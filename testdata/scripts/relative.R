# Writes testdata/reference/relative.tsv, and its invented life table, rates.csv.
source("testdata/scripts/common.R")

rates <- data.frame(age = c(0, 50, 60, 70, 80, 90, 120), rate = c(0.001, 0.006, 0.015, 0.04, 0.1, 0.25, 0.25))
write.csv(rates, "testdata/reference/rates.csv", row.names = FALSE, quote = FALSE)
cumulative <- approxfun(rates$age, cumsum(c(0, diff(rates$age) * head(rates$rate, -1))))
rate <- function(age) rates$rate[findInterval(age, rates$age, left.open = TRUE)]

d <- read.csv("testdata/siblings-gamma.csv")
d$expected <- cumulative(d$age) - cumulative(d$entry)
observed <- sum(d$dead)
ratio <- observed / sum(d$expected)
figures("relative")

smr <- function(se) estimate("smr", c(ratio, ratio * se, ratio * exp(c(-z, z) * se), NA))
poisson_fit <- function(formula) glm(formula, poisson, d, offset = log(expected), control = list(epsilon = 1e-14))
sandwich <- function(fit) {
  scores <- rowsum(model.matrix(fit) * (d$dead - fitted(fit)), d$family)
  vcov(fit) %*% crossprod(scores) %*% vcov(fit)
}

# B(t), from matrices with a row a person and a column an age of death.
ages <- sort(unique(d$age[d$dead == 1]))
hazard <- outer(d$entry, ages, "<") * outer(d$age, ages, ">=") * rep(rate(ages), each = nrow(d))
died <- outer(d$age, ages, "==") * d$dead
S <- colSums(hazard)
B <- cumsum(colSums(died) / S)
naive <- sqrt(cumsum(colSums(died) / S^2))
linearised <- apply(rowsum(t((t(died) - t(hazard) * colSums(died) / S) / S), d$family), 1, cumsum)
adjusted <- sqrt(ncol(linearised) * apply(linearised, 1, var))
last <- length(ages)
cumulative_mortality <- function(se) {
  estimate("cumulative_relative_mortality", wald(B[last], se[last])[1:4])
  for (k in c(1, 40, last)) point("cumulative_relative_mortality", 1, ages[k], pmax(0, B[k] + c(0, -z, z) * se[k]))
  stopifnot(all(sapply(d$entry[d$entry > min(d$entry)], function(e) any(d$entry < e & d$age >= e)))) # no age has nobody at risk
  statistic <- (B[last] - (ages[last] - min(d$entry))) / se[last]
  put("test", "cumulative-relative-mortality", "", c(statistic, NA))
}

case("independent")
fit <- poisson_fit(dead ~ smoker)
coefficients_of(coef(fit), vcov(fit), c("(intercept)", "smoker"))
test("same-as-reference", deviance(poisson_fit(dead ~ 0)) - deviance(fit), 2)
smr(sqrt(drop(vcov(poisson_fit(dead ~ 1)))))
cumulative_mortality(naive)
# The largest gaps between the deaths up to an age, with half of those at it, and the expected ones.
halfway <- cumsum(colSums(died)) - colSums(died) / 2
expected_by <- sapply(ages, function(age) sum(cumulative(pmin(d$age, age)) - cumulative(pmin(d$entry, age))))
gap <- max(abs(c(halfway - expected_by, observed - sum(d$expected)))) / sqrt(sum(d$expected))
test("reference-at-every-age", gap, NA, min(1, 4 * pnorm(-gap)))
gap <- max(abs(halfway - ratio * expected_by)) / sqrt(observed)
test("constant-relative-mortality", gap, NA, 2 * sum((-1)^(0:99) * exp(-2 * (1:100)^2 * gap^2)))
# The table has everyone, and then each sex. Each has the two bands of age, and then all ages.
number <- 0
for (people in list(d, d[d$sex == "female", ], d[d$sex == "male", ])) {
  for (ends in list(c(0, 75), c(75, 120), c(0, 120))) {
    from <- pmin(pmax(people$entry, ends[1]), ends[2])
    to <- pmin(pmax(people$age, ends[1]), ends[2])
    deaths <- sum(people$dead[people$age > ends[1] & people$age <= ends[2]])
    expected <- sum(cumulative(to) - cumulative(from))
    exact <- poisson.test(deaths, expected, conf.level = level)
    number <- number + 1
    row("person_years", number, c(sum(to - from), deaths, expected, exact$estimate, exact$conf.int))
  }
}

case("families")
coefficients_of(coef(fit), sandwich(fit), c("(intercept)", "smoker"))
test("same-as-reference", drop(coef(fit) %*% solve(sandwich(fit), coef(fit))), 2)
by_family <- sqrt(drop(sandwich(poisson_fit(dead ~ 1))))
smr(by_family)
cumulative_mortality(adjusted)
# The three most influential families, by Cook's distance.
scores <- rowsum(model.matrix(fit) * (d$dead - fitted(fit)), d$family)
cook <- rowSums((scores %*% vcov(fit)) * scores)
for (k in 1:3) {
  f <- order(-cook)[k]
  own <- d$family == rownames(scores)[f]
  deaths <- sum(d$dead[own])
  mean <- sum(fitted(fit)[own])
  shifts <- -drop(vcov(fit) %*% scores[f, ]) / sqrt(diag(sandwich(fit)))
  residual <- sign(deaths - mean) * sqrt(poisson()$dev.resids(deaths, mean, 1))
  row("families", k, c(sum(own), deaths, mean, residual, cook[f], shifts[which.max(abs(shifts))]))
}
estimate("cumulative_relative_mortality_naive", wald(B[last], naive[last])[1:4])

case("jackknife")
left_out <- sapply(unique(d$family), function(f) with(d[d$family != f, ], log(sum(dead) / sum(expected))))
smr(sqrt(var(left_out) * (length(left_out) - 1)^2 / length(left_out)))

# Song's gamma frailty, whose conditional cumulative baseline is (exp(θΛ) − 1)/θ.
case("gamma")
by <- function(x) drop(rowsum(x, d$family))
gamma_fit <- maximise(function(p) {
  risk <- exp(p$intercept + p$smoker * d$smoker)
  exposure <- function(age) by(risk * expm1(p$theta * cumulative(age)))
  deaths <- by(d$dead)
  by(d$dead * (log(risk * rate(d$age) * p$theta) + p$theta * cumulative(d$age))) + lgamma(1 / p$theta + deaths) -
    lgamma(1 / p$theta) -
    (1 / p$theta + deaths) * log1p(exposure(d$age)) + log1p(exposure(d$entry)) / p$theta
}, c(intercept = 0, smoker = 0, theta = 0.3))
loglik(gamma_fit$loglik)
coefficients_of(gamma_fit$x, gamma_fit$V, c("(intercept)", "smoker"))
theta <- profile(gamma_fit, "theta", c(0.001, 2))
estimate("frailty.variance", theta)
tau <- function(v) v / (v + 2)
estimate("kendall_tau", c(delta(gamma_fit, function(p) tau(p$theta), "logit")[1:2], tau(theta[3:4])))
null <- sum(d$dead * log(fitted(fit) / d$expected * rate(d$age)) - fitted(fit))
no_frailty(gamma_fit$loglik, null)
smr(by_family)
for (age in seq(max(min(d$entry), max(d$age) / 200), max(d$age), length.out = 80)[c(1, 30)]) {
  point("marginal_relative_mortality", 1, age, band(gamma_fit, function(p) {
    growth <- expm1(p$theta * cumulative(age))
    exp(p$intercept) * (1 + growth) / (1 + exp(p$intercept) * growth)
  }, "log"))
}
with_errors <- function(b, V) c(rbind(b[1:2], sqrt(diag(V))[1:2]))
row("comparison", 1, c(null, 4 - 2 * null, NA, NA, NA, with_errors(coef(fit), vcov(fit))))
row("comparison", 2, c(
  gamma_fit$loglik, 6 - 2 * gamma_fit$loglik, pchisq(2 * (gamma_fit$loglik - null), 1, lower.tail = FALSE) / 2,
  theta[1], tau(theta[1]), with_errors(gamma_fit$x, gamma_fit$V)
))
