# In a project, several files may each define a function of one name. Where a test says which file
# it loads, the name is written with that file. `compare/tests/modules.ts` reads such names.

name_in_file <- function(name, file) {
  paste0(name, "__in__", gsub("[^A-Za-z0-9]", "_", file, useBytes = TRUE))[seq_along(name)]
}

# The one file of the project whose path ends so, if there is one.
file_ending_in <- function(endings) {
  endings <- paste0("/", gsub("^([.]{1,2}/)+", "", endings))
  has_ending <- function(file) any(endsWith(paste0("/", file), endings))
  found <- Filter(has_ending, job$files)
  if (length(found) == 1L) found
}

# `written` is how the test names each function, as `server` or `view$server`.
note_names <- function(written, names, file, scope) {
  for (index in seq_along(names)) {
    scope$variables[[paste("name of", written[[index]])]] <- name_in_file(names[[index]], file)
  }
}

# One argument of box::use(), such as `app/view/table[server]` or `view = app/view/table`.
note_module <- function(code, alias, scope) {
  text <- gsub(" ", "", code_text(code), fixed = TRUE)
  path <- sub("[[].*", "", text)
  file <- file_ending_in(paste0(path, c(".R", ".r", "/__init__.R")))
  own <- names(values)[value_files %in% file]
  listed <- strsplit(gsub("^[^[]*[[]?|[]]$", "", text), ",", fixed = TRUE)[[1]]
  note_names(paste0(alias %or% basename(path), "$", own), own, file, scope)
  if ("..." %in% listed) note_names(own, own, file, scope)
  listed <- listed[sub(".*=", "", listed) %in% own]
  note_names(sub("=.*", "", listed), sub(".*=", "", listed), file, scope)
}

is_box_use <- function(code) identical(code[[1]], quote(box::use))

note_loading <- function(code, scope) {
  arguments <- call_arguments(code)
  if (is_box_use(code)) {
    for (index in seq_along(arguments)) {
      note_module(arguments[[index]], setdiff(names(arguments)[index], ""), scope)
    }
  } else if (call_name(code) == "source" && length(arguments) > 0L) {
    parts <- if (is.call(arguments[[1]])) call_arguments(arguments[[1]]) else arguments[1]
    file <- file_ending_in(paste(Filter(is.character, parts), collapse = "/"))
    own <- names(values)[value_files %in% file]
    note_names(own, own, file, scope)
  }
}

# NULL unless the code names a function of a file that the test has loaded.
module_symbol <- function(code, scope) {
  text <- if (is.symbol(code) || call_name(code) == "$") code_text(code) else ""
  is_free <- nzchar(text) && nchar(text, "bytes") < 200L && is.null(get0(text, scope$variables))
  name <- if (is_free) get0(paste("name of", text), scope$variables)
  if (!is.null(name)) as.symbol(name)
}

with_module_names <- function(code, scope) {
  if (is.call(code)) {
    note_loading(code, scope)
    code[[1]] <- module_symbol(code[[1]], scope) %or% code[[1]]
  }
  module_symbol(code, scope) %or% code
}
