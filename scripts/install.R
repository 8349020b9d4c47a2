# Usage: Rscript install.R LIBRARY PACKAGE...
# REPOSITORIES, with spaces between them, replaces the `repos` option.
arguments <- commandArgs(trailingOnly = TRUE)
library_path <- arguments[[1]]
packages <- arguments[-1]

still_missing <- function() setdiff(packages, list.files(library_path))

dir.create(library_path, recursive = TRUE, showWarnings = FALSE)
.libPaths(c(library_path, .libPaths()))
repositories <- strsplit(Sys.getenv("REPOSITORIES"), " ", fixed = TRUE)[[1]]
if (length(repositories)) {
  names(repositories)[repositories == "@CRAN@"] <- "CRAN"
  options(repos = repositories)
}
if ("@CRAN@" %in% getOption("repos")) utils::chooseCRANmirror(ind = 1L, local.only = TRUE)
utils::install.packages(packages, lib = library_path, Ncpus = parallel::detectCores(), quiet = TRUE)

# The second try shows why.
if (length(still_missing())) utils::install.packages(still_missing(), lib = library_path)

if (length(still_missing())) {
  message("Still missing: ", toString(still_missing()))
  quit(status = 1L)
}
