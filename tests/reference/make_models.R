# Makes models.json: cure models, splines and late entry, from likelihoods written out here and maximised by optim.
# From the project's root: Rscript tests/reference/make_models.R
# marrow (bmt) and channing are Klein and Moeschberger's (1997), as distributed with KMsurv.
suppressMessages({library(survival); library(splines); library(jsonlite)})
data(bmt, channing, package = "KMsurv")
set.seed(15)

late <- local({
  time <- ifelse(runif(260) < 0.3, Inf, rweibull(260, 1.4, 10))
  entry <- round(runif(260, 1, 8), 1)
  limit <- entry + runif(260, 0, 70)
  subset(data.frame(entry, time = round(pmin(time, limit), 1), status = +(time <= limit)), time > entry)
})
sets <- list(
  marrow = with(bmt, data.frame(entry = 0, time = t2, status = d3)),
  channing = with(subset(channing, ageentry < age), data.frame(entry = ageentry, time = age, status = death)),
  late = late)

# Each model: log S and log f from unbounded parameters, and where to start given a typical time m.
plain <- list(
  exponential = list(s = function(t, p) -exp(p) * t, f = function(t, p) p - exp(p) * t, start = function(m) -log(m)),
  weibull = list(s = function(t, p) pweibull(t, exp(p[1]), exp(p[2]), FALSE, TRUE),
                 f = function(t, p) dweibull(t, exp(p[1]), exp(p[2]), TRUE), start = function(m) c(0, log(m))),
  lognormal = list(s = function(t, p) plnorm(t, p[1], exp(p[2]), FALSE, TRUE),
                   f = function(t, p) dlnorm(t, p[1], exp(p[2]), TRUE), start = function(m) c(log(m), -1)),
  loglogistic = list(s = function(t, p) plogis(log(t), p[2], exp(-p[1]), FALSE, TRUE),
                     f = function(t, p) dlogis(log(t), p[2], exp(-p[1]), TRUE) - log(t),
                     start = function(m) c(1, log(m))),
  gamma = list(s = function(t, p) pgamma(t, exp(p[1]), exp(p[1] - p[2]), lower.tail = FALSE, log.p = TRUE),
               f = function(t, p) dgamma(t, exp(p[1]), exp(p[1] - p[2]), log = TRUE), start = function(m) c(3, log(m))),
  gompertz = list(s = function(t, p) -exp(p[2] - 10 * p[1]) * expm1(p[1] * t / 100) / p[1] * 100,
                  f = function(t, p) p[2] + p[1] * (t / 100 - 10) - exp(p[2] - 10 * p[1]) * expm1(p[1] * t / 100) / p[1] * 100,
                  start = function(m) c(0.5, -5)),
  gengamma = list(s = function(t, p) pgamma(exp(p[3] * (log(t) - p[1]) / exp(p[2])) / p[3]^2, p[3]^-2, lower.tail = FALSE, log.p = TRUE),
                  f = function(t, p) {
                    u <- exp(p[3] * (log(t) - p[1]) / exp(p[2])) / p[3]^2
                    dgamma(u, p[3]^-2, log = TRUE) + log(u * p[3] / t) - p[2]
                  }, start = function(m) c(log(m), -2, 1)))
cure <- function(base) list(
  s = function(t, p) log(plogis(p[1]) + plogis(-p[1]) * exp(base$s(t, p[-1]))),
  f = function(t, p) plogis(-p[1], log.p = TRUE) + base$f(t, p[-1]), start = function(m) c(-0.5, base$start(m)))
# R's own natural spline basis, which spans the same curves as Royston and Parmar's.
spline <- function(d, k) {
  knots <- quantile(log(d$time[d$status == 1]), seq(0, 1, length.out = k + 2))
  basis <- function(x) cbind(1, ns(x, knots = knots[-c(1, k + 2)], Boundary.knots = knots[c(1, k + 2)]))
  eta <- function(x, p) drop(basis(x) %*% p)
  list(s = function(t, p) ifelse(t > 0, -exp(eta(log(pmax(t, 1e-9)), p)), 0),
       f = function(t, p) {
         x <- log(t)
         eta(x, p) - exp(eta(x, p)) + log((eta(x + 1e-5, p) - eta(x - 1e-5, p)) / 2e-5 / t)
       }, start = function(m) qr.solve(basis(knots), knots - log(m)))
}

fitted <- function(d, model, at) {
  event <- d$status == 1
  minus <- function(p) suppressWarnings(
    sum(model$s(d$entry, p)) - sum(model$f(d$time[event], p)) - sum(model$s(d$time[!event], p)))
  p <- model$start(median(d$time[event]))
  for (method in c(if (length(p) > 1) "Nelder-Mead", "BFGS", "BFGS"))
    p <- optim(p, minus, method = method, control = list(reltol = 1e-15, maxit = 9000, ndeps = rep(1e-5, length(p))))$par
  covariance <- solve(optimHess(p, minus))
  log_hazard <- function(p) log(model$s(min(d$entry), p) - model$s(at, p))
  slopes <- sapply(seq_along(p), function(i) {
    h <- 1e-5 * (seq_along(p) == i)
    (log_hazard(p + h) - log_hazard(p - h)) / 2e-5
  })
  margin <- qnorm(0.975) * sqrt(rowSums((slopes %*% covariance) * slopes))
  curve <- function(side) exp(-exp(log_hazard(p) + side * margin))
  list(loglik = -minus(p), survival = curve(0), lower = curve(1), upper = curve(-1),
       first = plogis(p[1] + c(0, -1, 1) * qnorm(0.975) * sqrt(covariance[1, 1])))
}

answers <- function(name, at, models) {
  d <- sets[[name]]
  steps <- function(...) {
    s <- summary(survfit(Surv(entry, time, status) ~ 1, d, conf.type = "log-log", ...), times = at)
    list(survival = s$surv, lower = s$lower, upper = s$upper)
  }
  list(data = d, at = at, fits = c(lapply(models, fitted, d = d, at = at),
                                   list(km = steps(), "nelson-aalen" = steps(stype = 2, ctype = 1))))
}
long_term <- function(d, ks) c(setNames(lapply(plain[2:4], cure), paste0(names(plain)[2:4], "-cure")),
                               setNames(lapply(ks, spline, d = d), paste0("spline-mle:knots=", ks)))
# The self-test's answers.
colon <- with(read.csv("resources/examples/colon-trial.csv"), data.frame(entry = 0, time = rfs_days, status = rfs_event))
for (model in list(cure(plain$weibull), spline(colon, 2)))
  print(unlist(fitted(colon, model, c(365, 1826))[c("loglik", "survival")]), digits = 11)
write_json(list(
  marrow = answers("marrow", c(100, 365, 1825), long_term(sets$marrow, 1:3)),
  channing = answers("channing", c(850, 1000, 1100), setNames(plain, paste0(names(plain), "-mle"))),
  late = answers("late", c(5, 12, 40), long_term(sets$late, 1))),
  "tests/reference/models.json", dataframe = "columns", auto_unbox = TRUE, digits = 10)
