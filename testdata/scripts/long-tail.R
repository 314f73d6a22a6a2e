# Simulates more events than a drawn or stored curve keeps, with a few long after the rest,
# and writes survfit's curves between event times: Kaplan and Meier's, and a Cox model's.
library(survival)
set.seed(25)
d <- data.frame(id = 1:1503, time = c(sample(round(qexp(ppoints(1500), 1 / 40), 3)), 1200, 2910, 3329), event = c(rep(1, 1502), 0))
write.csv(d, "testdata/reference/long-tail.csv", row.names = FALSE, quote = FALSE)
times <- sort(d$time)
between <- (times[-1] + times[-length(times)]) / 2
at <- sort(c(between[unique(c(seq(1, 1490, 13), 1490:1502))], 2910))
curve <- function(fit) sprintf("%.8g", summary(fit, times = at)$surv)
write.table(data.frame(time = at, km = curve(survfit(Surv(time, event) ~ 1, d)), cox = curve(survfit(coxph(Surv(time, event) ~ 1, d)))),
  "testdata/reference/long-tail.tsv", sep = "\t", row.names = FALSE, quote = FALSE)
