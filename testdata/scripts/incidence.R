# Writes testdata/twins-competing.csv, which is simulated, and the incidence and concordance that "describe" must give of it.
# Run it from the project's root: Rscript testdata/scripts/incidence.R (survival 3.5-3).
source("testdata/scripts/common.R")

# Whole ages make ties. Some twins have no partner. A pair of the kind "late" enters late, its twins are
# censored apart, and they have two rows each, with a change of smoking and sometimes a gap between.
set.seed(16)
rows <- list()
for (pair in 1:500) {
  kind <- if (pair <= 250) "birth" else "late"
  zygosity <- sample(c("MZ", "DZ"), 1)
  shared <- rgamma(1, 1); weight <- round(runif(1, 1, 4), 1); end <- sample(60:100, 1)
  for (twin in seq_len(sample(2, 1, prob = c(1, 9)))) {
    entry <- if (kind == "late") sample(c(40, 40, 40, 41:55), 1) else 0
    if (kind == "late") end <- sample(60:100, 1)
    frailty <- if (zygosity == "MZ") shared else (shared + rgamma(1, 1)) / 2
    times <- c(end, max(entry, 40) + ceiling(rexp(2, c(0.04 * frailty, 0.015))))
    person <- data.frame(kind, pair, id = paste0(pair, "-", twin), zygosity, weight, smoker = rbinom(1, 1, 0.5),
      entry, age = min(times), status = which.min(times) - 1)
    if (kind == "late" && person$age > entry + 8) {
      rows[[length(rows) + 1]] <- transform(person, age = entry + 5, status = 0)
      person <- transform(person, entry = entry + sample(c(5, 5, 7), 1), smoker = rbinom(1, 1, 0.5))
    }
    rows[[length(rows) + 1]] <- person
  }
}
twins <- do.call(rbind, rows)
write.csv(twins, "testdata/twins-competing.csv", row.names = FALSE, quote = FALSE)
ages <- c(55, 70.5, 85)

# Aalen-Johansen by survfit, from rows that move from one state to another. It gives the chance of the
# state "ill" at each of the ages, and each unit's influence on it, in a row that has the unit's name.
states <- c("well", "one", "ill", "dead")
chance <- function(d) {
  d$row <- seq_len(nrow(d))
  d$to <- factor(ifelse(d$to == d$from, "none", d$to), c("none", states[-1]))
  d$from <- factor(d$from, states)
  d <- d[order(d$unit), ]
  fit <- survfit(Surv(entry, age, to) ~ 1, d, id = row, istate = from, weights = weight, p0 = c(1, 0, 0, 0), influence = TRUE)
  at <- findInterval(ages, fit$time)
  ill <- match("ill", fit$states)
  slopes <- fit$influence.pstate[, at + dim(fit$influence.pstate)[2] - length(fit$time), ill]
  stopifnot(all.equal(sqrt(colSums((d$weight * slopes)^2)), fit$std.err[at, ill], check.attributes = FALSE))
  list(p = fit$pstate[at, ill], u = rowsum(d$weight * slopes, d$unit))
}
people <- function(d) chance(transform(d, from = "well", to = c("well", "ill", "dead")[status + 1]))

# A pair's follow-up, year by year, from the definition.
pair_years <- function(d, by_state) {
  years <- 1:100
  course <- lapply(split(d, d$id), function(p) {
    last <- p[which.max(p$age), ]
    was_ill <- last$status == 1 & years > last$age
    list(known = was_ill | colSums(outer(p$entry, years, "<") & outer(p$age, years, ">=")) > 0,
      before = was_ill, after = last$status == 1 & years >= last$age, dies = last$status == 2 & years == last$age)
  })
  if (length(course) < 2) return(NULL)
  a <- course[[1]]; b <- course[[2]]
  name <- c("well", if (by_state) "one" else "well", "ill")
  all <- data.frame(unit = d$unit[1], weight = d$weight[1], entry = years - 1, age = years, from = name[a$before + b$before + 1],
    to = ifelse(a$dies | b$dies, "dead", name[a$after + b$after + 1]))
  all[a$known & b$known & all$from != "ill" & years > 40, ]
}

incidence <- function(d, type = "log") {
  for (smokes in 0:1) {
    part <- d[d$smoker == smokes, ]
    fit <- people(part)
    se <- sqrt(colSums(fit$u^2))
    for (k in seq_along(ages)) {
      p <- fit$p[k]
      ends <- if (type == "log") p * exp(c(-z, z) * se[k] / p) else p^exp(c(-z, z) * se[k] / (p * log(p)))
      row("incidence", 3 * smokes + k, c(ages[k], sum(part$weight[part$entry < ages[k] & ages[k] <= part$age]), p, se[k], ends))
    }
  }
}

concordance <- function(d, by_state) {
  for (j in 1:2) {
    zygosity <- c("MZ", "DZ")[j]
    part <- d[d$zygosity == zygosity, ]
    one <- people(part)
    both <- chance(do.call(rbind, lapply(split(part, part$pair), pair_years, by_state)))
    u <- 0 * one$u
    u[rownames(both$u), ] <- both$u
    for (k in seq_along(ages)) {
      over <- function(power) { # C/F^power and its error
        y <- both$p[k] / one$p[k]^power
        c(y, y * sqrt(sum((u[, k] / both$p[k] - power * one$u[, k] / one$p[k])^2)))
      }
      logit <- function(v) c(v, plogis(qlogis(v[1]) + c(-z, z) * v[2] / (v[1] * (1 - v[1]))))
      ratio <- c(over(2), over(2)[1] * exp(c(-z, z) * over(2)[2] / over(2)[1]))
      row("concordance", 3 * (j - 1) + k, c(ages[k], one$p[k], logit(over(0))[-2], logit(over(1))[-2], ratio[-2]))
    }
    estimate(paste0("casewise.", zygosity), logit(over(1)))
    estimate(paste0("recurrence_ratio.", zygosity), ratio)
  }
}

figures("incidence")
birth <- twins[twins$kind == "birth", ]
late <- twins[twins$kind == "late", ]
case("people"); incidence(transform(birth, unit = id, weight = 1))
case("several-rows"); incidence(transform(late, unit = id, weight = 1), "log-log")
case("pairs"); d <- transform(birth, unit = pair, weight = 1); incidence(d); concordance(d, FALSE)
case("weights"); d <- transform(birth, unit = pair); incidence(d); concordance(d, FALSE)
case("late"); d <- transform(late, unit = pair); incidence(d); concordance(d, TRUE)
case("sole-cause"); concordance(transform(birth, unit = pair, weight = 1, status = status %% 2), TRUE)
