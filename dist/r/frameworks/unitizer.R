file_pattern <- "^[^.].*[.][rR]$"
mark <- "\\bunitizer_sect *\\("

entries <- list(
  unitize_dir = function(...) if (...length() == 0L) "unitizer" else ..1,
  unitize = function(...) dirname(..1)
)

definition <- function(call) NULL

run_directory <- function(package, dir) {
  for (name in c("unitizer", package)) library(name, character.only = TRUE)
  # Its closing error cannot be caught, and is only its verdict on the failures that it has shown.
  on.exit(if (state$failures > 0L) emit("quit", status = 1L))
  unitizer::unitize_dir(dir)
}

needs <- function(namespace) {
  list(
    unitize_core = c("test.files", "store.ids", "unitize_eval"),
    unitize_eval = c("tests.parsed", "unitizers")
  )
}

verdicts <- c(
  Fail = "The result differs from the one that unitizer has stored.",
  Error = "unitizer could not compare the result with the one that it has stored.",
  New = "unitizer has no stored result for this expression.",
  Removed = "unitizer has a stored result for this expression, but the file no longer has it."
)

report_expression <- function(code, status) {
  line <- if (status != "Removed") line_of_call(state$file, str2lang(code))
  if (status == "Pass") {
    return(emit("passed", name = code_name(str2lang(code)), line = line))
  }
  start_test(code_name(str2lang(code)), line, "code")
  count_checks()
  advice <- "Review it with unitize() in an interactive session."
  place <- list(file = package_path(state$file), line = line)
  report_problem("error", c(paste(verdicts[[status]], advice), code), place)
  end_test()
}

# unitizer warns when it runs inside any handler, so it is only watched, and its
# last error ends the script.
hook <- function(namespace) {
  original <- namespace$unitize_core
  evaluate <- function(...) {
    arguments <- list(...)
    results <- arguments$unitizers
    for (index in seq_along(results)) {
      one <- arguments
      one$tests.parsed <- arguments$tests.parsed[index]
      one$unitizers <- results[index]
      in_file(state$unitizer_files[[index]], {
        result <- results[[index]] <- do.call(namespace$unitize_eval, one, quote = TRUE)[[1]]
        counted <- !namespace$ignored(result@items.new)
        removed <- !namespace$ignored(result@items.ref) & is.na(result@items.ref.map)
        statuses <- as.character(result@tests.status[counted])
        Map(report_expression, result@items.new.calls.deparse[counted], statuses)
        lapply(result@items.ref.calls.deparse[removed], report_expression, "Removed")
      })
    }
    results
  }

  replace_function(namespace, "unitize_core", function(...) {
    arguments <- as.list(match.call(original, as.call(c(quote(unitize_core), list(...)))))[-1]
    if (is_nested() || arguments$mode != "unitize") {
      return(original(...))
    }
    files <- arguments$test.files
    chosen <- match(Filter(claim, choose_files(dirname(files[[1]]), files)), files)
    if (length(chosen) == 0L) {
      return(list(NULL))
    }
    arguments$test.files <- files[chosen]
    arguments$store.ids <- arguments$store.ids[chosen]
    state$unitizer_files <- full_path(files[chosen])
    run <- shadowed(original, unitize_eval = evaluate)
    in_group("unitizer", dirname(files[[1]]), do.call(run, arguments, quote = TRUE))
  })
}
