dirs <- c("src", "scripts", "bench", "example")
files <- list.files(dirs, "[.]R$", recursive = TRUE, full.names = TRUE)
lints <- lapply(files, lintr::lint)
for (found in Filter(length, lints)) print(found)

problems <- sum(lengths(lints))
cat("lintr:", length(files), "files,", problems, "problems\n")
quit(status = if (problems > 0L) 1L else 0L)
