# Rscript run.R NAME [FILE [SEED]] samples NAME.stan with one chain, and prints the JSON of examples/models.
# Compiled models are kept in the user's cache folder. Without a FILE it only compiles.
suppressMessages(library(rstan))
arguments <- commandArgs(trailingOnly = TRUE)
name <- arguments[1]
here <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))

program <- file.path(here, paste0(name, ".stan"))
cache <- tools::R_user_dir("carom", "cache")
dir.create(cache, recursive = TRUE, showWarnings = FALSE)
compiled <- file.path(cache, paste0(name, "-", tools::md5sum(program), ".rds"))
if (!file.exists(compiled)) {
  # Debian's BH package is empty, and stands for the system's Boost.
  boost <- if (system.file("include", package = "BH") == "") "/usr/include"
  saveRDS(stan_model(program, boost_lib = boost), compiled)
}
if (length(arguments) < 2) quit()

data <- jsonlite::fromJSON(arguments[2])$data
if (is.null(data[["N"]]) && !is.null(data$y)) data$N <- length(data$y)
if (name == "lasso") data$K <- ncol(data$X)
if (startsWith(name, "field")) {
  side <- sqrt(data$N)
  cell <- matrix(seq_len(data$N), side)
  data$node1 <- c(cell[-1, ], cell[, -1])
  data$node2 <- c(cell[-side, ], cell[, -side])
  data$N_edges <- length(data$node1)
}

# The small models have Stan's default warm-up, and draw for so long that it hardly counts. The large
# ones would take many minutes, so theirs is short, and is not charged to Stan at all.
large <- name == "traffic" || startsWith(name, "field")
warmup <- if (large) 150 else 1000
draws <- if (name == "field-laplace") 200 else if (large) 1000 else 10000
seed <- if (length(arguments) > 2) as.integer(arguments[3]) else 1
fit <- suppressWarnings(sampling(readRDS(compiled), data, chains = 1, warmup = warmup, iter = warmup + draws,
                                 seed = seed, refresh = 0, save_warmup = FALSE))
hidden <- switch(name, schools = , glmm = "z", nile = "x")
values <- as.matrix(fit)
values <- values[, !sub("\\[.*", "", colnames(values)) %in% c("lp__", hidden)]
cat(jsonlite::toJSON(digits = 8, auto_unbox = TRUE, list(
  names = colnames(values), mean = colMeans(values), sd = apply(values, 2, sd),
  ess = apply(values, 2, function(x) rstan:::ess_mean(matrix(x))),
  seconds = sum(get_elapsed_time(fit)[if (large) 2 else 1:2]), divergences = get_num_divergent(fit)
)), "\n")
