# Writes web/gallery/data/attacks.csv, the simulated data of the example "repeated".
# Each of 120 children has a gamma frailty of variance 0.8, and attacks at the yearly rate 1.2 * frailty * 0.6^treated.
set.seed(1)
rows <- lapply(1:120, function(child) {
  treated <- child %% 2
  rate <- 1.2 * rgamma(1, shape = 1 / 0.8, scale = 0.8) * 0.6^treated
  end <- sample(540:730, 1)
  days <- unique(ceiling(365.25 * cumsum(rexp(100, rate))))
  stop <- c(days[days < end], end)
  data.frame(child, treated, start = c(0, head(stop, -1)), stop, attack = as.integer(stop < end))
})
write.csv(do.call(rbind, rows), "web/gallery/data/attacks.csv", row.names = FALSE, quote = FALSE)
