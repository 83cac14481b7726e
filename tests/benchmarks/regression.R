# Times one regression with R, and prints the time, the coefficients and their standard errors.
# Arguments: the work, and a file of doubles in 8 columns: time, cause, five terms and entry.
suppressMessages({library(survival); library(cmprsk)})
arguments <- commandArgs(TRUE)
x <- matrix(readBin(arguments[2], "double", file.size(arguments[2]) / 8), ncol = 8)
took <- system.time(fit <- switch(arguments[1],
  fine_gray = crr(x[, 1], x[, 2], x[, 3:7]),
  late_entry = coxph(Surv(x[, 8], x[, 1], x[, 2] == 1) ~ x[, 3:7])))
cat(format(c(took[["elapsed"]], fit$coef, sqrt(diag(fit$var))), digits = 15), "\n")
