# Fits the comparisons with R, in the folder of test data. Each line of output is: case, figure, value.
suppressPackageStartupMessages({
  library(survival)
  library(mets)
})
say <- function(case, figures) cat(sprintf("%s\t%s\t%.12g\n", case, names(figures), figures), sep = "")
errors <- function(fit) setNames(sqrt(diag(vcov(fit))), paste(names(coef(fit)), "se"))
partial <- function(fit) c(coef(fit), errors(fit), loglik = fit$loglik[2])
tight <- coxph.control(eps = 1e-11, iter.max = 200, outer.max = 100)

kidney <- read.csv("kidney.csv")
eyes <- read.csv("diabetic.csv")
psych <- read.csv("psych.csv")
kindreds <- na.omit(read.csv("kindreds.csv")[c("family", "church", "age", "dead")])
registry <- read.csv("twins-registry.csv")
twins <- read.csv("twins-example-2.csv")

cat(sprintf("R %s, survival %s and mets %s\n", getRversion(), packageVersion("survival"), packageVersion("mets")))
say("efron", partial(coxph(Surv(time, status) ~ age + female, kidney, control = tight)))
say("robust", partial(coxph(Surv(time, status) ~ trt + risk + strata(laser), eyes, cluster = id, control = tight)))
say("entry", partial(coxph(Surv(entry, age, dead) ~ female, registry, ties = "breslow", control = tight)))

# These ages have no ties, which phreg would break in a way of its own.
fit <- phreg(Surv(entry, age, dead) ~ smoker + cluster(family), read.csv("siblings-gamma.csv"))
say("phreg", c(smoker = unname(coef(fit)), "smoker se" = sqrt(c(vcov(fit)))))

fit <- coxph(Surv(age, dead) ~ church + frailty.gaussian(family, theta = 0.2, sparse = FALSE), kindreds, control = tight)
say("normal", c(coef(fit)[1], errors(fit)[1]))

fit <- coxph(Surv(time, status) ~ trt + frailty.gamma(id, eps = 1e-10), eyes, ties = "breslow", control = tight)
say("gamma", c(coef(fit)["trt"], frailty.variance = fit$history[[1]]$theta, loglik = fit$history[[1]]$c.loglik))

fit <- survreg(Surv(time, status) ~ age + female, kidney)
say("weibull", c(-coef(fit)[-1] / fit$scale, baseline.shape = 1 / fit$scale, loglik = fit$loglik[2]))

# survexp.us has hazards per day. A table of one year holds that year's rates for life.
table <- survexp.us[, , "1960"]
fit <- survexp(I(years * 365.25) ~ 1, psych, rmap = list(age = admitted * 365.25, sex = sex), ratetable = table, method = "individual.h")
say("expected", c(expected_deaths = sum(fit), smr = sum(psych$dead) / sum(fit)))

margin <- phreg(Surv(age, dead) ~ cluster(pair), twins)
say("twostage", c(frailty.variance = c(twostageMLE(margin, twins)$theta)))
