# Works out the values of TestAgainstCoxme in estimators/cox, with coxme 2.2-22 and kinship2 1.9.6. It writes no file.
library(coxme)
library(kinship2)

d <- read.csv("testdata/kindreds.csv")
twins <- do.call(rbind, split(d$id, d$twin))
identical_twins <- data.frame(id1 = twins[, 1], id2 = twins[, 2], code = 1, famid = d$family[match(twins[, 1], d$id)])
K <- kinship(pedigree(d$id, d$father, d$mother, ifelse(d$sex == "M", 1, 2), famid = d$family, relation = identical_twins))
# Identical twins make K singular, so they share one effect.
d$genome <- replace(d$id, match(twins[, 2], d$id), twins[, 1])
own <- !rownames(K) %in% twins[, 2]
K <- K[own, own]
families <- Matrix::sparse.model.matrix(~ 0 + factor(d$family[match(rownames(K), d$id)]))
same_family <- Matrix::tcrossprod(families)
dimnames(same_family) <- dimnames(K)
variances <- coxmeMlist(list(2 * K, same_family), rescale = FALSE, pdcheck = FALSE)
fit <- coxme(Surv(age, dead) ~ sex + born + church + (1 | genome), d, varlist = variances, vinit = c(0.3, 0.1))
got <- c(unlist(VarCorr(fit)), fixef(fit)[1:2], se = sqrt(vcov(fit)[1, 1]))
print(got, digits = 7)
stopifnot(abs(got / c(0.31441, 0.12039, 0.21790, -0.0098803, 0.045177) - 1) < 1e-3)
