# Usage: Rscript peers.R JOB FILE RUNS
# Prints the median seconds, the estimates and the versions, a name and a value to a line, or "missing" and a package.
# The clock runs from reading the file to the fit. Starting R and loading packages is left out.
peers <- list(
  kinship = list(packages = c("kinship2", "coxme"), fit = function(d) {
    sex <- ifelse(d$id %in% d$fatherid, "male", ifelse(d$id %in% d$motherid | d$sex == "F", "female", "male"))
    k <- kinship(pedigree(d$id, d$fatherid, d$motherid, sex, famid = d$famid))
    fit <- coxme(Surv(endage, cancer) ~ parous + (1 | id), d[d$sex %in% "F" & d$proband == 0, ], varlist = coxmeMlist(2 * k, rescale = FALSE))
    c(fixef(fit), kinship.variance = unname(unlist(VarCorr(fit))))
  }),
  stable = list(packages = "parfm", fit = function(d) {
    fit <- parfm(Surv(duration, status) ~ drug, cluster = "child", dist = "weibull", frailty = "possta", data = d)
    c(drug = fit["drug", "ESTIMATE"], frailty.index = 1 - fit["nu", "ESTIMATE"], baseline.shape = fit["rho", "ESTIMATE"])
  }),
  nonparametric = list(packages = "frailtyEM", fit = function(d) {
    fit <- emfrail(Surv(time, status) ~ trt + cluster(id), d, control = emfrail_control(lik_ci = FALSE))
    c(coef(fit), frailty.variance = exp(-fit$logtheta))
  }),
  twins = list(packages = "mets", fit = function(d) {
    margin <- phreg(Surv(age, dead) ~ female + cluster(pair), d)
    twostageMLE(margin, d, theta.des = model.matrix(~ zygosity - 1, d))
  }, estimates = function(d) {
    c(frailty.variance = c(twostageMLE(phreg(Surv(age, dead) ~ cluster(pair), d), d)$theta))
  }),
  cox = list(packages = "survival", fit = function(d) {
    estimates <- coef(coxph(Surv(days, dead) ~ weight + gestation + length + born + mother_age + parity + girl, d))
    setNames(estimates, sub("^(mother_age|parity)", "\\1=", names(estimates)))
  })
)

args <- commandArgs(trailingOnly = TRUE)
peer <- peers[[args[1]]]
for (package in c("survival", peer$packages)) {
  if (!suppressWarnings(suppressPackageStartupMessages(require(package, character.only = TRUE, quietly = TRUE)))) {
    cat("missing\t", package, "\n", sep = "")
    quit()
  }
}
seconds <- numeric()
for (run in seq_len(as.integer(args[3]))) {
  seconds[run] <- system.time(estimates <- peer$fit(read.csv(args[2])))[["elapsed"]]
}
if (!is.null(peer$estimates)) estimates <- peer$estimates(read.csv(args[2]))
figures <- c(seconds = median(seconds), estimates)
cat(sprintf("%s\t%.12g\n", names(figures), figures), sep = "")
packages <- unique(c("survival", peer$packages))
versions <- paste(packages, sapply(packages, packageDescription, fields = "Version"))
cat("versions\t", paste(c(paste("R", getRversion()), versions), collapse = ", "), "\n", sep = "")
