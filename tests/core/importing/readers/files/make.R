# Writes frame*.rds, session*.RData and model.rds. Run it with Rscript in a UTF-8 locale.
n <- 12
trial <- data.frame(id = 1:n, arm = factor(rep(c("Médicament", "Placebo"), 6), c("Placebo", "Médicament", "Unused")),
  died = c(TRUE, FALSE, NA, rep(c(TRUE, FALSE, FALSE), 3)), flag = rep(c("Y", "", NA), 4),
  day = as.Date("2020-12-28") + 0:11, score = c(0.1, NA, NaN, Inf, 1e5, -4, 1:6))
trial$at <- as.POSIXct("2021-01-01 00:30", tz = "Europe/Paris") + 86400 * 0:11
trial$text <- as.character(101:112)
trial$sorted <- sort(c(3, 1, 2, 4:12))
trial$site <- iconv(rep("Liège", n), "UTF-8", "latin1")
trial$both <- cbind(time = 1:12, status = rep(0:1, 6))
trial$parts <- I(as.list(1:n))
trial$stay <- as.difftime(1:12, units = "days")
tagged <- readBin(as.raw(c(0xa2, 0x07, 0, 0, 0x61, 0, 0xf0, 0x7f)), "double", endian = "little")
trial$coded <- structure(c(1, 0, 9, tagged, rep(0, 8)), label = "Vital status", labels = c(dead = 1, alive = 0, lost = tagged), na_values = 9,
  class = c("haven_labelled_spss", "haven_labelled", "vctrs_vctr", "double"))
saveRDS(trial, "frame.rds"); saveRDS(trial, "frame-version-2.rds", version = 2, compress = "bzip2")
saveRDS(trial, "frame-text.rds", ascii = TRUE, compress = "xz")
con <- file("frame-native.rds", "wb"); serialize(trial, con, xdr = FALSE); close(con)
twice <- compiler::cmpfun(function(x, ...) { f <- function(y) y * 2; for (i in 1:2) x <- f(x); switch(x, a = 1, x) })
fit <- lm(score ~ id, trial[6:12, ]); place <- new.env(); place$self <- place
setClass("Thing", representation(x = "numeric")); thing <- new("Thing", x = 1)
others <- list(sum, quote(a + b), 1i, as.raw(1:3), expression(1), NULL, asNamespace("stats"), new("externalptr"))
sets <- list(adsl = trial[1:4, 1:3], note = "x"); named <- data.frame(events = c(1L, 2L), row.names = c("Alder", "Birch"))
save(twice, fit, place, thing, others, sets, named, trial, file = "session.RData", compress = "xz")
save(twice, fit, place, thing, others, trial, file = "session-text.RData", ascii = TRUE)
saveRDS(fit, "model.rds")
