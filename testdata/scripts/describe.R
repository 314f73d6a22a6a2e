# Writes testdata/switchers.csv, which is simulated, and estimators/describe/testdata/reference.csv, the figures that
# the model "describe" must give. Run it from the project's root: Rscript testdata/scripts/describe.R (survival 3.5-3).
library(survival)

# Families whose people enter late, may change their exposure, and may have a gap. Whole ages make ties.
set.seed(13)
rows <- list()
for (family in 1:90) {
  frailty <- rgamma(1, 1.5, 1.5)
  for (k in seq_len(sample(4, 1))) {
    entry <- sample(c(40, 40, 40:55), 1)
    person <- data.frame(family, id = paste0(family, "-", k), weight = round(runif(1, 0.5, 6), 2), sex = sample(c("F", "M", NA), 1, prob = c(5, 4, 1)))
    for (spell in 1:3) {
      exposure <- sample(c("high", "low", "none"), 1)
      wait <- ceiling(rexp(1, frailty * c(high = 0.09, low = 0.06, none = 0.04)[exposure]))
      span <- sample(3:15, 1)
      exit <- entry + min(wait, span)
      bmi <- if (runif(1) < 0.1) NA else round(rnorm(1, 26, 4), 1)
      rows[[length(rows) + 1]] <- cbind(person, entry, exit, dead = as.integer(wait <= span), exposure, bmi)
      if (wait <= span || runif(1) < 0.2) break
      entry <- exit + sample(c(0, 0, 0, 2), 1)
    }
  }
}
switchers <- do.call(rbind, rows)
switchers <- switchers[sample(nrow(switchers)), ]
write.csv(switchers, "testdata/switchers.csv", row.names = FALSE, quote = FALSE, na = "")

out <- list()
keep <- function(case, path, value) out[[length(out) + 1]] <<- data.frame(case, path, value = unname(value))

# The rank test from its definition, with matrices of rows by event times.
rank_test <- function(d, rho, robust) {
  times <- sort(unique(d$exit[d$dead == 1]))
  Y <- outer(d$entry, times, "<") & outer(d$exit, times, ">=")
  dN <- outer(d$exit, times, "==") * d$dead
  Z <- model.matrix(~ group, d)[, -1, drop = FALSE]
  n <- colSums(d$w * Y); events <- colSums(d$w * dN)
  W <- c(1, head(cumprod(1 - events / n), -1))^rho
  scores <- 0; V <- 0
  for (k in seq_along(times)) {
    p <- colSums(d$w * Y[, k] * Z) / n[k]
    scores <- scores + W[k] * d$w * (dN[, k] - Y[, k] * events[k] / n[k]) * sweep(Z, 2, p)
    if (n[k] > 1) V <- V + W[k]^2 * events[k] * (n[k] - events[k]) / (n[k] - 1) * (diag(p, length(p)) - outer(p, p))
  }
  if (robust) V <- crossprod(rowsum(scores, d$unit))
  drop(colSums(scores) %*% solve(V, colSums(scores)))
}

# d has the columns entry, exit, dead, group, id, w and unit, which is the cluster of robust errors.
describe <- function(case, d, column, times, robust, type = "log", level = 0.95) {
  z <- qnorm((1 + level) / 2)
  for (g in c(levels(d$group), "all")) {
    part <- if (g == "all") d else d[d$group == g, ]
    part <- part[order(part$entry), ]
    first <- part[!duplicated(part$id), ]
    cell <- function(row, value) keep(case, paste0("cohort/", row, "/", if (g == "all") g else paste0(column, "=", g)), value)
    cell("people,count", sum(first$w))
    cell("events,count", sum(part$w * part$dead))
    cell("time at risk,total", sum(part$w * (part$exit - part$entry)))
    if (robust) {
      fit <- glm(dead ~ offset(log(exit - entry)), quasipoisson, part, weights = w, control = list(epsilon = 1e-14))
      se <- sqrt(sum(rowsum(part$w * (part$dead - fitted(fit)), part$unit)^2)) / sum(part$w * fitted(fit))
      rate <- exp(coef(fit) + c(0, -z, z) * se)
    } else {
      test <- poisson.test(sum(part$dead), sum(part$exit - part$entry), conf.level = level)
      rate <- c(test$estimate, test$conf.int)
    }
    cell(paste0("rate,", c("per 1000", "lower", "upper")), 1000 * rate)
    if (!is.null(d$bmi)) {
      known <- first[!is.na(first$bmi), ]
      moments <- cov.wt(known["bmi"], known$w, method = "ML")
      cell(c("bmi,mean", "bmi,sd"), c(moments$center, sqrt(moments$cov * nrow(known) / (nrow(known) - 1))))
      cell(paste0("bmi,", c("lower quartile", "median", "upper quartile")), quantile(rep(known$bmi, round(100 * known$w)), 1:3 / 4, type = 2))
      cell("bmi,missing", sum(first$w[is.na(first$bmi)]))
      counts <- xtabs(w ~ sex, first)
      cell(c("sex=F,count", "sex=M,percent", "sex,missing"), c(counts["F"], 100 * prop.table(counts)["M"], sum(first$w[is.na(first$sex)])))
    }
    if (g == "all") next
    curve <- if (robust) {
      survfit(Surv(entry, exit, dead) ~ 1, part, weights = w, id = seq_along(w), cluster = unit, robust = TRUE, conf.type = type, conf.int = level)
    } else {
      survfit(Surv(entry, exit, dead) ~ 1, part, conf.type = type, conf.int = level)
    }
    at <- summary(curve, times = times)
    row <- paste0("survival/", g, ",", times, "/")
    keep(case, paste0(row, "at_risk"), sapply(times, function(t) sum(part$w[part$entry < t & t <= part$exit])))
    keep(case, paste0(row, rep(c("estimate", "se", "lower", "upper"), each = length(times))), c(at$surv, at$std.err, at$lower, at$upper))
    keep(case, paste0("derived/median.", g, "/", c("estimate", "lower", "upper")), tail(at$table, 3))
  }
  tests <- c(rank_test(d, 0, robust), rank_test(d, 1, robust))
  # Wherever the survival package has the test, the definition must agree with it.
  if (robust) {
    score <- coxph(Surv(entry, exit, dead) ~ group, d, weights = w, cluster = unit, ties = "breslow")$rscore
    stopifnot(all.equal(tests[1], drop(score)))
  } else if (all(d$entry == 0)) {
    stopifnot(all.equal(tests, sapply(0:1, function(rho) survdiff(Surv(exit, dead) ~ group, d, rho = rho)$chisq)))
    keep(case, paste0("expected/", levels(d$group), "/expected"), survdiff(Surv(exit, dead) ~ group, d)$exp)
  } else {
    untied <- transform(d, exit = exit - seq_along(exit) / 1e4) # with no ties, Cox's score test is the log-rank test
    stopifnot(all.equal(rank_test(untied, 0, FALSE), drop(coxph(Surv(entry, exit, dead) ~ group, untied)$score)))
  }
  keep(case, c("tests/log-rank/statistic", "tests/wilcoxon/statistic"), tests)
}

eyes <- with(read.csv("testdata/diabetic.csv"),
  data.frame(entry = 0, exit = time, dead = status, group = factor(trt), id = seq_along(id), w = 1, unit = id))
describe("plain", eyes, "trt", c(6, 24, 60), FALSE)
describe("log-log", eyes, "trt", c(6, 24, 60), FALSE, "log-log", 0.9)
describe("clusters", eyes, "trt", c(6, 24, 60), TRUE)
s <- transform(switchers, group = factor(exposure), w = 1, unit = family)
ages <- c(45, 50.5, 60, 70)
describe("intervals", s, "exposure", ages, FALSE)
describe("intervals-clusters", s, "exposure", ages, TRUE)
describe("weights", transform(s, w = weight, unit = id), "exposure", ages, TRUE)
describe("weights-clusters", transform(s, w = weight), "exposure", ages, TRUE, "log-log")

out <- do.call(rbind, out)
out$value <- signif(out$value, 11)
write.csv(out, "estimators/describe/testdata/reference.csv", row.names = FALSE, na = "")
