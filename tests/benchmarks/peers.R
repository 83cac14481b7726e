# Times one piece of work with R's survival, and prints the best time and the answers.
# Arguments: the work, a file of doubles stored column by column, its number of columns, and the repeats.
suppressMessages(library(survival))
arguments <- commandArgs(TRUE)
x <- matrix(readBin(arguments[2], "double", file.size(arguments[2]) / 8), ncol = as.integer(arguments[3]))
time <- x[, 1]; status <- x[, 2]
weibull <- function(time, status) {
  fit <- survreg(Surv(time, status) ~ 1)
  c(1 / fit$scale, exp(coef(fit)), sqrt(vcov(fit)[2, 2]) / fit$scale)
}
work <- switch(arguments[1],
  weibull = function() weibull(time, status),
  many = function() rowMeans(sapply(seq_len(ncol(x) / 2), function(i) weibull(x[, 2 * i - 1], x[, 2 * i])))[1:2],
  km = function() { fit <- survfit(Surv(time, status) ~ 1, conf.type = "log-log"); fit$surv[findInterval(c(5, 10), fit$time)] },
  logrank = function() survdiff(Surv(time, status) ~ x[, 3])$chisq,
  incidence = function() {
    fit <- cmprsk::cuminc(time, status, x[, 3])
    at <- findInterval(5, fit[[1]]$time)
    c(fit$Tests[1, "stat"], fit[[1]]$est[at], sqrt(fit[[1]]$var[at]))
  },
  cox = function() { fit <- coxph(Surv(time, status) ~ x[, 3:7]); c(coef(fit), sqrt(diag(vcov(fit)))) })
best <- Inf
for (round in seq_len(as.integer(arguments[4]))) {
  start <- Sys.time()
  answer <- work()
  best <- min(best, as.numeric(Sys.time() - start, units = "secs"))
}
cat(format(c(best, answer), digits = 15), "\n")
