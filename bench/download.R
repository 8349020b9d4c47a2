# Usage: Rscript download.R PACKAGE DIRECTORY LIBRARY
# Unpacks a CRAN package's source, and installs what it imports.
arguments <- commandArgs(trailingOnly = TRUE)
needed <- tools::package_dependencies(arguments[[1]], utils::available.packages())[[1]]
missing <- setdiff(needed, .packages(all.available = TRUE))
if (length(missing)) utils::install.packages(missing, lib = arguments[[3]], quiet = TRUE)
archive <- utils::download.packages(arguments[[1]], tempdir(), type = "source", quiet = TRUE)[1, 2]
# The system's tar would keep the files' owners when run as root, and git refuses those.
utils::untar(archive, exdir = arguments[[2]], tar = "internal")
