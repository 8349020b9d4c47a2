# Usage: Rscript mutator.R DIRECTORY COUNT SEED
# Has CRAN's mutator try some mutants of a package, and prints how many it tried.
arguments <- commandArgs(trailingOnly = TRUE)
set.seed(as.integer(arguments[[3]]))
count <- as.integer(arguments[[2]])
result <- mutator::mutate_package(arguments[[1]], cores = 1, max_mutants = count, cran = FALSE)
cat("\n", result$summary$tested, "\n", sep = "")
