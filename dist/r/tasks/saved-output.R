# Compares a script's output with its .Rout.save, by the function that R CMD check uses.
comparison <- tools::Rdiff(job$saved, job$actual, useDiff = TRUE, Log = TRUE)
lines <- as.character(comparison$out)
append_json(list(same = comparison$status == 0L, lines = I(lines)), job$result)
