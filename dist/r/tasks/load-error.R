# R names no line when .onLoad() or .onAttach() fails, so the package is loaded again here.

for (part in c("state", "events", "paths", "hooks", "search", "locate", "locate-error")) {
  load_file(file.path("probe", paste0(part, ".R")))
}

error <- tryCatch(library(job$package, character.only = TRUE), error = identity)
place <- if (inherits(error, "error")) locate_load_error(error)
append_json(c(place, message = if (is.null(place)) "" else conditionMessage(error)), job$result)
