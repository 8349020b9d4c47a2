# Node tells a waiting R to go on by making a file.

# FALSE if `dir` has gone first, with the rest of the run's temporary files.
wait_for_file <- function(paths, dir) {
  while (dir.exists(dir) && !any(file.exists(paths))) Sys.sleep(0.02)
  dir.exists(dir)
}
