# Makes r_answers.json and resources/self_test.json, so that neither the tests nor a lab needs R.
# From the project's root: Rscript tests/reference/make_answers.R
# Needs R with survival, cmprsk, robustbase and jsonlite. lung is the North Central Cancer Treatment
# Group's data (Loprinzi et al. 1994), as distributed with survival.
suppressMessages({library(robustbase); library(survival); library(cmprsk); library(jsonlite)})
set.seed(20)

example <- function(name) read.csv(file.path("resources/examples", paste0(name, ".csv")))
made_up <- function(n, round_to, longest) {
  age <- round(rnorm(n, 60, 9))
  group <- sample(c("a", "b", "c"), n, TRUE)
  time <- rweibull(n, 1.4, 20 * exp(-0.03 * (age - 60) + 0.4 * (group == "b")))
  limit <- runif(n, 0, longest)
  data.frame(time = ceiling(pmin(time, limit) / round_to) * round_to, status = +(time <= limit), group, age)
}
sets <- list(
  veteran = with(example("veteran"), data.frame(time, status, group = celltype, karno, age)),
  leukaemia = with(example("leukaemia"), data.frame(time, status, group = arm)),
  lung = with(lung, data.frame(time, status = status - 1, group = c("m", "f")[sex], age, wt.loss)),
  tied = made_up(90, 4, 70),
  heavily_censored = made_up(200, 2^-10, 7))

steps <- function(d, at, ...) {
  fit <- survfit(Surv(time, status) ~ 1, d, ...)
  s <- summary(fit, times = at)
  list(survival = s$surv, lower = s$lower, upper = s$upper, at_risk = s$n.risk,
       median = unname(summary(fit)$table[c("median", "0.95LCL", "0.95UCL")]))
}

by_survreg <- function(d, family) {
  fit <- survreg(Surv(time, status) ~ 1, d, dist = family, control = survreg.control(rel.tolerance = 1e-13))
  mu <- unname(coef(fit)); s <- fit$scale; se <- unname(sqrt(diag(vcov(fit))))
  both <- switch(family,
    exponential = cbind(exp(-mu), exp(-mu) * se[1]),
    lognormal = cbind(c(mu, s), c(se[1], s * se[2])),
    cbind(c(1 / s, exp(mu)), c(se[2] / s, exp(mu) * se[1])))
  median <- predict(fit, data.frame(x = 1), type = "uquantile", p = 0.5, se.fit = TRUE)
  list(estimate = I(both[, 1]), se = I(both[, 2]), loglik = fit$loglik[1],
       median = exp(unname(median$fit) + c(0, -1, 1) * qnorm(0.975) * unname(median$se.fit)))
}

# survival has no gamma, Gompertz or generalised gamma, so their textbook likelihoods go to optim.
by_optim <- function(d, family) {
  unit <- mean(d$time); t <- d$time / unit; dead <- d$status == 1
  terms <- switch(family,
    gamma = function(p) ifelse(dead, dgamma(t, exp(p[1]), exp(p[2]), log = TRUE),
                               pgamma(t, exp(p[1]), exp(p[2]), lower.tail = FALSE, log.p = TRUE)),
    gompertz = function(p) dead * (p[2] + p[1] * t) - exp(p[2]) * expm1(p[1] * t) / p[1],
    gengamma = function(p) {
      k <- p[3]^-2; u <- k * exp(p[3] * (log(t) - p[1]) / exp(p[2]))
      ifelse(dead, dgamma(u, k, log = TRUE) + log(u * abs(p[3]) / t) - p[2], pgamma(u, k, lower.tail = p[3] < 0, log.p = TRUE))
    })
  minus <- function(p) -sum(terms(p))
  p <- if (family == "gengamma") c(0, 0, 0.7) else c(0.1, 0)
  for (round in 1:4) p <- optim(p, minus, control = list(reltol = 1e-15, maxit = 20000))$par
  se <- sqrt(diag(solve(optimHess(p, minus, control = list(ndeps = rep(1e-4, length(p)))))))
  both <- switch(family,
    gamma = cbind(exp(p), exp(p) * se) / c(1, unit),
    gompertz = cbind(c(p[1], exp(p[2])), c(se[1], exp(p[2]) * se[2])) / unit,
    gengamma = cbind(c(p[1] + log(unit), exp(p[2]), p[3]), se * c(1, exp(p[2]), 1)))
  list(estimate = both[, 1], se = both[, 2], loglik = -minus(p) - sum(dead) * log(unit))
}

compared <- function(d) {
  tau <- 0.8 * min(tapply(d$time, d$group, max))
  means <- summary(survfit(Surv(time, status) ~ group, d), rmean = tau)$table
  test <- survdiff(Surv(time, status) ~ group, d)
  pairs <- apply(combn(sort(unique(d$group)), 2), 2, function(pair)
    pchisq(survdiff(Surv(time, status) ~ group, d[d$group %in% pair, ])$chisq, 1, lower.tail = FALSE))
  cox <- coxph(Surv(time, status) ~ ., d, control = coxph.control(eps = 1e-11))
  list(tau = tau, rmst = unname(means[, "rmean"]), rmst_se = unname(means[, "se(rmean)"]),
       logrank = test$chisq, expected = test$exp, holm = I(p.adjust(pairs, "holm")),
       coef = I(unname(coef(cox))), se = I(unname(sqrt(diag(vcov(cox))))), loglik = cox$loglik[2],
       concordance = unname(cox$concordance["concordance"]), ph_p = unname(cox.zph(cox)$table[, "p"]),
       follow_up = unname(summary(survfit(Surv(time, 1 - status) ~ 1, d))$table["median"]))
}

answers <- lapply(names(sets), function(name) {
  d <- sets[[name]]
  at <- unname(quantile(d$time[d$status == 1], c(0.1, 0.5, 0.9)))
  searched <- c("gamma", "gompertz", if (name != "heavily_censored") "gengamma")
  list(data = d, at = at,
       km = sapply(c("log-log", "log", "plain"), function(type) steps(d, at, conf.type = type), simplify = FALSE),
       nelson_aalen = steps(d, at, stype = 2, ctype = 1, conf.type = "log-log"),
       fits = c(sapply(c("exponential", "weibull", "lognormal", "loglogistic"), by_survreg, d = d, simplify = FALSE),
                sapply(searched, by_optim, d = d, simplify = FALSE)),
       comparison = compared(d))
})
names(answers) <- names(sets)

# Robust lines through Weibull probability plots. nsamp = "exact" tries every starting triple.
lines <- lapply(c(12, 20, 30, 45, 60, 80), function(n) {
  time <- sort(rweibull(n, 1.5, 10) * rep(c(15, 1), c(n %/% 8, n - n %/% 8)))
  points <- cbind(log(time), log(-log1p(-qbeta(0.5, 1:n, n:1))))
  best <- covMcd(points, nsamp = "exact")$best
  share <- length(best) / n
  raw <- cov(points[best, ]) * share / pchisq(qchisq(share, 2), 4) / (1 - exp(0.6733) / n^0.6914)
  line <- function(kept) {
    fit <- unname(coef(lm(points[kept, 2] ~ points[kept, 1])))
    list(shape = fit[2], scale = exp(-fit[1] / fit[2]), rejected = I(which(!kept)))
  }
  list(time = time, fmcd = line(mahalanobis(points, colMeans(points[best, ]), raw) <= qchisq(0.975, 2)),
       ogk = line(covOGK(points, n.iter = 2, sigmamu = scaleTau2)$weights == 1))
})

source <- sprintf("R %s.%s, survival %s, robustbase %s", R.version$major, R.version$minor,
                  packageVersion("survival"), packageVersion("robustbase"))
write_json(list(source = source, sets = answers, robust_lines = lines), "tests/reference/r_answers.json",
           digits = NA, auto_unbox = TRUE, dataframe = "columns", na = "null")

check <- function(name, arguments, expect, from = source) list(name = name, source = from, arguments = arguments, expect = expect)
v <- answers$veteran
whole <- c("--example", "veteran", "--group", "")
checks <- c(
  list(check("Kaplan-Meier", c(whole, "--method", "km", "--at", v$at[2]), with(v$km[["log-log"]], list(
    "groups/0/fits/0/survival/0/estimate" = survival[2], "groups/0/fits/0/survival/0/lower" = lower[2],
    "groups/0/fits/0/median/estimate" = median[1], "groups/0/fits/0/median/upper" = median[3])))),
  lapply(names(v$fits), function(family) check(paste("Maximum likelihood,", family),
    c(whole, "--method", paste0(family, "-mle")), list("groups/0/fits/0/statistics/loglik" = v$fits[[family]]$loglik))),
  list(check("Log-rank, restricted mean and Cox regression",
    c("--example", "veteran", "--method", "km", "--group", "celltype", "--tau", v$comparison$tau,
      "--covariate", "celltype", "--covariate", "karno", "--covariate", "age"),
    with(v$comparison, list("comparison/logrank/statistic" = logrank, "groups/0/rmst/estimate" = rmst[1],
      "groups/0/rmst/se" = rmst_se[1], "cox/terms/3/coef" = coef[[4]], "cox/terms/3/se" = se[[4]],
      "cox/concordance" = concordance, "cox/ph_p" = ph_p[4]))),
  check("Robust Bayes", c("--example", "heart-attack"),
    list("groups/0/fits/8/parameters/lambda/estimate" = 16.10352, "groups/0/fits/8/survival/2/estimate" = 0.561586411),
    "Al-Doori and Mannaa, table 5")))
colon <- example("colon-trial")
trial <- c("--example", "colon-trial", "--analysis", "Overall survival")
by_arm <- coxph(Surv(os_days, os_event) ~ relevel(factor(arm), "Obs") + strata(sex), colon, ties = "breslow")
mgus <- example("mgus")
cause <- match(mgus$status, c("progression", "died"), 0)
incidence <- cuminc(mgus$time, cause, mgus$sex)
at_ten_years <- timepoints(incidence, 120)
fine_gray <- crr(mgus$time, cause, cbind(mgus$sex == "M", mgus$age / 10), gtol = 1e-12, maxiter = 50)
heart <- transform(example("transplants"), id = seq_along(time))
pieces <- tmerge(heart, heart, id, died = event(time, status), exposed = tdc(days_to_transplant))
exposure <- coxph(Surv(tstart, tstop, died) ~ exposed, pieces)
cure <- optim(c(0, 0, 6), function(p) with(colon, {
  rest <- ifelse(rfs_event == 1, dweibull(rfs_days, exp(p[2]), exp(p[3])), pweibull(rfs_days, exp(p[2]), exp(p[3]), FALSE))
  -sum(log((1 - rfs_event) * plogis(p[1]) + plogis(-p[1]) * rest))
}), method = "BFGS", control = list(reltol = 1e-14))
with_cmprsk <- paste0(sub(", robustbase.*", "", source), ", cmprsk ", packageVersion("cmprsk"))
checks <- c(checks, list(
  check("The baseline table, strata and Breslow's ties",
    c(trial, "--strata", "sex", "--ties", "breslow", "--covariate", "arm", "--describe", "age"),
    list("baseline/0/p" = kruskal.test(age ~ arm, colon)$p.value, "cox/terms/1/coef" = coef(by_arm)[[2]],
      "comparison/logrank/statistic" = survdiff(Surv(os_days, os_event) ~ arm + strata(sex), colon)$chisq)),
  check("Cumulative incidence, Gray's test and Fine and Gray's model", c("--example", "mgus", "--at", "10"),
    list("groups/0/incidence/0/points/0/estimate" = at_ten_years$est[["F 1", 1]],
      "groups/0/incidence/0/points/0/se" = sqrt(at_ten_years$var[["F 1", 1]]),
      "comparison/gray/statistic" = incidence$Tests[["1", "stat"]], "fine_gray/terms/1/coef" = fine_gray$coef[[2]],
      "fine_gray/terms/1/se" = sqrt(fine_gray$var[2, 2])), with_cmprsk),
  check("A Weibull with long-term survivors",
    c("--example", "colon-trial", "--analysis", "Relapse-free survival", "--group", "", "--covariate", "", "--subgroup", "",
      "--report-unit", "days", "--method", "weibull-cure"), list("groups/0/fits/0/statistics/loglik" = -cure$value)),
  check("An exposure during follow-up, which is also late entry", c("--example", "transplants"),
    list("comparison/hazard_ratios/0/estimate" = exp(coef(exposure)[[1]]),
      "comparison/hazard_ratios/0/lower" = exp(confint(exposure)[[1]])))))
write_json(checks, "resources/self_test.json", digits = NA, auto_unbox = TRUE, pretty = TRUE)
