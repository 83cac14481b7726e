# Writes printed_answers.json. Run it from the project's root, with R's survival, cmprsk and jsonlite.
# Every interval is at 90%, so that a level which is ignored shows.
suppressMessages({library(survival); library(cmprsk); library(jsonlite)})
z <- qnorm(0.95)
normal <- function(value, se) unname(cbind(value, value - z * se, value + z * se))
ratios <- function(fit) exp(normal(fit$coef, sqrt(diag(fit$var))))
p_of <- function(statistic, df) pchisq(statistic, df, lower.tail = FALSE)

colon <- read.csv("resources/examples/colon-trial.csv", fileEncoding = "UTF-8-BOM")
colon$arm <- factor(colon$arm, c("Obs", "Lev", "Lev+5FU"))
colon$y <- with(colon, Surv(os_days, os_event))
times <- c(1095, 1826)
km <- summary(survfit(y ~ arm, colon), times)
treated <- km$strata == "arm=Lev+5FU"
control <- km$strata == "arm=Obs"
pairs <- list(c("Lev", "Lev+5FU"), c("Lev", "Obs"), c("Lev+5FU", "Obs"))
pair_p <- sapply(pairs, function(pair) p_of(survdiff(y ~ arm, colon, subset = arm %in% pair)$chisq, 1))
by_sex <- survdiff(y ~ arm + strata(sex), colon)
scores <- c(3, 1, 2) # the arms in alphabetical order
cox <- coxph(y ~ arm + age + nodes, colon, ties = "breslow")
complete <- colon[!is.na(colon$nodes), ]
interaction <- function(d) {
  d <- droplevels(d[!is.na(d$grade), ])
  anova(coxph(y ~ arm + factor(grade), d), coxph(y ~ arm * factor(grade), d))[2, 4]
}

weighted_test <- function(power) {
  at <- sort(unique(colon$os_days[colon$os_event == 1]))
  score <- variance <- 0
  for (t in at) {
    n <- table(colon$arm[colon$os_days >= t])
    d <- table(colon$arm[colon$os_days == t & colon$os_event == 1])
    share <- c(n / sum(n))
    score <- score + sum(n)^power * c(d - sum(d) * share)
    variance <- variance + sum(n)^(2 * power) * sum(d) * sum(n - d) / (sum(n) - 1) * (diag(share) - share %o% share)
  }
  drop(score[-1] %*% solve(variance[-1, -1], score[-1]))
}

mgus <- read.csv("resources/examples/mgus.csv", fileEncoding = "UTF-8-BOM")
mgus$cause <- match(mgus$status, c("progression", "died"), 0)
incidence <- timepoints(with(mgus, cuminc(time, cause)), 120)
stretch <- exp(-z * sqrt(incidence$var) / (incidence$est * log(incidence$est)))

answers <- list(
  differences = normal(km$surv[treated] - km$surv[control], sqrt(km$std.err[treated]^2 + km$std.err[control]^2)),
  pairs = cbind(pair_p, p.adjust(pair_p, "holm")),
  tests = list("Log-rank" = survdiff(y ~ arm, colon)$chisq, Gehan = weighted_test(1), "Tarone-Ware" = weighted_test(0.5)),
  trend_by_sex = drop((scores %*% rowSums(by_sex$obs - by_sex$exp))^2 / (scores %*% by_sex$var %*% scores)),
  rate = with(colon, {
    test <- poisson.test(sum(os_event), sum(os_days) / 365.25, conf.level = 0.9)
    unname(100 * c(test$estimate, test$conf.int))
  }),
  age = quantile(colon$age, c(2, 1, 3) / 4, names = FALSE, type = 2),
  breslow = ratios(cox),
  adjusted_obs = rowMeans(summary(survfit(cox, transform(complete, arm = "Obs"), se.fit = FALSE), times)$surv),
  interaction = c(interaction(colon), interaction(colon[colon$arm != "Lev", ])),
  incidence = unname(cbind(incidence$est, incidence$est^stretch, incidence$est^(1 / stretch))),
  gray_by_age = with(mgus, cuminc(time, cause, sex, age >= 70))$Tests[1, "stat"],
  fine_gray_age = ratios(with(mgus, crr(time, cause, age, gtol = 1e-12)))
)
write_json(answers, "tests/reference/printed_answers.json", digits = 10, auto_unbox = TRUE)
