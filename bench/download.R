# Usage: Rscript download.R PACKAGE DIRECTORY LIBRARY
# Unpacks a CRAN package's source, and installs what it imports.
arguments <- commandArgs(trailingOnly = TRUE)
package <- arguments[[1]]
directory <- arguments[[2]]
library_path <- arguments[[3]]

needed <- tools::package_dependencies(package, utils::available.packages())[[1]]
missing <- setdiff(needed, .packages(all.available = TRUE))
if (length(missing)) utils::install.packages(missing, lib = library_path, quiet = TRUE)

downloaded <- utils::download.packages(package, tempdir(), type = "source", quiet = TRUE)
archive <- downloaded[1, 2]
# The system's tar would keep the files' owners when run as root, and git refuses those.
utils::untar(archive, exdir = directory, tar = "internal")
