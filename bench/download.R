# Usage: Rscript download.R DIRECTORY LIBRARY PACKAGE[,PACKAGE...] [EXTRA...]
# Unpacks CRAN packages' sources, and installs what they import and the extras.
arguments <- commandArgs(trailingOnly = TRUE)
directory <- arguments[[1]]
library_path <- arguments[[2]]
packages <- strsplit(arguments[[3]], ",", fixed = TRUE)[[1]]
extras <- arguments[-(1:3)]

available <- utils::available.packages()
needed <- c(unlist(tools::package_dependencies(packages, available)), extras)
missing <- setdiff(needed, .packages(all.available = TRUE))
if (length(missing)) utils::install.packages(missing, lib = library_path, quiet = TRUE)

downloaded <- utils::download.packages(packages, tempdir(), available, quiet = TRUE)
# The system's tar would keep the files' owners when run as root, and git refuses those.
for (archive in downloaded[, 2]) utils::untar(archive, exdir = directory, tar = "internal")
