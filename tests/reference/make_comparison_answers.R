# Writes comparison_answers.json.gz from R's survival, cmprsk and stats. Run it in this folder with Rscript.
library(survival)
library(cmprsk)
set.seed(14)
quietly <- function(value) tryCatch(suppressWarnings(value), error = function(e) NA)

# Small sets with ties, zeros, groups without events and groups missing from a stratum.
random_set <- function(n = sample(c(4:12, 20, 40), 1)) {
  data.frame(
    time = sample(0:sample(c(3, 8, 40), 1), n, TRUE), cause = sample(0:3, n, TRUE, c(3, 4, 2, runif(1))),
    group = sample(sample(2:3, 1), n, TRUE), stratum = sample(sample(2, 1), n, TRUE)
  )
}

competing <- function(d, times) {
  fit <- quietly(cuminc(d$time, d$cause, rep(1, nrow(d))))
  read <- quietly(timepoints(fit, times))
  gray <- quietly(cuminc(d$time, d$cause, d$group, d$stratum)$Tests["1", "stat"])
  ranks <- quietly(survdiff(Surv(time, cause == 1) ~ group + strata(stratum), d))
  trend <- quietly({
    excess <- rowSums(as.matrix(ranks$obs - ranks$exp))
    order <- seq_along(excess)
    sum(order * excess)^2 / drop(order %*% ranks$var %*% order)
  })
  list(
    data = d, times = times, risk = quietly(read$est["1 1", ]), variance = quietly(read$var["1 1", ]),
    gray = if (length(gray)) gray else NA, logrank = quietly(ranks$chisq), trend = trend
  )
}

# Late entry, and several rows for a patient.
entering <- function(n = sample(c(6:14, 30), 1)) {
  entry <- sample(0:4, n, TRUE)
  d <- data.frame(entry = entry, time = entry + sample(8, n, TRUE), status = rbinom(n, 1, 0.6), id = sample(n %/% 2, n, TRUE))
  plain <- survfit(Surv(entry, time, status) ~ 1, d)
  robust <- survfit(Surv(entry, time, status) ~ 1, d, cluster = id, robust = TRUE)
  list(data = d, time = plain$time, at_risk = plain$n.risk, survival = plain$surv, greenwood = plain$std.err, robust = robust$std.err,
       count = robust$cumhaz, count_se = robust$std.chaz)
}

baseline <- function() {
  n <- sample(c(5:16, 30, 110), 1)
  d <- data.frame(group = rep_len(seq_len(sample(2:3, 1)), n), level = sample(sample(2:5, 1), n, TRUE))
  d$value <- if (runif(1) < 0.5) sample(1000, n) else sample(6, n, TRUE)
  counts <- table(d$level, d$group)
  expected <- outer(rowSums(counts), colSums(counts)) / n
  list(
    data = d, quartiles = quantile(d$value, 1:3 / 4, type = 2), sd = sd(d$value),
    ranks = quietly((if (max(d$group) == 2) wilcox.test else kruskal.test)(value ~ group, d)$p.value),
    categories = quietly(if (nrow(counts) < 2) NA else if (min(expected) >= 5) chisq.test(counts, correct = FALSE)$p.value else fisher.test(counts, workspace = 2e7)$p.value)
  )
}

eyes <- diabetic[, c("id", "time", "status", "trt")]
jackknife <- function(type) {
  each <- lapply(0:1, function(arm) {
    rows <- eyes[eyes$trt == arm, ]
    influence <- survfit(Surv(time, status) ~ 1, rows, influence = TRUE)
    at <- influence$time <= 48
    if (type == "survival") influence$influence.surv[, sum(at)] else influence$influence.surv[, at] %*% diff(c(influence$time[at], 48))
  })
  sqrt(sum((each[[2]] - each[[1]])^2))
}
mgus <- with(mgus2, data.frame(time = ifelse(pstat == 1, ptime, futime), cause = ifelse(pstat == 1, 1, 2 * death), group = as.integer(sex), stratum = 1 + (age >= 70)))
answers <- list(
  competing = c(list(competing(mgus, c(12, 120, 360))), replicate(300, competing(random_set(), c(0, 1, 3, 7, 20)), FALSE)),
  entering = replicate(100, entering(), FALSE),
  baseline = replicate(150, baseline(), FALSE),
  eyes = list(data = eyes, survival_se = jackknife("survival"), mean_se = jackknife("mean")),
  poisson = poisson.test(9, 359)$conf.int
)
file <- gzfile("comparison_answers.json.gz", "w")
writeLines(jsonlite::toJSON(answers, dataframe = "columns", auto_unbox = TRUE, digits = 12, na = "null"), file)
close(file)
