# What the scripts of reference values share. Nothing here calls kinfrail.
library(survival)
library(numDeriv)

# The tests ask for 90% intervals, so that a built-in 95% would show.
level <- 0.9
z <- qnorm((1 + level) / 2)

# Writing ----

# figures(NAME) starts testdata/reference/NAME.tsv, which fittest.AgainstR reads. NA is a figure that must not exist.
figures <- function(name) {
  output <<- sprintf("testdata/reference/%s.tsv", name)
  cat("case\tkind\tname\tat\tvalues\n", file = output)
}
case <- function(name) current <<- name
put <- function(kind, name, at, values) {
  line <- paste(current, kind, name, at, paste(sprintf("%.8g", values), collapse = " "), sep = "\t")
  cat(line, "\n", sep = "", file = output, append = TRUE)
}
loglik <- function(value) put("loglik", "", "", value)
# values are the estimate, se, lower, upper and p, or the first few of them.
estimate <- function(name, values) put("estimate", name, "", values)
test <- function(name, statistic, df, p = pchisq(statistic, df, lower.tail = FALSE)) put("test", name, "", c(statistic, df, p))
# values are the row's cells that are not text. Rows and series count from 1.
row <- function(table, number, values) put("row", table, number, values)
# values are y, lower and upper.
point <- function(curve, series, x, values) put("point", paste0(curve, "/", series), sprintf("%.10g", x), values)

wald <- function(b, se) c(b, se, b - z * se, b + z * se, 2 * pnorm(-abs(b / se)))
coefficients_of <- function(b, V, names) for (j in seq_along(names)) estimate(names[j], wald(b[j], sqrt(V[j, j])))
no_frailty <- function(full, null, name = "no-frailty") {
  test(name, 2 * (full - null), 1, pchisq(2 * (full - null), 1, lower.tail = FALSE) / 2)
}

# Intervals ----

links <- list(
  identity = c(identity, identity), log = c(log, exp), logit = c(qlogis, plogis),
  survival = c(function(s) log(-log(s)), function(u) exp(-exp(u))),
  risk = c(function(r) log(-log1p(-r)), function(u) -expm1(-exp(u)))
)

# The estimate, se, lower and upper end of f(parameters), by the delta method on a link.
delta <- function(fit, f, link) {
  se <- function(h) {
    slope <- grad(function(x) h(as.list(x)), fit$x)
    sqrt(drop(slope %*% fit$V %*% slope))
  }
  g <- links[[link]]
  y <- f(as.list(fit$x))
  c(y, se(f), sort(g[[2]](g[[1]](y) + c(-z, z) * se(function(p) g[[1]](f(p))))))
}
band <- function(...) delta(...)[-2]

# Likelihoods ----

# Maximises the sum of terms(parameters), one term a cluster, with some parameters held. V is the inverse information.
maximise <- function(terms, start, held = c(), weights = 1) {
  start <- start[setdiff(names(start), names(held))]
  each <- function(x) suppressWarnings(terms(as.list(c(x, held))))
  total <- function(x) sum(weights * each(x))
  x <- nlminb(start, function(x) if (is.finite(value <- total(x))) -value else Inf)$par
  V <- solve(-hessian(total, x, method.args = list(d = 0.01, r = 2)))
  x <- x + drop(V %*% grad(total, x)) # a last step of Newton's
  list(x = x, V = V, loglik = total(x), terms = terms, held = held, scores = jacobian(each, x))
}

# The estimate and se of a parameter, and the ends of its profile interval, which lie within the range.
profile <- function(fit, name, range) {
  own <- names(fit$x) == name
  # The search is in units of the others' errors, from where the covariance says that they follow.
  unit <- t(chol(solve(solve(fit$V)[!own, !own])))
  excess <- function(value) {
    start <- fit$x[!own] + fit$V[!own, own] / fit$V[own, own] * (value - fit$x[own])
    fall <- function(u) {
      terms <- suppressWarnings(fit$terms(as.list(c(start + drop(unit %*% u), fit$held, setNames(value, name)))))
      if (anyNA(terms)) Inf else fit$loglik - sum(terms)
    }
    sqrt(max(0, 2 * nlminb(0 * start, fall, control = list(rel.tol = 1e-8))$objective)) - z
  }
  end <- function(limit) {
    if (limit == 0 && excess(0) < 0) 0 else uniroot(excess, sort(c(fit$x[[name]], limit)), tol = 1e-6)$root
  }
  c(delta(fit, function(p) p[[name]], "identity")[1:2], sapply(range, end))
}

derivatives <- new.env()

# The log of a joint survival function S, differentiated by the cumulative hazard of each event.
# hazards and events are matrices, with a row a cluster and a column for each of S's hazards.
log_joint <- function(S, parameters, hazards, events) {
  out <- numeric(nrow(hazards))
  pattern <- drop(events %*% 2^seq_len(ncol(events)))
  for (code in unique(pattern)) {
    rows <- which(pattern == code)
    by <- colnames(hazards)[events[rows[1], ] == 1]
    values <- c(lapply(parameters, function(p) if (length(p) > 1) p[rows] else p),
      sapply(colnames(hazards), function(h) hazards[rows, h], simplify = FALSE))
    # deriv shares the repeated parts of a long expression. Its gradient is the last derivative.
    key <- paste(c(deparse(S), by), collapse = " ")
    if (is.null(derivatives[[key]])) derivatives[[key]] <- if (length(by)) deriv(Reduce(D, by[-1], S), by[1]) else S
    value <- eval(derivatives[[key]], values)
    out[rows] <- log((-1)^length(by) * if (length(by)) attr(value, "gradient") else value)
  }
  out
}
