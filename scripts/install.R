# Usage: Rscript install.R LIBRARY PACKAGE...
arguments <- commandArgs(trailingOnly = TRUE)
library_path <- arguments[[1]]
packages <- arguments[-1]

dir.create(library_path, recursive = TRUE, showWarnings = FALSE)
.libPaths(c(library_path, .libPaths()))
if ("@CRAN@" %in% getOption("repos")) utils::chooseCRANmirror(ind = 1L, local.only = TRUE)
utils::install.packages(packages, lib = library_path, Ncpus = parallel::detectCores(), quiet = TRUE)

failed <- setdiff(packages, list.files(library_path))
if (length(failed)) {
  # The second try shows why.
  utils::install.packages(failed, lib = library_path)
  failed <- setdiff(packages, list.files(library_path))
}
if (length(failed)) stop("Could not install ", toString(failed), ". The output above says what is missing.")
