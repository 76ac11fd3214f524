# Prints the seconds that uroot takes for one bootstrap replicate: Rscript uroot.R data.csv lags
arguments <- commandArgs(trailingOnly = TRUE)
y <- ts(scan(arguments[1], quiet = TRUE), frequency = 12)
lags <- as.integer(arguments[2])
draws <- 200
terms <- c(1, 0, 1)
test <- uroot::hegy.test(y, deterministic = terms, lag.method = "fixed", maxlag = lags)
once <- function() {
  system.time(uroot::hegy.boot.pval(
    y, test$fitted.model, test$statistics,
    deterministic = terms, lag.method = "fixed", maxlag = lags, nb = draws
  ))[["elapsed"]]
}
cat(min(replicate(3, once())) / draws)
