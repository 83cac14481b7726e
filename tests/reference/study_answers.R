# Prints the figures that tests/engine/columns and tests/engine/project quote. Run it from the project's root.
library(survival)
options(digits = 15)
colon <- read.csv("resources/examples/colon-trial.csv")
os <- function(data) Surv(data$os_days, data$os_event)
bands <- function(x, cuts) findInterval(x, cuts)

for (parts in 2:4) print(table(bands(colon$age, quantile(colon$age, seq_len(parts - 1) / parts))))
some <- subset(colon, nodes > 4 & arm %in% c("Obs", "Lev+5FU"))
print(c(nrow(some), survdiff(os(some) ~ some$arm)$chisq))
print(survdiff(os(colon) ~ bands(colon$age, 65))$chisq)
print(survdiff(os(colon) ~ I(colon$arm == "Lev+5FU"))$chisq)
print(survdiff(os(colon) ~ colon$sex + colon$arm)$chisq)
print(coef(coxph(os(colon) ~ I(log(colon$nodes + 1) / 2))))
print(survdiff(Surv(pmin(os_days, 5 * 365.25), os_event * (os_days <= 5 * 365.25)) ~ arm, colon)$chisq)

# The examples
against_obs <- relevel(factor(colon$arm), "Obs")
print(exp(coef(coxph(os(colon) ~ against_obs))))
print(exp(coef(coxph(Surv(colon$rfs_days, colon$rfs_event) ~ against_obs))))
