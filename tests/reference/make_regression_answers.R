# Writes regression_answers.json. Run it from the project's root, with R's survival, cmprsk and jsonlite.
suppressMessages({library(survival); library(cmprsk); library(jsonlite); library(splines)})
set.seed(14)
tight <- coxph.control(eps = 1e-11, toler.chol = 1e-13, iter.max = 50)
quadratic <- function(u, v) tryCatch(drop(u %*% solve(v, u, tol = 1e-10)), error = function(e) NA)
ratio <- function(larger, smaller) 2 * (tail(larger$loglik, 1) - tail(smaller$loglik, 1))

# A small set with ties, zeros and empty groups. Every value is one digit, and a patient is one letter.
random_set <- function(n, late = FALSE, strata = 1, counts = FALSE, clusters = FALSE, competing = FALSE) {
  time <- sample(0:9, n, TRUE)
  id <- if (clusters) sample(ceiling(n / 2), n, TRUE) else seq_len(n)
  data.frame(time, entry = if (late) floor(runif(n) * time) * rbinom(n, 1, 0.7) else 0,
             status = sample(0:2, n, TRUE, c(0.3, 0.5, 0.3 * competing)), x = sample(0:9, n, TRUE),
             g = sample(0:2, n, TRUE, c(1, 1, sample(c(0, 0.15, 1), 1))), s = sample(strata, n, TRUE) - 1,
             count = if (counts) sample(3, n, TRUE)[id] else 1, id)
}
packed <- function(d, clusters) {
  columns <- lapply(d[names(d) != "id"], paste, collapse = "")
  c(columns, if (clusters) list(id = paste(c(letters, LETTERS)[d$id], collapse = "")))
}
# A count is that many patients, and an entry of 0 includes time 0.
expanded <- function(d) {
  e <- d[rep(seq_len(nrow(d)), d$count), ]
  transform(e, id = paste(id, sequence(d$count)), start = ifelse(entry == 0, -1, entry), g = factor(g))
}
finite <- function(fit) tryCatch(if (anyNA(coef(fit)) || max(abs(coef(fit))) > 8) NULL else fit,
                                 warning = function(w) NULL, error = function(e) NULL)

# cox.zph ignores clusters. Its test with a sandwich variance: the terms times its clock, as time-dependent terms.
clustered_zph <- function(e, fit, ties) {
  curve <- survfit(Surv(start, time, status == 1) ~ 1, e)
  e$event <- e$status == 1
  long <- survSplit(Surv(start, time, event) ~ ., e, cut = 0:9)
  x <- model.matrix(~ x + g, long)[, -1]
  clock <- 1 - c(1, curve$surv)[findInterval(long$time, curve$time, left.open = TRUE) + 1]
  both <- cbind(x, x * clock); own <- seq_len(ncol(x))
  wide <- coxph(Surv(start, time, event) ~ both + strata(s), long, ties = ties, init = c(coef(fit), 0 * own), iter.max = 0)
  if (any(diag(wide$var) == 0)) return(NA)
  information <- solve(wide$var); u <- residuals(wide, "score", collapse = long$id)
  u <- u[, -own] - u[, own] %*% solve(information[own, own], information[own, -own])
  quadratic(colSums(u), crossprod(u))
}

cox_case <- function(i) {
  pick <- function(share) runif(1) < share
  clusters <- pick(0.3); ties <- if (pick(0.5)) "efron" else "breslow"
  d <- random_set(sample(8:40, 1), pick(0.5), sample(c(1, 1, 2, 6), 1), pick(0.3), clusters)
  e <- expanded(d)
  fit_of <- function(terms, ...) coxph(reformulate(c(terms, "strata(s)"), "Surv(start, time, status == 1)"), e,
                                       ties = ties, control = tight, model = TRUE, x = TRUE, ...)
  fit <- finite(fit_of(c("x", "g")))
  case <- list(data = packed(d, clusters), ties = ties)
  if (is.null(fit)) return(case)
  case <- c(case, list(coef = I(unname(coef(fit))), loglik = fit$loglik[2], concordance = fit$concordance[["concordance"]]))
  if (!clusters) {
    zph <- tryCatch(unname(cox.zph(fit)$table[, "chisq"]), error = function(e) NULL)
    return(c(case, list(se = I(sqrt(unname(diag(fit$var)))), overall = 2 * diff(fit$loglik), zph = zph,
                        group = suppressWarnings(ratio(fit, fit_of("x"))))))
  }
  robust <- coxph(Surv(start, time, status == 1) ~ x + g + strata(s), e, ties = ties, control = tight, cluster = id)
  c(case, list(se = I(sqrt(unname(diag(robust$var)))), overall = drop(robust$rscore), zph = I(clustered_zph(e, fit, ties)),
               group = quadratic(coef(robust)[-1], robust$var[-1, -1])))
}

# Fine and Gray's formulas written out as matrices, for the strata and clusters that crr lacks.
fine_gray_by_matrices <- function(e, curve) {
  x <- model.matrix(~ x + g, e)[, -1]; n <- nrow(e); dying <- which(e$status == 1)
  uncensored <- function(t, k) {
    own <- curve == k
    prod(sapply(0:9, function(u) if (u < t || u == 0) 1 - sum(own & e$time == u & e$status == 0) / max(1, sum(own & e$time >= u)) else 1))
  }
  G <- mapply(uncensored, e$time, curve)
  lingers <- outer(e$time, e$time[dying], "<") & e$status == 2
  w <- (outer(e$time, e$time[dying], ">=") + ifelse(lingers, outer(1 / G, G[dying]), 0)) * outer(e$s, e$s[dying], "==")
  b <- 0 * x[1, ]
  for (step in 1:25) {
    share <- prop.table(w * drop(exp(x %*% b)), 2); means <- t(share) %*% x
    information <- crossprod(x, x * rowSums(share)) - crossprod(means)
    b <- b + solve(information, colSums(x[dying, ] - means), tol = 1e-10)
  }
  expected <- function(share) x * rowSums(share) - share %*% means
  u <- -expected(share); u[dying, ] <- u[dying, ] + x[dying, ] - means
  for (k in unique(curve)) for (t in 0:9) if (any(leaving <- curve == k & e$time == t & e$status == 0)) {
    q <- colSums(expected(share * outer(curve == k & e$status == 2 & e$time < t, e$time[dying] >= t)))
    at_risk <- curve == k & e$time >= t
    u <- u + outer(leaving - at_risk * sum(leaving) / sum(at_risk), q / sum(at_risk))
  }
  list(coefficients = b, var = crossprod(rowsum(u, e$id) %*% solve(information)))
}
fine_gray_case <- function(i) {
  plain <- i <= 100; clusters <- !plain && i %% 2 == 0; strata <- if (plain) 1 else sample(c(1, 2, 2, 6), 1)
  d <- random_set(sample(if (plain) 10:40 else 30:52, 1), FALSE, strata, runif(1) < 0.3, clusters, TRUE)
  e <- expanded(d)
  fit <- finite(fine_gray_by_matrices(e, if (nrow(d) < 20 * length(unique(d$s))) 0 * e$s else e$s))
  case <- list(data = packed(d, clusters))
  if (is.null(fit)) return(case)
  if (plain) {
    by_matrices <- fit
    fit <- crr(e$time, e$status, model.matrix(~ x + g, e)[, -1], gtol = 1e-10, maxiter = 50)
    stopifnot(all.equal(fit$var, by_matrices$var, check.attributes = FALSE, tolerance = 1e-6))
  }
  c(case, list(coef = I(unname(fit$coef)), se = I(sqrt(unname(diag(fit$var))))))
}

# Firth's penalised likelihood, from coxph held at each value, climbed and profiled by R's general tools.
firth_case <- function(i) {
  d <- random_set(sample(14:24, 1), i %% 2 == 0, 1 + (i %% 3 == 0), i %% 4 == 0)
  d$g <- rep_len(0:1, nrow(d)); if (i <= 6) d$status[d$g == 1] <- 0
  e <- expanded(d); x <- cbind(e$x, e$g == 1); y <- Surv(e$start, e$time, e$status)
  height <- function(b) {
    fit <- agreg.fit(x, y, e$s + 1, NULL, b, coxph.control(iter.max = 0), NULL, "breslow", NULL, FALSE)
    fit$loglik[1] - log(det(fit$var)) / 2
  }
  best <- optim(c(0, 0), height, method = "BFGS", control = list(fnscale = -1, reltol = 1e-15, ndeps = c(1e-5, 1e-5), parscale = c(0.1, 0.3)))
  fall <- function(g) 2 * (best$value - optimize(function(b) height(c(b, g)), c(-1, 1) * max(2, abs(g) / 3), maximum = TRUE, tol = 1e-9)$objective)
  limit <- function(side) {
    beyond <- best$par[2]; while (fall(beyond) < qchisq(0.95, 1)) beyond <- beyond + side
    uniroot(function(g) fall(g) - qchisq(0.95, 1), beyond - c(0, side), tol = 1e-9)$root
  }
  list(data = packed(d, FALSE), coef = best$par, loglik = best$value, limits = c(limit(-1), limit(1)), p = pchisq(fall(0), 1, lower.tail = FALSE))
}

colon <- read.csv("resources/examples/colon-trial.csv", na.strings = "", stringsAsFactors = TRUE)
colon <- transform(colon, time = os_days, status = os_event, arm = relevel(arm, "Obs"))
estimates <- function(fit) list(coef = I(unname(fit$coef)), se = I(sqrt(unname(diag(fit$var)))))

curved <- function() {
  d <- subset(colon, !is.na(nodes)); knots <- quantile(d$nodes, c(0.05, 0.35, 0.65, 0.95), names = FALSE)
  curve <- function(v) ns(v, knots = knots[2:3], Boundary.knots = knots[c(1, 4)])
  fit <- coxph(Surv(time, status) ~ curve(nodes) + age, d); contrast <- c(curve(11) - curve(median(d$nodes)), 0)
  list(knots = knots, nonlinear = ratio(fit, coxph(Surv(time, status) ~ nodes + age, d)),
       at_11 = c(sum(contrast * coef(fit)), sqrt(drop(contrast %*% fit$var %*% contrast))))
}
in_periods <- function(d) {
  long <- survSplit(Surv(time, status) ~ ., d, cut = c(365, 1095), episode = "period")
  long$by_period <- do.call(cbind, lapply(1:3, function(k) model.matrix(~ arm, long)[, -1] * (long$period == k)))
  long
}
# Each patient's curve from survfit, averaged; with periods, each patient's path through them.
averaged <- function(curves) {
  steps <- stepfun(curves$time, c(1, curves$surv)); edges <- c(0, curves$time[curves$time < 1826], 1826)
  c(steps(1826), sum(diff(edges) * steps(head(edges, -1))))
}
adjusted <- function(given) {
  fit <- coxph(Surv(time, status) ~ arm + age + strata(sex), colon); times <- sort(unique(colon$time))
  curves <- sapply(levels(colon$sex), function(k) {
    own <- survfit(fit, transform(subset(colon, sex == k), arm = given)[c("arm", "age")], se.fit = FALSE)[match(k, levels(colon$sex)), ]
    rowSums(summary(own, times, extend = TRUE)$surv)
  })
  averaged(list(time = times, surv = rowSums(curves) / nrow(colon)))
}
adjusted_by_period <- function(given) {
  fit <- coxph(Surv(tstart, time, status) ~ by_period + age, in_periods(colon)); base <- basehaz(fit, centered = FALSE)
  effect <- rbind(0, matrix(coef(fit)[1:6], 2))[match(given, levels(colon$arm)), ]
  hazard <- cumsum(diff(c(0, base$hazard)) * exp(effect[findInterval(base$time, c(365, 1095), left.open = TRUE) + 1]))
  averaged(list(time = base$time, surv = rowMeans(exp(-outer(hazard, exp(coef(fit)[7] * colon$age))))))
}
one_curve <- summary(survfit(coxph(Surv(time, status) ~ arm, colon), data.frame(arm = "Lev")), 1826)
interaction <- function(formula, d) {
  larger <- suppressWarnings(coxph(formula, d, control = tight)); smaller <- coxph(update(formula, . ~ . - arm:column), d)
  c(ratio(larger, smaller), sum(!is.na(coef(larger))) - sum(!is.na(coef(smaller))))
}
mgus <- read.csv("resources/examples/mgus.csv", na.strings = "", stringsAsFactors = TRUE)
cause <- match(mgus$status, c("progression", "died"), 0)

answers <- list(
  cox = lapply(1:240, cox_case), fine_gray = lapply(1:140, fine_gray_case), firth = lapply(1:12, firth_case),
  curved = curved(),
  periods = estimates(coxph(Surv(tstart, time, status) ~ by_period + age, in_periods(colon))),
  adjusted = sapply(levels(colon$arm), adjusted, simplify = FALSE),
  adjusted_by_period = sapply(levels(colon$arm), adjusted_by_period, simplify = FALSE),
  one_curve = c(one_curve$surv, one_curve$std.err),
  schoenfeld = unname(cox.zph(coxph(Surv(time, status) ~ karno + age, veteran))$y[, "karno"]),
  interactions = list(
    grade = interaction(Surv(time, status) ~ arm * column, transform(colon, column = factor(grade))),
    extent = interaction(Surv(time, status) ~ arm * column + strata(sex), transform(colon, column = factor(extent))),
    sex = interaction(Surv(time, status) ~ arm + arm:column + strata(sex), transform(colon, column = as.numeric(sex)))),
  mgus = estimates(crr(mgus$time, cause, model.matrix(~ sex + age, mgus)[, -1], gtol = 1e-10)))
write_json(answers, "tests/reference/regression_answers.json", auto_unbox = TRUE, digits = I(8), na = "null", null = "null")
